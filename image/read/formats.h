/* The readers of the picture formats. Each starts at the file's first byte, and leaves any ICC
 * profile for its caller to apply. Its error gives the cause, without the file's name. */
#pragma once

#include <stdio.h>

#include "image/read/raster.h"

#define UNKNOWN_FORMAT "it is not a PNG, JPEG, TIFF, WebP, PPM, PGM, PFM, OpenEXR or Radiance file"
#define DAMAGED_PROFILE                                                                            \
    "its ICC profile is damaged (%s); to take it as sRGB, remove the profile with \"exiftool "     \
    "-icc_profile= FILE\""

typedef Raster *FormatReader(FILE *file, int32_t longest_side, GError **error);

FormatReader jpeg_file_read, netpbm_file_read, png_file_read, radiance_file_read;
/* These are in the module, and need a file in which they can seek. */
FormatReader exr_file_read, tiff_file_read, webp_file_read;

/* Also in the module. It converts to sRGB's primaries: relative colorimetric, with black point
 * compensation. If the raster's profile amounts to one curve and a matrix, those are attached and
 * the samples stay as they are. Otherwise the samples are converted to linear floats. */
bool icc_transform_apply(Raster *raster, GError **error);
