/* Finds where the image starts in each VD period, and sums the period up.
 *
 * No data sheet says in which line a generator must read out. So an image starts with the line that
 * brings out the readout's first rows. A field with no readout has its image where the last had. */
#pragma once

#include "core/decoder/steps.h"

/* The gates' pulses that fill the register for one field. */
typedef struct {
    uint8_t gates, pairing;
    int64_t packets[2]; /* that get row 0, and row 1 */
    int32_t line;
    Ticks time;
} FieldReadout;

typedef struct {
    bool has_vd, is_vd_in_mid_line;
    Ticks start, line_start; /* of VD, and of the line that it falls in */
    int64_t first_step;
    int32_t lines;
    int32_t first_row_line; /* or NO_IMAGE_LINE */
    int32_t unblanked_line; /* the first of PBLK's last run of lines, or NO_IMAGE_LINE */
    FieldReadout readout;
    uint32_t moved_pins;
    CcdtgFieldSummary summary;
} Period;

typedef struct {
    Steps *steps;
    Breaches *breaches;
    ScanLayout layout;
    uint32_t connected, pins;
    bool has_warned;

    Period period;
    FieldReadout waiting; /* for its first rows to come out */
    Ticks line_start;
    int64_t transfers, readouts;
    Ticks emptied[READOUT_GATES];
    uint64_t fields;
    int32_t lines_late; /* by which the last image that was read started after our chip's would */
    int32_t last_parity;
} FieldFinder;

void field_finder_init(FieldFinder *finder, Steps *steps, Breaches *breaches,
                       const ScanLayout *layout, uint32_t connected, Ticks start);

void field_finder_take(FieldFinder *finder, const VerticalEvent *event);
void field_finder_end_line(FieldFinder *finder, Ticks time);

typedef enum { PERIOD_ENDS_AT_VD, PERIOD_ENDS_IN_MID_LINE, PERIOD_IS_CUT_OFF } PeriodEnd;

/* All steps before the next period's `first_step` then have their `image_start`. */
void field_finder_end_period(FieldFinder *finder, Ticks time, PeriodEnd end);
