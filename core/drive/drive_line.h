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

/* How a line's horizontal clocks differ from one for each pixel. All are 0 in a right drive. */
typedef struct {
    int32_t lead;    /* clocks before the first pixel is sampled, less the dummy pixels */
    int32_t surplus; /* clocks in all, less the register's length */
    int32_t unreset; /* the most pixels in a row that find the output node not reset */
    int32_t dummy_pixels;
} HorizontalError;

/* What a drive that has been decoded from pins adds to a DriveLine. It is zero in a right one. */
typedef struct {
    float unread;          /* the share of the charge that a short readout leaves behind */
    int32_t packets_ahead; /* by which the readout finds the register moved, in mid-transfer */
    bool ran_backwards;    /* before the readout, so that earlier readouts are lost */
    bool merges;           /* no barrier has parted the packets, before this line's transfer */
    HorizontalError horizontal;
    /* If not 0, the exposure before this readout's is unknown, and is taken as this long before. */
    Ticks repeats_after;
} DriveError;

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
    uint8_t summed_pixels;   /* that the output node adds between two resets; 0 stands for 1 */

    bool id, wen; /* the outputs that identify the line, and enable a memory */
} DriveLine;

typedef void (*DriveFunction)(void *user, const DriveLine *line, const DriveError *error);

static inline bool drive_pulse_fires(Pulse pulse)
{
    return pulse.end > pulse.start;
}

/* Stops the line at `time`, and drops every pulse and transfer that would have ended later. With
 * `drains`, SUB is active from then on. */
void drive_line_halt(DriveLine *line, Ticks time, bool drains);
