/* A scan is a readout mode with all else that decides a frame's size and length. */
#pragma once

#include "core/board/mode.h"
#include "core/drive/framing.h"

typedef struct {
    Mode mode;
    Standard standard;
    int32_t af_shift;      /* -1 outside the AF modes */
    int32_t still_periods; /* draft periods in a mechanical shutter's exposure; 0 without one */
    /* Of a progressive sensor, and else 0. `rows` is 0 unless the scan is partial. */
    int32_t binning, first_row, rows;
} Scan;

static inline bool scan_equal(Scan a, Scan b)
{
    return a.mode == b.mode && a.standard == b.standard && a.af_shift == b.af_shift &&
           a.still_periods == b.still_periods && a.binning == b.binning &&
           a.first_row == b.first_row && a.rows == b.rows;
}

static inline int32_t scan_fields(Scan scan)
{
    return (scan.mode == MODE_FIELD || scan.mode == MODE_FRAME) && scan.binning == 0 ? 2 : 1;
}
