/* The ISP's work on whole rows. A row is split into its even and its odd columns, since a mosaic
 * gives each half one colour. `pairs` is the length of a half. Kernels use up to MARGIN_BEFORE and
 * MARGIN_AFTER places around a half, so that their loops can run over whole vectors. */
#pragma once

#include <stdint.h>

#include "support/instruction_set.h"
#include "support/rows.h"

enum { MARGIN_BEFORE = 2, MARGIN_AFTER = ROW_ALIGNMENT + 2 };

typedef struct {
    float *planes[3][2]; /* by colour, then by half */
} SplitRow;

typedef struct {
    float m[3][3];
} Mixer;

typedef struct {
    float black;
    float gains[2];
    float clip;
} Balance;

/* The red or blue sites of a Bayer row, and what is around them. */
typedef struct {
    const float *own, *own_above, *own_below; /* two rows away */
    const float *green_left;                  /* the next place is to the right */
    const float *green_above, *green_below;
} BayerSites;

typedef struct {
    const float *own, *green;
    /* Colour less green, at the red or blue sites of this row and of those next to it. */
    const float *difference, *difference_above, *difference_below;
    int32_t own_half;
    Mixer mixer; /* from this row's colour, green and the other colour */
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

    /* `scratch` is three halves with margins. */
    void (*separate)(const SeparatedRow *out, const float *const halves[2], float clip, float sign,
                     float *const scratch[3], int32_t pairs);
    /* The mixer takes luma, this row's chroma and that of the rows around it. */
    void (*combine)(const SplitRow *out, const SeparatedRow *const rows[3], const Mixer *mixer,
                    int32_t pairs);

    /* Both limit the values to 0 to 1, in place. */
    void (*apply_gamma)(float *values, int32_t count);
    void (*limit)(float *values, int32_t count);

    void (*pack_bgrx)(uint8_t *out, const SplitRow *row, int32_t pairs);
    void (*pack_rgba64)(uint8_t *out, const SplitRow *row, int32_t pairs);
    void (*pack_luma)(uint8_t *out, const SplitRow *row, float black, float range, int32_t pairs);
    /* Cb and Cr of the mean of two rows, which may be the same row. */
    void (*pack_chroma)(uint8_t *cb, uint8_t *cr, const SplitRow *first, const SplitRow *second,
                        int32_t pairs);
    /* Sets out[2i] from `even` and out[2i + 1] from `odd`. */
    void (*interleave)(uint8_t *out, const uint8_t *even, const uint8_t *odd, int32_t pairs);
} IspKernels;

DECLARE_KERNEL_TABLES(IspKernels, isp_kernels)

/* Continues a half to both sides with its end values. */
static inline void isp_extend_half(float *half, int32_t pairs)
{
    const float first = half[0];
    const float last = half[pairs - 1];
    for (int32_t i = 0; i < MARGIN_BEFORE; i++)
        half[-1 - i] = first;
    for (int32_t i = 0; i < MARGIN_AFTER; i++)
        half[pairs + i] = last;
}
