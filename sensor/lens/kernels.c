#include "sensor/lens/kernels.h"

#include <math.h>
#include <string.h>

/* A row is gathered a block at a time: first down the source's columns, and then across those sums.
 */
enum { OCTET = 8, BLOCK = 128 };
/* The strongest distortion shrinks the scene less than four times, and a pixel is two columns. */
enum { MOST_COLUMNS = 8 * BLOCK + 2 * GATHER_TAPS };
/* Neighbouring columns share one place down the source, while that errs by less than this. */
static const float SHARED_ERROR_PX = 0.06F;

typedef float Octet __attribute__((vector_size(OCTET * sizeof(float)), aligned(sizeof(float))));

typedef struct {
    GatherSource source;
    Lens lens;
    float plane_scale;
    Point first;
    int32_t group; /* of columns that share a place */
} Gathering;

/* A place is its first tap times GATHER_PHASES, plus its phase. */
IN_LINE uint32_t place_of(float from_axis_px, float axis, const GatherTaps *taps, int32_t samples)
{
    const float origin = (axis - taps->lead + 1) * GATHER_PHASES + 0.5F;
    return (uint32_t)(int32_t)simd_clamp(origin + from_axis_px * (2 * GATHER_PHASES), 0,
                                         (float)((samples - taps->count) * GATHER_PHASES));
}

IN_LINE void find_columns(uint32_t *restrict places, const Gathering *at, int32_t done,
                          int32_t count)
{
    for (int32_t i = 0; i < BLOCK; i++) {
        const Point place = {at->first.x + (float)MIN(done + i, count - 1), at->first.y};
        const float scale =
            at->plane_scale / (1 + at->lens.distortion * lens_radius_squared(&at->lens, place));
        places[i] =
            place_of(place.x * scale, at->source.axis.x, at->source.across, at->source.width);
    }
}

/* The scale at the pixel that shows a given column of the source is the root of a quadratic. */
IN_LINE void find_rows(uint32_t *restrict places, const Gathering *at, int32_t first_column,
                       int32_t groups)
{
    const float at_axis =
        1 + at->lens.distortion * lens_radius_squared(&at->lens, (Point){0, at->first.y});
    const float first = ((float)first_column + (float)(at->group - 1) / 2 - at->source.axis.x) / 2;
    for (int32_t i = 0; i < groups; i++) {
        const Point column = {first + (float)(i * at->group) / 2, 0};
        const float bend =
            4 * at_axis * at->lens.distortion * lens_radius_squared(&at->lens, column);
        const float scale =
            (at->plane_scale + sqrtf(simd_max(at->plane_scale * at->plane_scale - bend, 0))) *
            (0.5F / at_axis);
        places[i] =
            place_of(at->first.y * scale, at->source.axis.y, at->source.down, at->source.height);
    }
}

/* Each group writes a whole vector, and the next overwrites what is not its own. */
IN_LINE void sum_down(float *restrict sums, const Gathering *at, const uint32_t *places,
                      int32_t first_column, int32_t groups, int32_t taps)
{
    const GatherSource *source = &at->source;
    for (int32_t i = 0; i < groups; i++) {
        const float *weights = source->down->weights[places[i] % GATHER_PHASES];
        const float *column = source->samples + first_column + i * at->group;
        Octet sum = {0};
        for (int32_t tap = 0; tap < taps; tap++) {
            const int32_t kept_at = ((int32_t)(places[i] / GATHER_PHASES) + tap) & source->row_mask;
            sum += weights[tap] * *(const Octet *)(column + kept_at * source->row_pitch);
        }
        *(Octet *)(sums + i * at->group) = sum;
        /* The next row of pixels needs two more rows, and a sprite's are seldom in the cache. */
        for (int32_t tap = taps; tap < taps + 2; tap++) {
            const int32_t kept_at = ((int32_t)(places[i] / GATHER_PHASES) + tap) & source->row_mask;
            __builtin_prefetch(column + kept_at * source->row_pitch, 0, 2);
        }
    }
}

/* A pixel's taps lie side by side, so they load as a vector. */
IN_LINE void sum_across(float *out, const float *sums, const uint32_t *places,
                        uint32_t first_column, const GatherTaps *taps, int32_t octets,
                        int32_t count)
{
    for (int32_t x = 0; x < count; x += QUAD) {
        Quad parts[QUAD];
        for (int32_t i = 0; i < QUAD; i++) {
            const Octet *weights = (const void *)taps->weights[places[x + i] % GATHER_PHASES];
            const Octet *columns =
                (const void *)(sums + (places[x + i] / GATHER_PHASES - first_column));
            Octet sum = weights[0] * columns[0];
            if (octets == 2)
                sum += weights[1] * columns[1];
            parts[i] =
                (Quad){sum[0], sum[1], sum[2], sum[3]} + (Quad){sum[4], sum[5], sum[6], sum[7]};
        }
        *(Quad *)(out + x) = simd_sum_each(parts);
    }
}

static void gather_row(float *out, const GatherSource *source, const Lens *lens, int32_t plane,
                       Point first, int32_t count)
{
    Gathering at = {*source, *lens, lens_plane_scale(lens, plane), first, OCTET};
    /* A row's slope is never much more than the distortion, and a group reaches a quarter of its
     * columns in pixels to either side. */
    while (at.group > 2 && fabsf(lens->distortion) * (float)at.group / 4 > SHARED_ERROR_PX)
        at.group /= 2;
    const int32_t taps = source->down->count;
    for (int32_t x = 0; x < count; x += BLOCK) {
        uint32_t across[BLOCK];
        find_columns(across, &at, x, count);
        const int32_t first_column = (int32_t)(across[0] / GATHER_PHASES) / OCTET * OCTET;
        const int32_t columns =
            (int32_t)(across[BLOCK - 1] / GATHER_PHASES) + source->across->count - first_column;
        const int32_t groups = (columns + at.group - 1) / at.group;
        uint32_t down[MOST_COLUMNS / 2];
        find_rows(down, &at, first_column, groups);

        /* Constant counts let the compiler drop the inner loops. Five taps are a split of one
         * pixel. */
        _Alignas(64) float sums[MOST_COLUMNS + GATHER_TAPS];
        if (taps == 3)
            sum_down(sums, &at, down, first_column, groups, 3);
        else if (taps == 5)
            sum_down(sums, &at, down, first_column, groups, 5);
        else
            sum_down(sums, &at, down, first_column, groups, taps);
        memset(sums + columns, 0, GATHER_TAPS * sizeof *sums);
        if (source->across->count <= OCTET)
            sum_across(out + x, sums, across, (uint32_t)first_column, source->across, 1,
                       MIN(count - x, BLOCK));
        else
            sum_across(out + x, sums, across, (uint32_t)first_column, source->across, 2,
                       MIN(count - x, BLOCK));
    }
}

/* The added sigma grows with the radius squared, up to the corner. In units of one level's sigma,
 * level n has the variance n^2, and its share falls to zero at (n - 1)^2 and at (n + 1)^2. */
static void level_shares(float *restrict shares, const Lens *lens, int32_t level, Point first,
                         int32_t count)
{
    const Lens own = *lens;
    const float top = (float)(lens_blur_levels(lens) - 1);
    const float rise = level ? 1 / (float)(2 * level - 1) : 0;
    const float fall = 1 / (float)(2 * level + 1);
    for (int32_t x = 0; x < count; x++) {
        const float square = lens_radius_squared(&own, (Point){first.x + (float)x, first.y});
        const float sigma = top * simd_min(square, 1);
        const float above = sigma * sigma - (float)(level * level);
        shares[x] = simd_max(1 + simd_min(above * rise, -above * fall), 0);
    }
}

static void add_product(float *restrict out, const float *a, const float *b, int32_t count)
{
    for (int32_t x = 0; x < count; x++)
        out[x] += a[x] * b[x];
}

const LensKernels KERNEL_TABLE(lens_kernels) = {
    .gather_row = gather_row, .level_shares = level_shares, .add_product = add_product};
