/* What a perfect three-colour camera would get from the same lens and the same exposure windows. */
#pragma once

#include "sensor/charge/exposure.h"
#include "sensor/charge/render.h"

enum { IDEAL_SCRATCH_ROWS = RGB_PLANES + RGBA_PLANES };

typedef struct {
    const Imager *imager;
    int32_t fields;
    Exposures exposures[MOST_FIELDS];
} Ideal;

/* The sensor keeps colour, and every field has a page. */
void ideal_init(Ideal *ideal, const Imager *imager, const Light *light, const Fields *fields);
void ideal_clear(Ideal *ideal);

/* Leaves line y's R, G and B in the first three rows of `scratch`, `device.stride` apart: summed
 * over the line's rows, and times their light in seconds of the standard light. */
void ideal_line(const Ideal *ideal, int32_t y, float *scratch);
