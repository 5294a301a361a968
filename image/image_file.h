/* Reads PNG, JPEG and PFM files, told apart by their content. */
#pragma once

#include <stdio.h>

#include "sensor/scene/photo.h"

enum { PHOTO_MOST_MEGAPIXELS = 250, PHOTO_LONGEST_SIDE = 1000000 };

/* The error names the file and the cause. */
Photo *photo_read(const char *path, GError **error);

/* For the readers. Their errors give the cause alone. */
Photo *photo_read_png(FILE *file, GError **error);
Photo *photo_read_jpeg(FILE *file, GError **error);
Photo *photo_read_pfm(FILE *file, GError **error);

Photo *photo_allocate(int64_t width, int64_t height, SampleType type, int32_t channels,
                      GError **error);
void photo_set_error(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* `exif` starts with its TIFF header. */
void photo_orient_by_exif(Photo *photo, const uint8_t *exif, size_t bytes);
