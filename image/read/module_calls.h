/* The interface of libccdtg-image.so, the module that links the large decoding libraries. */
#pragma once

#include "image/read/formats.h"

#define IMAGE_MODULE_FILE "libccdtg-image.so"

typedef struct {
    /* The structures are private, so the module serves only its own version. */
    const char *version;
    FormatReader *read_exr, *read_tiff, *read_webp;
    bool (*apply_icc_profile)(Raster *raster, GError **error);
} ImageModule;

extern const ImageModule ccdtg_image_module;
