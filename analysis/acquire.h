/* Fills a Still from a camera. */
#pragma once

#include "analysis/rgb16.h"
#include "image/write/still.h"

/* Reads the camera's current frame. The still may be zeroed, or may hold an earlier frame. */
bool acquire_still(Still *still, CcdtgCamera *camera, const CcdtgFrame *frame, CcdtgOutput output,
                   CcdtgArea area, CcdtgPixels pixels, GError **error);

/* Adds what a DNG file states about the still's sensor. */
void acquire_calibration(Still *still, const CcdtgExtraFacts *extra);

/* The picture area of the current frame, as processed or truth. Free with g_free. */
Rgb16 *acquire_picture(CcdtgCamera *camera, const CcdtgFrame *frame, CcdtgOutput output,
                       GError **error);
