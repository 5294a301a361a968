/* Reads the EXIF block of a JPEG, PNG or WebP file. */
#pragma once

#include "image/read/raster.h"

/* Sets the raster's orientation, and Adobe RGB if a camera marked it so; the file's own colour tags
 * may overrule that later. The resolution is not used, because viewers ignore it and real files
 * have it wrong. The block starts with "Exif" or with its TIFF header. */
void exif_block_apply(Raster *raster, const uint8_t *block, size_t bytes);
