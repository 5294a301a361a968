/* A still: one frame with its pixels and facts, and the writers of its 16-bit files. */
#pragma once

#include <stdio.h>

#include "image/write/dng_colour.h"

typedef struct {
    CcdtgImage image;
    CcdtgFacts facts;
    CcdtgFraction pixel_aspect;
    DngCalibration calibration; /* needed only for DNG */
} Still;

void still_clear(Still *still);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Still, still_clear)

static inline uint16_t *still_row(const Still *still, int32_t y)
{
    return (void *)((uint8_t *)still->image.planes[0] + y * still->image.strides[0]);
}

/* Whether DNG can hold its mosaic. */
bool still_check_dng(const Still *still, GError **error);

/* `content` is a Still. PNG takes 16-bit raw or RGBA64; the others take only 16-bit raw. */
bool still_write_png(FILE *file, const void *content);
bool still_write_pgm(FILE *file, const void *content);
bool still_write_dng(FILE *file, const void *content);
