/* Any raw video as the library's footage. */
#pragma once

#include "gst/output/buffer_writer.h"

typedef struct {
    GstVideoInfo info;
    bool ready;
    /* For input that the library does not take as it is. */
    GstVideoConverter *converter;
    GstVideoInfo converted_info;
    GstBuffer *converted;
} FootageReader;

/* A zeroed reader can be set up. */
bool footage_reader_set_up(FootageReader *reader, const GstCaps *caps);
void footage_reader_clear(FootageReader *reader);

bool footage_reader_show(FootageReader *reader, GstBuffer *buffer, CcdtgCamera *camera,
                         int64_t time_ns, GError **error);
