/* Automatic white balance. It finds the temperature at which the most zones look grey. Then it
 * leaves the locus by a little to make those zones grey, as fluorescent light needs. */
#pragma once

#include "isp/auto/calibration.h"
#include "isp/auto/follower.h"
#include "isp/auto/statistics.h"

/* A zeroed one has seen nothing. */
typedef struct {
    bool has_gains;
    int32_t mired;
    double gains[CCDTG_MOST_CHANNELS];
    Follower followers[CCDTG_MOST_CHANNELS];
} AutoWhiteBalance;

/* `facts` give the frame's levels. Returns whether it has chosen other gains. A frame with too few
 * zones that are neither dark nor clipped changes nothing. */
bool auto_white_balance_step(AutoWhiteBalance *loop, const Statistics *statistics,
                             const CcdtgFacts *facts, const Locus *locus);
