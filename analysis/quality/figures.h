/* The figures of image quality, and what one measurement found. docs/analyze.md defines each. */
#pragma once

#include "ccdtg.h"

typedef enum { BETTER_HIGHER, BETTER_LOWER, BETTER_NEARER } Better;

typedef struct {
    const char *key; /* one that ends in "-N" stands for a figure of each patch or step */
    const char *unit;
    Better better;
    double ideal;        /* that BETTER_NEARER is about */
    double tolerance;    /* by how much it may get worse against a baseline */
    const char *suspect; /* what in an ISP usually makes it worse */
} FigureInfo;

/* NULL after the last. */
const FigureInfo *figures_at(size_t index);
/* Takes keys such as delta-e-7 too. NULL for an unknown one. */
const FigureInfo *figures_find(const char *key);
bool figures_is_numbered(const FigureInfo *info);

/* Enough to show a change of a tenth of its tolerance. */
int figures_decimals(const FigureInfo *info);

/* By how much `value` is worse than `other`. It is below zero if it is better. */
double figures_worsening(const FigureInfo *info, double value, double other);

typedef struct {
    char key[32];
    const FigureInfo *info;
    const char *subject; /* the name of its patch or step, or NULL */
    double value;        /* infinite for the likes of an SNR without noise */
} Figure;

typedef enum { CURVE_LINE, CURVE_DOTS, CURVE_BARS } CurveStyle;

typedef struct {
    double x, y;
    uint32_t colour; /* of a bar, as 0xRRGGBB */
} CurvePoint;

typedef struct {
    const char *name;
    CurveStyle style;
    GArray *points;
} Curve;

enum { MOST_PLOTTED_CURVES = 3 };

/* A zeroed one is empty. Its strings are static. */
typedef struct {
    GArray *figures;
    Curve curves[MOST_PLOTTED_CURVES];
    int32_t curve_count;
    bool has_matrix;
    double
        matrix[9]; /* by rows: from the picture's linear RGB to the reference, by least squares */
    const char *warning; /* why the figures may mislead, or NULL */
} Findings;

void findings_clear(Findings *findings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Findings, findings_clear)

void findings_add(Findings *findings, const char *key, double value);
/* `number` counts from 1, and follows `stem` in the key. */
void findings_add_numbered(Findings *findings, const char *stem, int32_t number,
                           const char *subject, double value);
Curve *findings_add_curve(Findings *findings, const char *name, CurveStyle style);
void findings_add_point(Curve *curve, double x, double y);

/* Each gives NULL if there is none. */
const Figure *findings_at(const Findings *findings, size_t index);
const Figure *findings_find(const Findings *findings, const char *key);
