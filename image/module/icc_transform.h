#pragma once

#include "image/read/raster.h"

/* Applies the raster's profile with Little CMS: relative colorimetric, with black point
 * compensation. Where one curve and a matrix say it all, the samples stay as they are. Else they
 * become floats. */
bool icc_transform_apply(Raster *raster, GError **error);
