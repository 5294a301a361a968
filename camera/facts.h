/* The facts of an image that follow from its format and the sensor's conditions. */
#pragma once

#include "ccdtg.h"
#include "sensor/colour_model.h"

/* Fills in all but the sequence number, the fields' exposures, the f-number and the luminance. */
void facts_describe(CcdtgFacts *facts, const CcdtgFormat *format, const Conditions *conditions,
                    const ColourModel *colour, CcdtgOutput output, CcdtgArea area,
                    CcdtgPixels pixels);

/* The electrons that white gives a photosite in a second of the standard light, in the signal that
 * the sensor's levels are quoted for. */
double facts_white_signal(const Conditions *conditions, const Calibration *calibration);

/* Fills in just the white balance and the colour matrix. */
void facts_balance(CcdtgFacts *facts, const CcdtgFormat *format, const Conditions *conditions,
                   const Calibration *calibration);
