/* The choice of SMD, SVD, SHD and SPL for a shutter speed. */
#pragma once

#include "core/cxd2492r/cxd2492r_pattern.h"

typedef struct {
    Cxd2492rRegisters registers;
    Ticks exposure;
    bool clamped;
    int32_t draft_periods; /* how many a mechanical shutter's exposure lasts; 0 without one */
} Cxd2492rShutterPlan;

/* Adds the shutter to `drive`, which has only MODE, PTSG and CDAT. `wanted_ck` 0 means off. */
Cxd2492rShutterPlan cxd2492r_shutter_plan(const Cxd2492rRegisters *drive, double wanted_ck);

/* For an exposure that starts in a draft period, and that a mechanical shutter ends at a later
 * VD. The registers are those of that first period. */
Cxd2492rShutterPlan cxd2492r_still_plan(Standard ptsg, double wanted_ck);

/* The steady exposure that these registers give; in frame mode, that of the A field. */
Ticks cxd2492r_exposure(const Cxd2492rRegisters *registers);
