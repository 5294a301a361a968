/* What a run of the bench found. The writers of its three files all work from this. */
#pragma once

#include "tools/bench/battery.h"
#include "tools/bench/crops.h"

/* A figure that is worse than another of its key, by more than its tolerance allows. */
typedef struct {
    const Figure *figure;
    double other;
} Lapse;

typedef struct {
    const Case *tested;
    char *skipped; /* why even the reference ISP's picture cannot be measured, or NULL */
    char *failure; /* why the ISP has no figures, or NULL */
    char *said;    /* on its standard error, or NULL */
    Findings own, reference;
    Crops crops;
    GArray *regressions; /* of Lapse, against the baseline; NULL if that lacks the case */
    Findings baseline;
} CaseResult;

typedef struct {
    char *command;         /* for people to read; NULL for the reference ISP */
    CcdtgSettings *camera; /* as the user gave it */
    CcdtgFormat format;
    bool blind;
    bool has_baseline;
    GArray *battery; /* of Case */
    GArray *cases;   /* of CaseResult */
    GPtrArray *lost; /* the names of the baseline's cases that should have been run, and were not */
} Results;

void results_init(Results *results);
void results_clear(Results *results);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Results, results_clear)

static inline CaseResult *results_case(const Results *results, guint index)
{
    return &g_array_index(results->cases, CaseResult, index);
}

/* An array of Lapse: the figures that are worse than the others' by so many tolerances. */
GArray *results_lapses(const Findings *own, const Findings *others, double tolerances);
/* Where the ISP is clearly behind the reference ISP, but for single patches and steps. */
GArray *results_shortfalls(const CaseResult *result);

/* Such as "mtf50 is 0.21 cy/px, against 0.35". Free with g_free. */
char *results_describe(const Lapse *lapse);
/* A line for each regression, or NULL if there is none. Those of single patches and steps are only
 * counted if there are others. Free with g_strfreev. */
GStrv results_regression_lines(const CaseResult *result);

bool results_case_passes(const CaseResult *result);
bool results_pass(const Results *results);
/* One sentence. Free with g_free. */
char *results_verdict(const Results *results);

/* The camera's settings that differ from their defaults and shape the frames, as names and values
 * in turn. Free with g_strfreev. */
GStrv results_settings(const Results *results);
