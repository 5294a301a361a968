/* What a replay prints on standard output: lines of text, or one JSON object. Either is written as
 * the chips run, so that memory does not grow with the input. */
#pragma once

#include "tools/scripts/stimulus.h"

typedef struct {
    gboolean json;
    guint64 events, words, violations, warnings;
    bool skips_drive_pins;
    int64_t possible_sample_period_ns; /* that the edges suggest, though it was not allowed for */
} ReplayLog;

/* `channels` is NULL for a script. */
void replay_log_begin(ReplayLog *log, const CcdtgFormat *format, const ChannelReport *channels);
/* `error` is what cut the replay short, or NULL. */
void replay_log_end(const ReplayLog *log, const GError *error);

void replay_log_field(ReplayLog *log, gint64 number, const CcdtgFieldReport *report);
void replay_log_gap(ReplayLog *log, const CcdtgFrame *frame);
void replay_log_word(ReplayLog *log, int64_t time_ns, const CcdtgRegisters *decoded,
                     const char *meaning);
void replay_log_violation(ReplayLog *log, int64_t time_ns, const char *text);
void replay_log_warning(ReplayLog *log, int64_t time_ns, const char *text);

/* For a capture that drives the sensor. `source` says how its sample rate is known. */
void replay_log_sampling(ReplayLog *log, double period_ns, const char *source);
void replay_log_summary(ReplayLog *log, const CcdtgFieldSummary *summary);
/* A rule's first breach on a pin, and at the end how often it came again. */
void replay_log_breach(ReplayLog *log, const CcdtgBreach *breach);
void replay_log_repeats(ReplayLog *log, const CcdtgBreach *breach);
