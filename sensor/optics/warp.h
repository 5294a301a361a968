/* A picture as it lies on the sensor after distortion, lateral colour and the low-pass filter's
 * split. These act before the photosites sample the image, so the picture is painted in half
 * pixels, and each pixel then gathers its own area from those. */
#pragma once

#include "sensor/optics/kernels.h"

typedef struct {
    Picture ideal;
    Lens lens;
    int32_t planes;
    const OpticsKernels *kernels;

    View painted; /* the half pixels that the ideal picture is asked for */
    /* A picture that only fills the view is mirrored beyond it, by this many half pixels. */
    int32_t mirrored_pairs, mirrored_rows;
    int32_t pairs, rows; /* of half pixels, with those beyond the view */
    int32_t ring_rows;
} Warp;

/* Fills in `warp`, which must outlive the result. That is painted in this view only, and in rising
 * order of rows after each `begin`. If the lens does none of this, it is the ideal picture itself.
 */
Picture warp_picture(Warp *warp, Picture ideal, const View *view, const Lens *lens, int32_t planes,
                     InstructionSet instructions);
