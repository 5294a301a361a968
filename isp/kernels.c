#include "isp/kernels.h"

#include <glib.h>
#include <math.h>
#include <string.h>

/* Differences below this share of white count as flat when weighing directions. */
static const float FLAT = 0.01F;

static void balance(float *const out[2], const uint16_t *raw, const Balance *given, int32_t pairs)
{
    const Balance levels = *given;
    float *even = out[0];
    float *odd = out[1];
    INDEPENDENT_ITERATIONS
    for (ptrdiff_t i = 0; i < pairs; i++) {
        even[i] = lesser(((float)raw[2 * i] - levels.black) * levels.gains[0], levels.clip);
        odd[i] = lesser(((float)raw[2 * i + 1] - levels.black) * levels.gains[1], levels.clip);
    }
}

/* A sample far outside the range of its four neighbours of the same colour takes their median. */
static void repair(float *restrict out, const float *row, const float *above, const float *below,
                   int32_t pairs)
{
    for (int32_t i = 0; i < row_stride(pairs); i++) {
        const float low = lesser(lesser(row[i - 1], row[i + 1]), lesser(above[i], below[i]));
        const float high = greater(greater(row[i - 1], row[i + 1]), greater(above[i], below[i]));
        const float median = (row[i - 1] + row[i + 1] + above[i] + below[i] - low - high) / 2;
        const float margin = FLAT / 2 + 0.08F * fabsf(median) + (high - low) / 2;
        out[i] = greater(row[i] - high, low - row[i]) > margin ? median : row[i];
    }
}

/* Hamilton and Adams's two estimates of green, weighted against the stronger gradient. */
static void find_difference(float *restrict out, const BayerSites *given, int32_t pairs)
{
    const BayerSites at = *given;
    for (int32_t i = 0; i < row_stride(pairs); i++) {
        const float own = at.own[i];
        const float bend_across = 2 * own - at.own[i - 1] - at.own[i + 1];
        const float bend_down = 2 * own - at.own_above[i] - at.own_below[i];
        const float across = (at.green_left[i] + at.green_left[i + 1]) * 0.5F + bend_across * 0.25F;
        const float down = (at.green_above[i] + at.green_below[i]) * 0.5F + bend_down * 0.25F;
        const float change_across =
            fabsf(at.green_left[i] - at.green_left[i + 1]) + fabsf(bend_across) + FLAT;
        const float change_down =
            fabsf(at.green_above[i] - at.green_below[i]) + fabsf(bend_down) + FLAT;
        const float against_across = change_across * change_across;
        const float share = against_across / (against_across + change_down * change_down);
        /* The correction overshoots at an edge between two colours, so it is held in. */
        const float low = lesser(lesser(at.green_left[i], at.green_left[i + 1]),
                                 lesser(at.green_above[i], at.green_below[i]));
        const float high = greater(greater(at.green_left[i], at.green_left[i + 1]),
                                   greater(at.green_above[i], at.green_below[i]));
        out[i] = own - within(across + share * (down - across), low, high);
    }
}

static inline void mix(const SplitRow *out, int32_t half, int32_t i, const Mixer *mixer, float a,
                       float b, float c)
{
    out->planes[0][half][i] = mixer->m[0][0] * a + mixer->m[0][1] * b + mixer->m[0][2] * c;
    out->planes[1][half][i] = mixer->m[1][0] * a + mixer->m[1][1] * b + mixer->m[1][2] * c;
    out->planes[2][half][i] = mixer->m[2][0] * a + mixer->m[2][1] * b + mixer->m[2][2] * c;
}

static void demosaic_bayer(const SplitRow *given_out, const BayerRow *given, int32_t pairs)
{
    const BayerRow row = *given;
    SplitRow out;
    for (int32_t i = 0; i < 3; i++) {
        out.planes[i][0] = given_out->planes[i][row.own_half];
        out.planes[i][1] = given_out->planes[i][1 - row.own_half];
    }
    const float *above_left = row.difference_above + row.own_half - 1;
    const float *below_left = row.difference_below + row.own_half - 1;
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < row_stride(pairs); i++) {
        const float green = row.own[i] - row.difference[i];
        const float diagonal =
            above_left[i] + above_left[i + 1] + below_left[i] + below_left[i + 1];
        mix(&out, 0, i, &row.mixer, row.own[i], green, green + diagonal * 0.25F);
    }
    const float *left = row.difference - row.own_half;
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < row_stride(pairs); i++) {
        const float green = row.green[i];
        mix(&out, 1, i, &row.mixer, green + (left[i] + left[i + 1]) * 0.5F, green,
            green + (row.difference_above[i] + row.difference_below[i]) * 0.5F);
    }
}

static void separate(const SeparatedRow *given_out, const float *const halves[2], float clip,
                     float sign, float *const scratch[3], int32_t pairs)
{
    const SeparatedRow out = *given_out;
    const float *a = halves[0];
    const float *b = halves[1];
    float *sums = scratch[0];
    float *differences = scratch[1];
    float *hue = scratch[2];
    const float per_headroom = 8 / clip;
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < row_stride(pairs); i++) {
        /* Sums of neighbours, with the aperture correction that keeps their null at the carrier. */
        out.luma[0][i] =
            0.625F * a[i] + 0.25F * (b[i - 1] + b[i]) - 0.0625F * (a[i - 1] + a[i + 1]);
        out.luma[1][i] =
            0.625F * b[i] + 0.25F * (a[i] + a[i + 1]) - 0.0625F * (b[i - 1] + b[i + 1]);

        /* Differences of neighbours. An edge looks like colour, so those near one count for less,
         * and near clipping they tell nothing. */
        const float slope = (a[i + 1] - a[i - 1] + b[i + 1] - b[i - 1]) * 0.125F;
        const float level = greater((a[i] + b[i]) * 0.5F, 0) + FLAT;
        const float change = fabsf(a[i + 1] - a[i]) + fabsf(b[i] - b[i - 1]) +
                             0.5F * (fabsf(a[i] - a[i - 1]) + fabsf(b[i + 1] - b[i])) +
                             0.25F * level;
        const float unclipped = lesser((clip - greater(a[i], b[i])) * per_headroom, 1);
        const float weight = level / (change * change);
        sums[i] = level * weight;
        differences[i] = (b[i] - a[i] - slope) * unclipped * weight;
    }
    isp_extend_half(sums, pairs);
    isp_extend_half(differences, pairs);
    /* Chroma is smoothed as a share of luma, so that it does not bleed into dark surroundings. */
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < row_stride(pairs); i++)
        hue[i] = sign *
                 (differences[i - 1] + differences[i] + differences[i + 1] +
                  0.125F * (differences[i - 2] + differences[i + 2])) /
                 (sums[i - 1] + sums[i] + sums[i + 1] + 0.125F * (sums[i - 2] + sums[i + 2]));
    isp_extend_half(hue, pairs);
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < row_stride(pairs); i++) {
        out.chroma[0][i] =
            (0.75F * hue[i] + 0.25F * hue[i - 1]) * (greater(out.luma[0][i], 0) + FLAT);
        out.chroma[1][i] =
            (0.75F * hue[i] + 0.25F * hue[i + 1]) * (greater(out.luma[1][i], 0) + FLAT);
    }
}

/* The missing chroma comes from the line above or below, whichever is more like this one. */
static void combine(const SplitRow *given_out, const SeparatedRow *const rows[3],
                    const Mixer *given_mixer, int32_t pairs)
{
    const SplitRow out = *given_out;
    const Mixer mixer = *given_mixer;
    const SeparatedRow above = *rows[0];
    const SeparatedRow row = *rows[1];
    const SeparatedRow below = *rows[2];
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < row_stride(pairs); i++) {
        const float luma = row.luma[0][i] + row.luma[1][i];
        const float least = 0.125F * fabsf(luma) + FLAT;
        const float up = fabsf(above.luma[0][i] + above.luma[1][i] - luma) + least;
        const float down = fabsf(below.luma[0][i] + below.luma[1][i] - luma) + least;
        const float share = up * up / (up * up + down * down);
        mix(&out, 0, i, &mixer, row.luma[0][i], row.chroma[0][i],
            above.chroma[0][i] + share * (below.chroma[0][i] - above.chroma[0][i]));
        mix(&out, 1, i, &mixer, row.luma[1][i], row.chroma[1][i],
            above.chroma[1][i] + share * (below.chroma[1][i] - above.chroma[1][i]));
    }
}

/* sRGB's curve as a polynomial in a square root, within 0.0004. */
static void apply_gamma(float *values, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        const float square = within(values[i] - 0.0008F, 0, 0.9992F);
        const float curve = (-0.02286292F + square * (-0.60941566F - square * 0.13483137F)) +
                            sqrtf(square) * (1.33503303F + square * 0.4324265F);
        values[i] = greater(curve, within(values[i], 0, 0.0031308F) * 12.92F);
    }
}

static void limit(float *values, int32_t count)
{
    for (int32_t i = 0; i < count; i++)
        values[i] = within(values[i], 0, 1);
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

const IspKernels KERNEL_TABLE(isp_kernels) = {
    .balance = balance,
    .repair = repair,
    .find_difference = find_difference,
    .demosaic_bayer = demosaic_bayer,
    .separate = separate,
    .combine = combine,
    .apply_gamma = apply_gamma,
    .limit = limit,
    .pack_bgrx = pack_bgrx,
    .pack_rgba64 = pack_rgba64,
    .pack_luma = pack_luma,
    .pack_chroma = pack_chroma,
    .interleave = interleave,
};
