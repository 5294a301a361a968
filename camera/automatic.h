/* Runs the automatic modes on the camera's frames. They get a frame's raw statistics, its exposure
 * and the calibration, and their choices go the way of any other change of settings. */
#pragma once

#include "camera/state.h"

/* Shows the current frame to the loops, unless they have seen it. Returns whether they have chosen
 * anything new, which must then be configured. */
bool automatic_step(CcdtgCamera *camera);

/* Puts the choices of the loops that these settings switch on in place of their own values. */
void automatic_overlay(const Loops *loops, CcdtgSettings *settings);

static inline bool automatic_is_on(const CcdtgSettings *settings)
{
    return settings->auto_exposure || settings->auto_focus || settings->wb_mode == WB_AUTO;
}
