/* A raw image's codes, and the statistics of one colour's. */
#pragma once

#include "ccdtg.h"

typedef struct {
    int32_t width, height;
    int32_t step; /* the power of two that all samples are multiples of, as when 12 bits fill 16 */
    int32_t highest; /* sample */
    uint16_t samples[];
} Codes;

/* The pixels at (x, y) of each cell of an area. */
typedef struct {
    int32_t x, y, cell;
    CcdtgRectangle area;
    uint32_t twins; /* a bit for each other place in the cell, by rows, that has the same colour */
} Phase;

static inline Phase codes_every_pixel(CcdtgRectangle area)
{
    return (Phase){.cell = 1, .area = area};
}

/* Free with g_free. */
Codes *codes_read(const char *path, GError **error);

double codes_mean(const Codes *codes, Phase phase);
/* The mean of two images of one size, and a sample's variance from one to the other, with the
 * twins. Outliers, such as hot pixels, are left out, as is a change in the light. */
double codes_measure_pair(const Codes *a, const Codes *b, Phase phase, double *variance);

/* Of values about their mean, without those that lie far out. */
double codes_trimmed_variance(const float *values, size_t count);
