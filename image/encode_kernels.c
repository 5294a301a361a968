#include "image/encode_kernels.h"

#include <math.h>
#include <string.h>

/* sRGB's curve as a polynomial in a square root, within 0.0004. */
static void apply_gamma(float *values, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        const float square = simd_clamp(values[i] - 0.0008F, 0, 0.9992F);
        const float curve = (-0.02286292F + square * (-0.60941566F - square * 0.13483137F)) +
                            sqrtf(square) * (1.33503303F + square * 0.4324265F);
        values[i] = simd_max(curve, simd_clamp(values[i], 0, 0.0031308F) * 12.92F);
    }
}

static void limit(float *values, int32_t count)
{
    for (int32_t i = 0; i < count; i++)
        values[i] = simd_clamp(values[i], 0, 1);
}

static inline uint32_t quantise(float value, float range)
{
    return (uint32_t)(int32_t)(value * range + 0.5F);
}

static inline uint32_t bgrx_at(const SplitRow *row, int32_t half, ptrdiff_t i)
{
    return GUINT32_TO_LE(0xFF000000U | quantise(row->planes[0][half][i], UINT8_MAX) << 16 |
                         quantise(row->planes[1][half][i], UINT8_MAX) << 8 |
                         quantise(row->planes[2][half][i], UINT8_MAX));
}

static void pack_bgrx(uint8_t *restrict out, const SplitRow *given, int32_t pairs)
{
    const SplitRow row = *given;
    for (ptrdiff_t i = 0; i < pairs; i++) {
        const uint32_t even = bgrx_at(&row, 0, i);
        const uint32_t odd = bgrx_at(&row, 1, i);
        memcpy(out + 8 * i, &even, sizeof even);
        memcpy(out + 8 * i + 4, &odd, sizeof odd);
    }
}

static void pack_rgba64(uint8_t *restrict out, const SplitRow *row, int32_t pairs)
{
    for (ptrdiff_t x = 0; x < 2 * (ptrdiff_t)pairs; x++) {
        uint16_t pixel[4] = {0, 0, 0, UINT16_MAX};
        for (int32_t i = 0; i < 3; i++)
            pixel[i] = (uint16_t)quantise(row->planes[i][x % 2][x / 2], UINT16_MAX);
        memcpy(out + x * (ptrdiff_t)sizeof pixel, pixel, sizeof pixel);
    }
}

static inline float luma_of(float red, float green, float blue)
{
    return 0.299F * red + 0.587F * green + 0.114F * blue;
}

static void pack_luma(uint8_t *restrict out, const SplitRow *given, float black, float range,
                      int32_t pairs)
{
    const SplitRow row = *given;
    for (ptrdiff_t i = 0; i < pairs; i++) {
        const float even = luma_of(row.planes[0][0][i], row.planes[1][0][i], row.planes[2][0][i]);
        const float odd = luma_of(row.planes[0][1][i], row.planes[1][1][i], row.planes[2][1][i]);
        const uint16_t both =
            GUINT16_TO_LE((uint16_t)((int32_t)(even * range + (black + 0.5F)) |
                                     (int32_t)(odd * range + (black + 0.5F)) << 8));
        memcpy(out + 2 * i, &both, sizeof both);
    }
}

static inline float sum_of_four(const SplitRow *a, const SplitRow *b, int32_t plane, int32_t i)
{
    return a->planes[plane][0][i] + a->planes[plane][1][i] + b->planes[plane][0][i] +
           b->planes[plane][1][i];
}

static void pack_chroma(uint8_t *restrict cb, uint8_t *restrict cr, const SplitRow *first,
                        const SplitRow *second, int32_t pairs)
{
    const SplitRow a = *first;
    const SplitRow b = *second;
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < pairs; i++) {
        const float red = sum_of_four(&a, &b, 0, i);
        const float blue = sum_of_four(&a, &b, 2, i);
        const float luma = luma_of(red, sum_of_four(&a, &b, 1, i), blue);
        cb[i] = (uint8_t)(int32_t)((blue - luma) * (224 / 1.772F / 4) + 128.5F);
        cr[i] = (uint8_t)(int32_t)((red - luma) * (224 / 1.402F / 4) + 128.5F);
    }
}

static void interleave(uint8_t *restrict out, const uint8_t *even, const uint8_t *odd,
                       int32_t pairs)
{
    for (ptrdiff_t i = 0; i < pairs; i++) {
        out[2 * i] = even[i];
        out[2 * i + 1] = odd[i];
    }
}

const EncodeKernels KERNEL_TABLE(encode_kernels) = {
    .apply_gamma = apply_gamma,
    .limit = limit,
    .pack_bgrx = pack_bgrx,
    .pack_rgba64 = pack_rgba64,
    .pack_luma = pack_luma,
    .pack_chroma = pack_chroma,
    .interleave = interleave,
};
