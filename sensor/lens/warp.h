/* A picture as it lies on the sensor after distortion, lateral colour and the low-pass filter's
 * split. These act before the photosites sample the image, so the picture is painted in half
 * pixels, and each pixel then gathers its own area from those.
 *
 * It gathers with a quadratic B-spline, one for each of the filter's images. With the half pixels'
 * own width that has just the variance of a whole pixel, wherever it lies, and it never rings. */
#pragma once

#include "sensor/lens/kernels.h"

typedef struct {
    Picture ideal;
    Lens lens;
    const LensKernels *kernels;
    GatherTaps across, down;
    View painted; /* the half pixels that the ideal picture is asked for */
    /* A picture that only fills the view is mirrored beyond it, by this many half pixels. */
    int32_t mirrored_columns, mirrored_rows;
    int32_t columns, rows; /* of half pixels, with those beyond the view */
    int32_t ring_rows;
    Point offset;
    Point axis; /* the optical axis, in those columns and rows */
} Warp;

static inline bool warp_is_needed(const Lens *lens)
{
    return lens_bends(lens) || lens->split_px.x > 0;
}

void warp_find_taps(GatherTaps *taps, float split_px);
/* The view in half pixels, with that many whole pixels more at each side. */
View warp_halved(const View *view, int32_t more_across, int32_t more_down);

/* Fills in `warp`, which must outlive the result. That has no alpha, and is painted in this view
 * only, in rising order of rows after each `begin`. `offset` is that of the view's centre from the
 * optical axis, in pixels. */
Picture warp_picture(Warp *warp, Picture ideal, const View *view, Point offset, const Lens *lens,
                     InstructionSet instructions);
