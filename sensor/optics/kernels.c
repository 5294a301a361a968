#include "sensor/optics/kernels.h"

enum { OCTET = 8, BLOCK = 256 };

typedef float Octet __attribute__((vector_size(OCTET * sizeof(float)), aligned(sizeof(float))));

/* For each pixel of a block, its first tap times GATHER_PHASES, plus its phase. */
typedef struct {
    int32_t across[BLOCK], down[BLOCK];
} Places;

IN_LINE void find_places(Places *restrict places, const GatherSource *source, const Lens *given,
                         float plane_scale, Point first, int32_t done)
{
    const Lens lens = *given;
    const Point origin = {(source->axis.x - source->across->lead + 1) * GATHER_PHASES + 0.5F,
                          (source->axis.y - source->down->lead + 1) * GATHER_PHASES + 0.5F};
    const Point last = {(float)((source->width - source->across->count) * GATHER_PHASES),
                        (float)((source->height - source->down->count) * GATHER_PHASES)};
    for (int32_t i = 0; i < BLOCK; i++) {
        const Point place = {first.x + (float)(done + i), first.y};
        /* The block may reach so far beyond the picture that barrel distortion has no source. */
        const float shrink =
            simd_max(1 + lens.distortion * lens_radius_squared(&lens, place), 0.25F);
        const float scale = 2 * GATHER_PHASES * plane_scale / shrink;
        places->across[i] = (int32_t)simd_clamp(origin.x + place.x * scale, 0, last.x);
        places->down[i] = (int32_t)simd_clamp(origin.y + place.y * scale, 0, last.y);
    }
}

/* Four parts of one pixel's sum. Its taps lie side by side in each row, so they load as vectors. */
IN_LINE Quad gather(const GatherSource *source, uint32_t across, uint32_t down, int32_t rows,
                    int32_t octets)
{
    const float *down_weights = source->down->weights[down % GATHER_PHASES];
    const Octet *across_weights = (const void *)source->across->weights[across % GATHER_PHASES];
    Octet total = {0};
    for (int32_t octet = 0; octet < octets; octet++) {
        const float *column = source->samples + across / GATHER_PHASES + octet * OCTET;
        Octet sums = {0};
        for (int32_t row = 0; row < rows; row++) {
            const int32_t kept_at = ((int32_t)(down / GATHER_PHASES) + row) & source->row_mask;
            sums += down_weights[row] * *(const Octet *)(column + kept_at * source->row_pitch);
        }
        total += sums * across_weights[octet];
    }
    return (Quad){total[0], total[1], total[2], total[3]} +
           (Quad){total[4], total[5], total[6], total[7]};
}

IN_LINE void gather_block(float *out, const GatherSource *source, const Places *places,
                          int32_t rows, int32_t octets, int32_t count)
{
    for (int32_t x = 0; x < count; x += QUAD) {
        Quad parts[QUAD];
        for (int32_t i = 0; i < QUAD; i++)
            parts[i] = gather(source, (uint32_t)places->across[x + i],
                              (uint32_t)places->down[x + i], rows, octets);
        *(Quad *)(out + x) = simd_sum_each(parts);
    }
}

static void gather_row(float *out, const GatherSource *given, const Lens *lens, int32_t plane,
                       Point first, int32_t count)
{
    const GatherSource source = *given;
    const int32_t rows = source.down->count;
    const int32_t octets = (source.across->count + OCTET - 1) / OCTET;
    const float plane_scale = lens_plane_scale(lens, plane);
    for (int32_t x = 0; x < count; x += BLOCK) {
        Places places;
        find_places(&places, &source, lens, plane_scale, first, x);
        /* Constant counts let the compiler drop the inner loops, for no split and for one of a
         * pixel. */
        const int32_t length = MIN(count - x, BLOCK);
        if (rows == 3 && octets == 1)
            gather_block(out + x, &source, &places, 3, 1, length);
        else if (rows == 5 && octets == 1)
            gather_block(out + x, &source, &places, 5, 1, length);
        else
            gather_block(out + x, &source, &places, rows, octets, length);
    }
}

/* The added sigma grows with the radius squared, up to the corner. In units of one level's sigma,
 * level n has the variance n^2, and its share falls to zero at (n - 1)^2 and at (n + 1)^2. */
static bool level_shares(float *restrict shares, const Lens *lens, int32_t level, Point first,
                         int32_t count)
{
    const Lens own = *lens;
    const float top = (float)(lens_blur_levels(lens) - 1);
    const float rise = level ? 1 / (float)(2 * level - 1) : 0;
    const float fall = 1 / (float)(2 * level + 1);
    int32_t any = 0;
    for (int32_t x = 0; x < count; x++) {
        const float square = lens_radius_squared(&own, (Point){first.x + (float)x, first.y});
        const float sigma = top * simd_min(square, 1);
        const float above = sigma * sigma - (float)(level * level);
        shares[x] = simd_max(1 + simd_min(above * rise, -above * fall), 0);
        any |= -(shares[x] > 0);
    }
    return any;
}

static void add_product(float *restrict out, const float *a, const float *b, int32_t count)
{
    for (int32_t x = 0; x < count; x++)
        out[x] += a[x] * b[x];
}

const OpticsKernels KERNEL_TABLE(optics_kernels) = {
    .gather_row = gather_row, .level_shares = level_shares, .add_product = add_product};
