/* The small pictures of one case, for the report. */
#pragma once

#include "analysis/rgb16.h"

enum { CROP_OWN, CROP_REFERENCE, CROP_TRUTH, CROP_ERROR, CROPS };

typedef struct {
    GBytes *pngs[CROPS];  /* NULL where there is none */
    CcdtgRectangle place; /* of a close-up; empty for the whole picture */
    double aspect;        /* their width over their height, as they should be shown */
} Crops;

/* The three pictures have one size. `reference` may be NULL. A close-up is of the place where `own`
 * is furthest from the truth's detail. */
void crops_make(Crops *crops, const Rgb16 *own, const Rgb16 *reference, const Rgb16 *truth,
                double pixel_aspect, bool is_close_up);
void crops_clear(Crops *crops);
