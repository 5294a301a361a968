/* The waveforms on a board's pins during one line, as a list of changes of level. A place is a time
 * in ticks from the line's start, and may be a fraction of a tick. */
#pragma once

#include "core/drive/drive_line.h"
#include "core/drive/framing.h"
#include "core/drive/pinout.h"

typedef struct {
    double place;
    int32_t wire;
    bool high;
} Change;

typedef struct {
    GArray *changes;    /* in the order in which they were drawn, which settles ties */
    const bool *wanted; /* for each wire, whether to draw it */
    int32_t first_wire; /* the board's index for wire 0 of the chip that is drawing */
    Ticks start;
    double from, until;                     /* the part of the line that is being drawn */
    double sampling_delays[SAMPLED_LEVELS]; /* that the board adds to those pulses, in ticks */
} Wave;

void wave_set(const Wave *wave, int32_t wire, double place, bool high);

/* These also give the wire its level from the start of the part that is being drawn. */
void wave_level(const Wave *wave, int32_t wire, bool high);
void wave_pulse(const Wave *wave, int32_t wire, bool active, double from, double to);
void wave_drive_pulse(const Wave *wave, int32_t wire, bool active, Pulse pulse);

/* Active for `width` of each `period`, of which one starts at `origin`. */
typedef struct {
    double origin, period, width;
    bool active;
} Clock;

void wave_clock(const Wave *wave, int32_t wire, Clock clock);

/* A sampling pulse. `clock` has the period, the sense, and an origin at which RG rises. */
void wave_sampling(const Wave *wave, int32_t wire, const SamplingPulses *pulses, SampledLevel level,
                   Clock clock, double pixel_ck);

/* A place's time. One on a whole tick gets exactly the time that the frames' facts give for it. */
int64_t wave_place_ns(const Timebase *timebase, Ticks line_start, double place);

/* Puts the changes in order of time. Those at one place keep their order. */
void wave_sort(const Wave *wave);

/* The same wave, for drawing only between two places. */
Wave wave_part(const Wave *wave, double from, double until);

/* The wires of the four vertical clocks. At rest, phases 1 and 2 are at `holding_level` and hold
 * the charge. A transfer takes `span` ticks, and ends at the time that the DriveLine gives. */
typedef struct {
    int32_t phases[4];
    bool holding_level;
    double span;
} VerticalClocks;

void wave_vertical(const Wave *wave, const VerticalClocks *clocks, const DriveLine *line);
