/* Our chips' drive pulses as a list of edges, to be altered and then played into a sensor. */
#pragma once

#include "tests/support/shots.h"

typedef struct {
    int64_t time_ns;
    const char *pin;
    bool high;
} Edge;

typedef struct {
    GArray *edges; /* of Edge; they are sorted when played */
    GPtrArray *pins;
    int64_t end_ns;
    double sample_period_ns;
} Recording;

/* `pins` has spaces between, and "" means all but H1, H2 and RG. */
Recording *recording_new(int32_t frames, const char *pins, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
void recording_free(Recording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recording, recording_free)

/* Moves the pin's rises, or its falls, but for its level at the start. */
void recording_shift(const Recording *recording, const char *pin, bool high, int64_t by_ns);

typedef struct {
    Shot *frames; /* raw codes of the total area */
    int32_t frame_count;
    const char *breaches; /* such as "XSUB sub-width, XV1 stuck, " */
    const char *warnings;
    CcdtgBreach first; /* without its strings */
    CcdtgFieldSummary second_field;
} Played;

/* What it points to lasts until the test ends. */
Played recording_play(const Recording *recording, const char *format, ...) G_GNUC_PRINTF(2, 3);
