/* Turns frames of any raw video into the pictures that the metrics take. */
#pragma once

#include <gst/video/video.h>

#include "analysis/rgb16.h"

/* A zeroed one can be used. */
typedef struct {
    GstCaps *caps;
    GstVideoInfo info, converted_info;
    GstVideoConverter *converter;
} PictureReader;

void picture_reader_clear(PictureReader *reader);

/* YUV goes through its matrix and range. The curve and the primaries are taken as they are. */
Rgb16 *picture_reader_read(PictureReader *reader, GstBuffer *buffer, GstCaps *caps, bool linear,
                           GError **error);
