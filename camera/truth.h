/* Ground-truth frames, on the scale of the processed output (encoded) or the raw one (linear). */
#pragma once

#include "image/encode.h"
#include "sensor/charge/render.h"
#include "sensor/colour_model.h"

typedef struct {
    const Imager *sensor;
    const ColourModel *colour;
    const Light *light;
    const Fields *fields;
    const CcdtgFormat *format;
    CcdtgRectangle area;
    int32_t only_parity; /* the field to show line-doubled, or BOTH_PARITIES */
} Truth;

void truth_render_encoded(const Truth *truth, const CcdtgImage *image);
void truth_render_linear(const Truth *truth, const CcdtgImage *image);

/* Whether this output is in the sensor's own R, G and B, and not in the eye's. */
bool truth_has_sensor_colours(const SensorPart *part, CcdtgOutput output);
