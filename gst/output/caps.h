/* The caps that a stream can have, and the choice among those that downstream takes. */
#pragma once

#include <gst/video/video.h>

#include "ccdtg.h"

typedef struct {
    CcdtgFormat format;
    CcdtgOutput output;
    CcdtgArea area;
    int32_t bit_depth;
    GstVideoFieldOrder field_order; /* unknown for a progressive stream */
} OutputFormat;

bool caps_same_output(const OutputFormat *a, const OutputFormat *b);

/* All that any settings could give. */
GstCaps *caps_template(void);
GstCaps *caps_template_raw(void);
GstCaps *caps_template_encoded(void);
GstCaps *caps_template_linear(void);

/* What this output can be given as, in our order of preference. */
GstCaps *caps_offered(const OutputFormat *output_format);

/* Fixed caps that the pad's peer takes, or NULL with an error that tells what would work. */
GstCaps *caps_choose(const OutputFormat *output_format, GstPad *pad, GError **error);

bool caps_are_all_bayer(const GstCaps *caps);
