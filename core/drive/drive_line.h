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
    /* Which rows the readout mixes: stage s of the vertical register gets rows 2s - pairing and
     * 2s - pairing + 1. It is 0 or 1. */
    uint8_t pairing;

    Pulse sub; /* the electronic shutter, which empties the photosites into the substrate */
    Transfers transfers;
    bool transfer_under_way; /* one more has begun, and ends in the next line */
    bool clocks_out;         /* the horizontal register empties, after this line's transfers */

    bool id, wen; /* the outputs that identify the line, and enable a memory */
} DriveLine;

static inline bool drive_pulse_fires(Pulse pulse)
{
    return pulse.end > pulse.start;
}

/* Stops the line at `time`, and drops every pulse and transfer that would have ended later. With
 * `drains`, SUB is active from then on. */
void drive_line_halt(DriveLine *line, Ticks time, bool drains);
