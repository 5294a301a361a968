/* What a timing generator does to a CCD during one line. A sensor sees nothing else. */
#pragma once

#include <stdbool.h>

#include "support/clock.h"

enum { READOUT_GATES = 4 };

/* Charge moves until the pulse ends, so exposures start and stop at `end`. */
typedef struct {
    Ticks start;
    Ticks end;
} Pulse;

/* Evenly spaced vertical transfers. Each moves every packet one stage towards the output. */
typedef struct {
    Ticks first;
    int32_t spacing;
    int32_t count;
} Transfers;

typedef struct {
    Ticks start;
    int32_t length;

    Pulse readout;
    uint8_t open_gates; /* a bit for each readout gate that `readout` opens */
    /* Where the vertical clocks hold their wells: stage s takes rows 2s - pairing and the next. */
    uint8_t pairing;

    Pulse sub;
    Transfers transfers;
    bool transfer_under_way; /* one more has begun, and ends in the next line */
    bool clocks_out;         /* the horizontal register empties, after this line's transfers */

    bool fld;
    bool id;
    bool wen;
} DriveLine;

static inline bool drive_pulse_fires(Pulse pulse)
{
    return pulse.end > pulse.start;
}

/* Drops whatever would have ended after `time`. With `drains`, SUB is active from then on. */
void drive_line_halt(DriveLine *line, Ticks time, bool drains);
