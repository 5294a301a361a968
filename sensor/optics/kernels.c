#include "sensor/optics/kernels.h"

#include <math.h>
#include <string.h>

/* Enough for the strongest distortion and the widest split together. */
enum { MOST_TAPS = 96 };

/* Unrolled first, such a loop would not be vectorised. */
#define EACH_PIXEL(i) _Pragma("GCC unroll 1") for (int32_t i = 0; (i) < WARP_BLOCK; (i)++)

/* The samples that some pixel of a block needs, in one direction. */
typedef struct {
    int32_t first, last;
} Reach;

IN_LINE float spline(float distance)
{
    const float outer = simd_max(1.5F - fabsf(distance), 0);
    const float inner = simd_max(0.5F - fabsf(distance), 0);
    return 0.25F * outer * outer - 0.75F * inner * inner;
}

IN_LINE void weigh_tap(float *restrict weights, const float *places, int32_t tap, bool halves,
                       float split)
{
    EACH_PIXEL(i)
    {
        const float distance = places[i] - (float)tap;
        weights[i] = halves ? spline(distance - split) + spline(distance + split)
                            : simd_max(1 - fabsf(distance), 0);
    }
}

/* Along a block, places change steadily, but for a turn at the pixel that is nearest to the axis.
 */
IN_LINE Reach reach_of(const float *places, int32_t nearest, float radius)
{
    const float far = 16384; /* keeps the sums above zero, where a cast rounds down */
    const float least = simd_min(simd_min(places[0], places[WARP_BLOCK - 1]), places[nearest]);
    const float most = simd_max(simd_max(places[0], places[WARP_BLOCK - 1]), places[nearest]);
    const int32_t first = (int32_t)(least - radius + far) - (int32_t)far + 1;
    const int32_t last = (int32_t)far - (int32_t)(far - most - radius) - 1;
    return (Reach){first, last < first + MOST_TAPS ? last : first + MOST_TAPS - 1};
}

/* Neighbouring pixels need neighbouring samples, give or take a few. So each tap is one load of a
 * whole block, and no pixel is gathered by itself. `across` is relative to the pixel's own column.
 */
IN_LINE void warp_block(float *restrict out, const WarpSource *source, int32_t x,
                        const float *across, const float *down, int32_t nearest, bool halves,
                        Point split)
{
    Reach columns = reach_of(across, nearest, halves ? 1.5F + split.x : 1);
    Reach rows = reach_of(down, nearest, halves ? 1.5F + split.y : 1);
    const int32_t per_pixel = halves ? 2 : 1;
    columns.first = MAX(columns.first, (-WARP_BLOCK - x) * per_pixel);
    columns.last = MIN(columns.last, (source->width - x) * per_pixel - 1);
    rows = (Reach){MAX(rows.first, 0), MIN(rows.last, source->height - 1)};

    _Alignas(64) float weights[MOST_TAPS][WARP_BLOCK];
    for (int32_t tap = columns.first; tap <= columns.last; tap++)
        weigh_tap(weights[tap - columns.first], across, tap, halves, split.x);
    _Alignas(64) float sums[WARP_BLOCK] = {0};
    int32_t kept_at = halves ? rows.first % source->ring_rows : rows.first;
    for (int32_t y = rows.first; y <= rows.last; y++, kept_at++) {
        kept_at = kept_at == source->ring_rows ? 0 : kept_at;
        const float *line = source->samples + kept_at * source->row_pitch + x;
        _Alignas(64) float along[WARP_BLOCK] = {0};
        _Alignas(64) float row_weights[WARP_BLOCK];
        for (int32_t tap = columns.first; tap <= columns.last; tap++) {
            const float *samples =
                line + (halves ? (tap & 1) * source->odd_offset + (tap >> 1) : tap);
            EACH_PIXEL(i) along[i] += weights[tap - columns.first][i] * samples[i];
        }
        weigh_tap(row_weights, down, y, halves, split.y);
        EACH_PIXEL(i) sums[i] += row_weights[i] * along[i];
    }
    memcpy(out, sums, sizeof sums);
}

IN_LINE void warp_blocks(float *restrict out, const WarpSource *given, const WarpedRow *row,
                         bool halves, int32_t count)
{
    const WarpSource source = *given;
    const Lens lens = *row->lens;
    const Point first = row->first;
    const float per_pixel = halves ? 2 : 1;
    const float plane_scale = per_pixel * lens_plane_scale(row->lens, row->plane);
    const float growth = lens.distortion * lens.radius_per_px.x * lens.radius_per_px.x;
    const float at_axis =
        1 + lens.distortion * lens.radius_per_px.y * lens.radius_per_px.y * first.y * first.y;
    const float height = row->straight ? 0 : first.y;
    for (int32_t x = 0; x < count; x += WARP_BLOCK) {
        _Alignas(64) float across[WARP_BLOCK];
        _Alignas(64) float down[WARP_BLOCK];
        EACH_PIXEL(i)
        {
            const float from_axis = first.x + simd_min((float)(x + i), (float)(count - 1));
            const float scale = plane_scale / (at_axis + growth * from_axis * from_axis);
            across[i] = from_axis * (scale - per_pixel) + (source.centre.x + per_pixel * first.x);
            down[i] = height * scale + source.centre.y;
        }
        const int32_t nearest = (int32_t)simd_clamp(0.5F - first.x - (float)x, 0, WARP_BLOCK - 1);
        warp_block(out + x, &source, x, across, down, nearest, halves, lens.split_px);
    }
}

static void warp_row(float *out, const WarpSource *source, const WarpedRow *row, int32_t count)
{
    if (source->odd_offset)
        warp_blocks(out, source, row, true, count);
    else
        warp_blocks(out, source, row, false, count);
}

static void add_product(float *restrict out, const float *a, const float *b, int32_t count)
{
    for (int32_t x = 0; x < count; x++)
        out[x] += a[x] * b[x];
}

const OpticsKernels KERNEL_TABLE(optics_kernels) = {.warp_row = warp_row,
                                                    .add_product = add_product};
