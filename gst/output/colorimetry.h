/* What the colorimetry in caps asks of the library's picture, which is sRGB. */
#pragma once

#include <gst/video/video.h>

#include "ccdtg.h"

/* Whether sRGB's codes stand as they are. That is so for television's usual curves and primaries,
 * which displays show as sRGB. */
bool colorimetry_keeps_srgb(const GstVideoInfo *info);

/* Whether the range, the matrix and the chroma site are also those that the library writes. */
bool colorimetry_is_native(const GstVideoInfo *info);

/* From sRGB to BGRx that has the size, the transfer function and the primaries of `wanted`.
 * It takes `options`, and `result` gets that layout. */
GstVideoConverter *colorimetry_converter_new(const GstVideoInfo *srgb, const GstVideoInfo *wanted,
                                             GstStructure *options, GstVideoInfo *result);

/* Picks the colorimetry and the chroma site, among those that the structure allows and the output
 * can truly have. False if there is none. */
bool colorimetry_fixate(GstStructure *structure, bool linear, GError **error);
