/* The ISP's inner loops, which work on whole rows. A row is split into two halves, its even and its
 * odd columns, since a mosaic gives each half one colour. `pairs` is the length of a half. A loop
 * may touch MARGIN_BEFORE and MARGIN_AFTER places around a half, to run in whole vectors. */
#pragma once

#include "image/encode_kernels.h"

enum { MARGIN_BEFORE = 2, MARGIN_AFTER = ROW_ALIGNMENT + 2 };

typedef struct {
    float m[3][3];
} ColourMatrix;

/* A sample becomes (raw - black) times its half's gain, and at most `clip`. */
typedef struct {
    float black;
    float gains[2];
    float clip;
} Balance;

/* The red or blue sites of a Bayer row, and what is around them. */
typedef struct {
    const float *own, *own_above, *own_below; /* two rows away */
    const float *green_left;                  /* green_left[i + 1] is the green to the right */
    const float *green_above, *green_below;
} BayerSites;

typedef struct {
    const float *own, *green;
    /* Colour minus green, at the red or blue sites of this row and of those next to it. */
    const float *difference, *difference_above, *difference_below;
    int32_t own_half;
    ColourMatrix matrix; /* from this row's colour, green and the other colour */
} BayerRow;

/* A line of complementary colours, as luma and the difference of its two channels. */
typedef struct {
    float *luma[2];
    float *chroma[2];
} SeparatedRow;

typedef struct {
    void (*balance)(float *const out[2], const uint16_t *raw, const Balance *balance,
                    int32_t pairs);
    void (*repair)(float *out, const float *row, const float *above, const float *below,
                   int32_t pairs);

    void (*find_difference)(float *out, const BayerSites *sites, int32_t pairs);
    void (*demosaic_bayer)(const SplitRow *out, const BayerRow *row, int32_t pairs);

    /* Splits a complementary line into luma and chroma. `scratch` is three halves with margins. */
    void (*separate)(const SeparatedRow *out, const float *const halves[2], float clip, float sign,
                     float *const scratch[3], int32_t pairs);
    /* The matrix takes luma, this row's chroma and that of the rows around it. */
    void (*combine)(const SplitRow *out, const SeparatedRow *const rows[3],
                    const ColourMatrix *matrix, int32_t pairs);
} IspKernels;

DECLARE_KERNEL_TABLES(IspKernels, isp_kernels)

/* Fills the margins of a half with its first and last values. */
static inline void isp_extend_half(float *half, int32_t pairs)
{
    const float first = half[0];
    const float last = half[pairs - 1];
    for (int32_t i = 0; i < MARGIN_BEFORE; i++)
        half[-1 - i] = first;
    for (int32_t i = 0; i < MARGIN_AFTER; i++)
        half[pairs + i] = last;
}
