#include "isp/kernels.h"

#include <math.h>

/* Differences below this share of white count as flat when weighing directions. */
static const float FLAT = 0.01F;

static void balance(float *const out[2], const uint16_t *raw, const Balance *given, int32_t pairs)
{
    const Balance levels = *given;
    float *even = out[0];
    float *odd = out[1];
    INDEPENDENT_ITERATIONS
    for (ptrdiff_t i = 0; i < pairs; i++) {
        even[i] = simd_min(((float)raw[2 * i] - levels.black) * levels.gains[0], levels.clip);
        odd[i] = simd_min(((float)raw[2 * i + 1] - levels.black) * levels.gains[1], levels.clip);
    }
}

/* Replaces a sample with the median of its four neighbours of the same colour, if it lies far
 * outside their range. */
static void repair(float *restrict out, const float *row, const float *above, const float *below,
                   int32_t pairs)
{
    for (int32_t i = 0; i < rows_stride(pairs); i++) {
        const float low = simd_min(simd_min(row[i - 1], row[i + 1]), simd_min(above[i], below[i]));
        const float high = simd_max(simd_max(row[i - 1], row[i + 1]), simd_max(above[i], below[i]));
        const float median = (row[i - 1] + row[i + 1] + above[i] + below[i] - low - high) / 2;
        const float margin = FLAT / 2 + 0.08F * fabsf(median) + (high - low) / 2;
        out[i] = simd_max(row[i] - high, low - row[i]) > margin ? median : row[i];
    }
}

/* Finds colour minus green at the red or blue sites. Green is estimated across and down, as by
 * Hamilton and Adams, and the direction with the weaker gradient counts for more. */
static void find_difference(float *restrict out, const BayerSites *given, int32_t pairs)
{
    const BayerSites at = *given;
    for (int32_t i = 0; i < rows_stride(pairs); i++) {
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
        /* The estimate overshoots at an edge between two colours, so it is limited to the range of
         * the four greens around it. */
        const float low = simd_min(simd_min(at.green_left[i], at.green_left[i + 1]),
                                   simd_min(at.green_above[i], at.green_below[i]));
        const float high = simd_max(simd_max(at.green_left[i], at.green_left[i + 1]),
                                    simd_max(at.green_above[i], at.green_below[i]));
        out[i] = own - simd_clamp(across + share * (down - across), low, high);
    }
}

static inline void mix(const SplitRow *out, int32_t half, int32_t i, const ColourMatrix *matrix,
                       float a, float b, float c)
{
    out->planes[0][half][i] = matrix->m[0][0] * a + matrix->m[0][1] * b + matrix->m[0][2] * c;
    out->planes[1][half][i] = matrix->m[1][0] * a + matrix->m[1][1] * b + matrix->m[1][2] * c;
    out->planes[2][half][i] = matrix->m[2][0] * a + matrix->m[2][1] * b + matrix->m[2][2] * c;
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
    for (int32_t i = 0; i < rows_stride(pairs); i++) {
        const float green = row.own[i] - row.difference[i];
        const float diagonal =
            above_left[i] + above_left[i + 1] + below_left[i] + below_left[i + 1];
        mix(&out, 0, i, &row.matrix, row.own[i], green, green + diagonal * 0.25F);
    }
    const float *left = row.difference - row.own_half;
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < rows_stride(pairs); i++) {
        const float green = row.green[i];
        mix(&out, 1, i, &row.matrix, green + (left[i] + left[i + 1]) * 0.5F, green,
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
    for (int32_t i = 0; i < rows_stride(pairs); i++) {
        /* Luma is the sum of neighbours, in which the two colours' alternation cancels. The outer
         * taps sharpen it (aperture correction), and still cancel that alternation. */
        out.luma[0][i] =
            0.625F * a[i] + 0.25F * (b[i - 1] + b[i]) - 0.0625F * (a[i - 1] + a[i + 1]);
        out.luma[1][i] =
            0.625F * b[i] + 0.25F * (a[i] + a[i + 1]) - 0.0625F * (b[i - 1] + b[i + 1]);

        /* Chroma is the difference of neighbours. An edge makes a difference too, so chroma counts
         * for less near one. It fades out near clipping, where it would be false. */
        const float slope = (a[i + 1] - a[i - 1] + b[i + 1] - b[i - 1]) * 0.125F;
        const float level = simd_max((a[i] + b[i]) * 0.5F, 0) + FLAT;
        const float change = fabsf(a[i + 1] - a[i]) + fabsf(b[i] - b[i - 1]) +
                             0.5F * (fabsf(a[i] - a[i - 1]) + fabsf(b[i + 1] - b[i])) +
                             0.25F * level;
        const float unclipped = simd_min((clip - simd_max(a[i], b[i])) * per_headroom, 1);
        const float weight = level / (change * change);
        sums[i] = level * weight;
        differences[i] = (b[i] - a[i] - slope) * unclipped * weight;
    }
    isp_extend_half(sums, pairs);
    isp_extend_half(differences, pairs);
    /* Chroma is smoothed as a share of luma, so that it does not bleed into dark surroundings. */
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < rows_stride(pairs); i++)
        hue[i] = sign *
                 (differences[i - 1] + differences[i] + differences[i + 1] +
                  0.125F * (differences[i - 2] + differences[i + 2])) /
                 (sums[i - 1] + sums[i] + sums[i + 1] + 0.125F * (sums[i - 2] + sums[i + 2]));
    isp_extend_half(hue, pairs);
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < rows_stride(pairs); i++) {
        out.chroma[0][i] =
            (0.75F * hue[i] + 0.25F * hue[i - 1]) * (simd_max(out.luma[0][i], 0) + FLAT);
        out.chroma[1][i] =
            (0.75F * hue[i] + 0.25F * hue[i + 1]) * (simd_max(out.luma[1][i], 0) + FLAT);
    }
}

/* The missing chroma comes from the line above or below, whichever is more like this one. */
static void combine(const SplitRow *given_out, const SeparatedRow *const rows[3],
                    const ColourMatrix *given_matrix, int32_t pairs)
{
    const SplitRow out = *given_out;
    const ColourMatrix matrix = *given_matrix;
    const SeparatedRow above = *rows[0];
    const SeparatedRow row = *rows[1];
    const SeparatedRow below = *rows[2];
    INDEPENDENT_ITERATIONS
    for (int32_t i = 0; i < rows_stride(pairs); i++) {
        const float luma = row.luma[0][i] + row.luma[1][i];
        const float least = 0.125F * fabsf(luma) + FLAT;
        const float up = fabsf(above.luma[0][i] + above.luma[1][i] - luma) + least;
        const float down = fabsf(below.luma[0][i] + below.luma[1][i] - luma) + least;
        const float share = up * up / (up * up + down * down);
        mix(&out, 0, i, &matrix, row.luma[0][i], row.chroma[0][i],
            above.chroma[0][i] + share * (below.chroma[0][i] - above.chroma[0][i]));
        mix(&out, 1, i, &matrix, row.luma[1][i], row.chroma[1][i],
            above.chroma[1][i] + share * (below.chroma[1][i] - above.chroma[1][i]));
    }
}

const IspKernels KERNEL_TABLE(isp_kernels) = {
    .balance = balance,
    .repair = repair,
    .find_difference = find_difference,
    .demosaic_bayer = demosaic_bayer,
    .separate = separate,
    .combine = combine,
};
