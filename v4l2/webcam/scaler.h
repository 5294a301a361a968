/* Makes a webcam's picture of the camera's: progressive, with square pixels. Both are YUYV. */
#pragma once

#include "ccdtg.h"

/* Mends the odd lines where something has moved between the fields. */
void scaler_deinterlace(const CcdtgImage *picture);

/* Fills `to` with the largest part of `from`, about its centre, that has the same shape. */
void scaler_fill(const CcdtgImage *to, const CcdtgImage *from, CcdtgFraction pixel_aspect);
