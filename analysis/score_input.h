/* Reads a picture file into the 16-bit RGB codes that the metrics take. */
#pragma once

#include "analysis/rgb16.h"
#include "image/read/raster.h"

/* The codes are converted to sRGB. With `linear` they stay as stored, whatever curve the file
 * names. `pixel_aspect` may be NULL. Free the result with g_free. */
Rgb16 *score_input_read(const char *path, bool linear, double *pixel_aspect, GError **error);
/* The same for a picture that has been read. */
Rgb16 *score_input_convert(Raster *raster, bool linear, double *pixel_aspect, GError **error);
