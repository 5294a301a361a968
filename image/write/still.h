/* A frame in memory of our own, and its 16-bit files. */
#pragma once

#include <stdio.h>

#include "ccdtg.h"

typedef struct {
    CcdtgImage image;
    CcdtgFacts facts;
    CcdtgFraction pixel_aspect;
} Still;

/* Reads the camera's current frame. A zeroed still can take one, and can be used again. */
bool still_read(Still *still, CcdtgCamera *camera, const CcdtgFrame *frame, CcdtgOutput output,
                CcdtgArea area, CcdtgPixels pixels, GError **error);
void still_clear(Still *still);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Still, still_clear)

static inline uint16_t *still_row(const Still *still, int32_t y)
{
    return (void *)((uint8_t *)still->image.planes[0] + y * still->image.strides[0]);
}

/* The cfa fact's name for a sample, such as "G+Cy". Free with g_free. */
char *still_channel_at(const CcdtgFacts *facts, int32_t x, int32_t y);

/* Each is a FileWriter of a Still. PNG takes 16-bit raw or RGBA64, the others 16-bit raw alone. */
bool still_write_png(FILE *file, const void *content);
bool still_write_pgm(FILE *file, const void *content);
bool still_write_dng(FILE *file, const void *content);
