/* The colours of a frame's samples. A channel is one filter, or two that field mixing has added. */
#pragma once

#include "ccdtg.h"
#include "sensor/conditions.h"

typedef struct {
    int32_t count;
    char names[CCDTG_CFA_BYTES];
    /* Electrons in a sample for R, G and B of 1, in a second of the standard light's level. */
    Vector3 responses[CCDTG_MOST_CHANNELS];
    /* The same of white, in the signal that the sensor's levels are quoted for. */
    double white_signal;
} Channels;

/* The repeating cell from the area's first sample, such as "R G/G B". */
void mosaic_describe(const CcdtgFormat *format, CcdtgRectangle area, char cfa[CCDTG_CFA_BYTES]);

/* With no filter before the lens, which a camera cannot know of. */
Channels mosaic_channels(const CcdtgFormat *format, const Conditions *conditions);
