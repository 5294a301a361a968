/* Classifies ICC profiles without Little CMS. So a picture with an sRGB profile needs no module,
 * and gives exactly the same bytes as one with no profile. */
#pragma once

#include "image/read/raster.h"

typedef enum {
    ICC_DAMAGED,
    ICC_UNRELATED, /* it is for another colour model, and was left behind by a conversion */
    ICC_SRGB,
    ICC_OTHER,
} IccKind;

IccKind icc_profile_kind(GBytes *profile, RasterModel model);
