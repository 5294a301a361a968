/* Reads picture files, told apart by their content. */
#pragma once

#include <stdio.h>

#include "image/read/raster.h"

/* The result is grey or RGB, and has no profile left to apply. Its floats are finite, and have
 * sRGB's primaries, so those outside that gamut are negative. The error names the file and the
 * cause. */
Raster *image_file_read(const char *path, int32_t longest_side, GError **error);

/* The same for an open file. The error gives only the cause. */
Raster *image_file_read_stream(FILE *file, int32_t longest_side, GError **error);
