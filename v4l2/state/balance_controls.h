/* V4L2's four controls for white balance, which between them choose wb-mode and its values. */
#pragma once

#include "ccdtg.h"

typedef struct {
    bool is_automatic;
    double kelvin;    /* 0 leaves the settings' own balance */
    double red, blue; /* gains on top of that, for the picture's red and blue */
} BalanceControls;

/* Under wb-mode=ideal the temperature is the light's, so that any other value changes the picture.
 */
BalanceControls balance_controls_of(const CcdtgSettings *settings);

void balance_controls_apply(const BalanceControls *controls, CcdtgSettings *settings);
