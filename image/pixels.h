/* The caller's pixel formats: their layout in memory, and the outputs that fit them. */
#pragma once

#include <string.h>

#include "ccdtg.h"

bool pixels_are_i420(CcdtgPixels pixels);

/* What CCDTG_OUTPUT_AUTO means for these pixels. */
CcdtgOutput pixels_output(CcdtgOutput output, CcdtgPixels pixels);

/* Whether the image can take that output at that size. */
bool pixels_check(const CcdtgImage *image, CcdtgOutput output, int32_t width, int32_t height,
                  GError **error);

/* As if packets had been lost on a bus: from about the middle the lines are shifted, and the last
 * never arrive. `number` varies where. */
void pixels_tear(const CcdtgImage *image, uint64_t number);

static inline uint8_t *pixels_row(const CcdtgImage *image, int32_t plane, int32_t y)
{
    return (uint8_t *)image->planes[plane] + y * image->strides[plane];
}

/* From RGBA64 to three samples a pixel. The two may be the same memory. */
static inline void pixels_drop_alpha(uint16_t *rgb, const uint16_t *rgba, size_t count)
{
    for (size_t i = 0; i < count; i++)
        memmove(rgb + 3 * i, rgba + 4 * i, 3 * sizeof *rgb);
}
