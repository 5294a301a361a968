/* The ideal camera's frames, on the scales of processed and of raw. */
#pragma once

#include "image/encode.h"
#include "sensor/charge/render.h"

typedef struct {
    const Imager *sensor;
    const Light *light;
    const Fields *fields;
    const CcdtgFormat *format;
    CcdtgRectangle area;
    int32_t only_parity; /* the field to show line-doubled, or BOTH_PARITIES */
} Truth;

void truth_render_encoded(const Truth *truth, const CcdtgImage *image);
void truth_render_linear(const Truth *truth, const CcdtgImage *image);
