/* The inner loops that turn rows of linear RGB into pixels. A row is split into two halves, its
 * even and its odd columns, as the ISP makes it. `pairs` is the length of a half. */
#pragma once

#include "support/instruction_set.h"
#include "support/rows.h"

typedef struct {
    float *planes[3][2]; /* by colour, then by half */
} SplitRow;

typedef struct {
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
} EncodeKernels;

DECLARE_KERNEL_TABLES(EncodeKernels, encode_kernels)
