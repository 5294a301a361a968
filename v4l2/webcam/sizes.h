/* The frame sizes of a webcam, and the sensor's mode behind each. */
#pragma once

#include "ccdtg.h"

typedef struct {
    int32_t width, height;
    CcdtgFormat format;
} WebcamSize;

/* An array of WebcamSize, the default first. `own` is the format that the settings lead to, and
 * `others` an array of CcdtgFormat, of which one may stand in for it to give a webcam's rate. */
GArray *webcam_sizes(const CcdtgFormat *own, const GArray *others);

/* Of a sensor that is faster than a webcam, only one frame in this many is passed on. */
int32_t webcam_frame_step(const CcdtgFormat *format);
