/* The facts of an image that follow from its format and the sensor's conditions. */
#pragma once

#include "ccdtg.h"
#include "sensor/conditions.h"

/* All but the sequence number, the fields' exposures and the light. */
void facts_describe(CcdtgFacts *facts, const CcdtgFormat *format, const Conditions *conditions,
                    CcdtgOutput output, CcdtgArea area, CcdtgPixels pixels);
