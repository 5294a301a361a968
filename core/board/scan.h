/* A scan is a readout mode with all else that decides a frame's size and length. */
#pragma once

#include "core/board/mode.h"
#include "core/drive/framing.h"

typedef struct {
    Mode mode;
    Standard standard;
    int32_t af_shift;      /* -1 outside the AF modes */
    int32_t still_periods; /* draft periods in a mechanical shutter's exposure; 0 without one */
} Scan;

static inline bool scan_equal(Scan a, Scan b)
{
    return a.mode == b.mode && a.standard == b.standard && a.af_shift == b.af_shift &&
           a.still_periods == b.still_periods;
}

static inline int32_t scan_fields(Scan scan)
{
    return scan.mode == MODE_FIELD || scan.mode == MODE_FRAME ? 2 : 1;
}
