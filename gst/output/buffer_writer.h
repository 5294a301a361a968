/* Gets the library's images into GstBuffers of the negotiated caps. The library writes straight
 * into a buffer if it can. Otherwise it writes a native frame, which is then converted or split
 * into fields. */
#pragma once

#include "gst/output/caps.h"

#define NATIVE_RGBA64                                                                              \
    (G_BYTE_ORDER == G_LITTLE_ENDIAN ? GST_VIDEO_FORMAT_RGBA64_LE : GST_VIDEO_FORMAT_RGBA64_BE)

/* Has the camera or the ISP fill an image and its facts. */
typedef bool (*ImageReader)(void *source, CcdtgOutput output, CcdtgArea area,
                            const CcdtgImage *image, CcdtgFacts *facts, GError **error);

typedef struct {
    GstVideoInfo info; /* Bayer is described as grey of the same depth */
    bool bayer;
    bool bottom_field_first;
    CcdtgOutput output;
    CcdtgArea area;
    CcdtgPixels pixels;

    /* The whole frame as the library writes it, where buffers cannot take that. */
    GstVideoInfo native_info;
    GstBuffer *native;
    GstVideoConverter *converter;
    /* The converter's output, where the packer has to finish the work. */
    GstVideoInfo unpacked_info;
    GstBuffer *unpacked;
    CcdtgFacts facts;
} BufferWriter;

/* The layout and the pixels of raw caps, Bayer included. */
bool buffer_writer_parse_caps(const GstCaps *caps, GstVideoInfo *info, CcdtgPixels *pixels);
CcdtgImage buffer_writer_image_of(const GstVideoFrame *frame, CcdtgPixels pixels);

/* A zeroed writer can be set up. The caps come from caps_choose. */
bool buffer_writer_set_up(BufferWriter *writer, const OutputFormat *output_format,
                          const GstCaps *caps);
void buffer_writer_clear(BufferWriter *writer);

/* 2 with interlace-mode=alternate, else 1. */
int32_t buffer_writer_buffers_per_frame(const BufferWriter *writer);

/* Gives one of a frame's buffers its share of the frame's time. */
void buffer_writer_stamp_part(const BufferWriter *writer, GstBuffer *buffer, int32_t index,
                              GstClockTime start, GstClockTime duration);

/* Fills buffer `index` of a frame. The image is read when that is 0. Returns the meta that it
 * attached, or NULL. */
const GstStructure *buffer_writer_fill(BufferWriter *writer, GstBuffer *buffer, int32_t index,
                                       ImageReader read_image, void *source, GError **error);
