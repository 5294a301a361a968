/* Moves a TIFF's samples into a raster, from strips or tiles, interleaved or in planes. */
#pragma once

#include <tiffio.h>

#include "image/read/raster.h"

typedef struct {
    uint16_t photometric, bits, sample_format, samples_per_pixel;
    uint16_t colours;   /* the samples that come before the extra ones */
    int32_t alpha;      /* which sample it is, or -1 */
    bool premultiplied; /* which TIFF calls associated alpha */
    bool planar;
    uint16_t *palette[MODEL_RGB];
} TiffLayout;

/* If this fails without setting the error, libtiff has passed the cause to its error handler. */
bool tiff_samples_read(TIFF *tiff, const TiffLayout *layout, const Raster *raster, GError **error);

/* For YCbCr, which libtiff itself turns into 8-bit RGB. The raster has alpha. */
bool tiff_samples_read_rgba(TIFF *tiff, const Raster *raster);
