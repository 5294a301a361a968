#pragma once

#include "image/read/raster.h"

/* Takes the orientation, and a camera's mark for Adobe RGB, which the file's own tags may then
 * overrule. It leaves the resolution, which viewers ignore and real files have wrong. The block
 * starts with "Exif" or with its TIFF header. */
void exif_block_apply(Raster *raster, const uint8_t *block, size_t bytes);
