/* A picture to be scored or measured. */
#pragma once

#include "ccdtg.h"

typedef struct {
    int32_t width, height;
    bool linear;        /* or else with sRGB's curve. The primaries are sRGB's */
    uint16_t samples[]; /* R, G and B for each pixel, row by row */
} Rgb16;

/* Free each with g_free. The first gives NULL if there is not enough memory. */
Rgb16 *rgb16_try_new(int32_t width, int32_t height, bool linear);
/* Of pixels that have four samples. R is the one at index `red`. */
Rgb16 *rgb16_of_image(const CcdtgImage *image, int32_t red, bool linear);
Rgb16 *rgb16_copy(const Rgb16 *picture, CcdtgRectangle part);
/* Each pixel is the mean of those that it covers. */
Rgb16 *rgb16_shrink(const Rgb16 *picture, int32_t width, int32_t height);

/* In place. The part must lie within the picture. */
void rgb16_crop(Rgb16 *picture, CcdtgRectangle part);

/* A static table from its codes to linear light. */
const double *rgb16_light_table(const Rgb16 *picture);
uint16_t rgb16_code_of(double light, bool linear);

static inline uint16_t *rgb16_pixel(const Rgb16 *picture, int32_t x, int32_t y)
{
    return (uint16_t *)picture->samples + 3 * ((ptrdiff_t)y * picture->width + x);
}
