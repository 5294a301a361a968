/* Shows any raw video to the camera, converting what the library does not take. */
#pragma once

#include "gst/output/buffer_writer.h"

typedef struct {
    GstVideoInfo info;
    bool ready;
    /* For input that the library does not take as it is. */
    GstVideoConverter *converter;
    GstVideoInfo converted_info;
    GstBuffer *converted;
} VideoInput;

/* A zeroed input can be set up. */
bool video_input_set_up(VideoInput *input, const GstCaps *caps);
void video_input_clear(VideoInput *input);

bool video_input_show(VideoInput *input, GstBuffer *buffer, CcdtgCamera *camera, int64_t time_ns,
                      GError **error);
