/* Converts a raster that has an ICC profile to sRGB's primaries, with Little CMS. */
#pragma once

#include "image/read/raster.h"

/* The intent is relative colorimetric, with black point compensation. If the profile amounts to one
 * curve and a matrix, those are attached to the raster and its samples stay as they are. Otherwise
 * the samples are converted to linear floats. */
bool icc_transform_apply(Raster *raster, GError **error);
