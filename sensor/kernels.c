#include "sensor/kernels.h"

#include <float.h>
#include <math.h>

#ifdef __AVX2__
#include "support/x86_vectors.h"
#endif

static void add_row(float *restrict out, WeightedRow row, int32_t count)
{
    for (int32_t x = 0; x < count; x++)
        out[x] += row.row[x] * row.weight;
}

static void weigh_rows(float *restrict out, float base, const WeightedRow *rows, int32_t row_count,
                       int32_t count)
{
    int32_t i = row_count % 3;
    if (i == 0 && row_count > 0) {
        const WeightedRow a = rows[0];
        const WeightedRow b = rows[1];
        const WeightedRow c = rows[2];
        for (int32_t x = 0; x < count; x++)
            out[x] = base + a.row[x] * a.weight + b.row[x] * b.weight + c.row[x] * c.weight;
        i = 3;
    } else if (i == 0) {
        for (int32_t x = 0; x < count; x++)
            out[x] = base;
    } else {
        const WeightedRow a = rows[0];
        const WeightedRow b = {rows[i - 1].row, i == 2 ? rows[1].weight : 0};
        for (int32_t x = 0; x < count; x++)
            out[x] = base + a.row[x] * a.weight + b.row[x] * b.weight;
    }
    for (; i + 3 <= row_count; i += 3) {
        const WeightedRow a = rows[i];
        const WeightedRow b = rows[i + 1];
        const WeightedRow c = rows[i + 2];
        for (int32_t x = 0; x < count; x++)
            out[x] += a.row[x] * a.weight + b.row[x] * b.weight + c.row[x] * c.weight;
    }
}

static float filter_colour(float *restrict out, const float *const colour[3],
                           const float *const response[3], float gain, int32_t count)
{
    float peak = 0;
    for (int32_t x = 0; x < count; x++) {
        out[x] = gain * simd_max(colour[0][x] * response[0][x] + colour[1][x] * response[1][x] +
                                     colour[2][x] * response[2][x],
                                 0);
        peak = simd_max(peak, out[x]);
    }
    return peak;
}

static void composite(float *restrict out, const Overlay *given, int32_t count)
{
    const Overlay over = *given;
    for (int32_t x = 0; x < count; x++)
        out[x] += over.gain * simd_max(over.colour[0][x] * over.response[0][x] +
                                           over.colour[1][x] * over.response[1][x] +
                                           over.colour[2][x] * over.response[2][x],
                                       0) -
                  over.alpha[x] * over.behind[x];
    if (!over.red_alpha)
        return;
    /* Each photosite loses what is behind the sprite by the alpha of the colours that it sees. That
     * is exact before a grey ground, or behind a pure filter. */
    for (int32_t x = 0; x < count; x++) {
        const float red = fabsf(over.response[0][x]);
        const float blue = fabsf(over.response[2][x]);
        const float more =
            red * (over.red_alpha[x] - over.alpha[x]) + blue * (over.blue_alpha[x] - over.alpha[x]);
        out[x] -= over.behind[x] * more / (red + fabsf(over.response[1][x]) + blue + FLT_MIN);
    }
}

static void draw_normals(float *restrict out, NoiseKey key, int32_t count)
{
    for (int32_t x = 0; x < count; x++)
        out[x] = noise_normal(noise_bits(key, (uint32_t)x), 1);
}

#ifdef __AVX2__
/* The same operations as the plain version below, written out in vectors. A compiler would widen
 * the bytes in two steps, and would leave the end of the line to scalar code. */
IN_LINE Floats charge_of_vector(const PhotositeRow *sites, ptrdiff_t x, bool lags)
{
    const Floats gain =
        X86(cvtepi32_ps)(X86(cvtepi8_epi32)(x86_load_bytes(sites->gain_pattern + x)));
    const Floats dark =
        X86(cvtepi32_ps)(X86(cvtepu8_epi32)(x86_load_bytes(sites->dark_pattern + x)));
    const Floats light = X86(loadu_ps)(sites->light.row + x);
    if (!lags)
        return light * (gain * (sites->gain_step * sites->light.weight) + sites->light.weight) +
               dark * sites->dark_step_e;
    const Floats lag =
        X86(min_ps)(X86(loadu_ps)(sites->earlier_light.row + x) * sites->earlier_light.weight,
                    x86_splat(sites->most_lag_e));
    return (1 + gain * sites->gain_step) * (light * sites->light.weight + lag) +
           dark * sites->dark_step_e;
}

IN_LINE void add_rows_of_sites(float *out, const float *from, const PhotositeRow *given,
                               int32_t rows, bool lags, int32_t count)
{
    const PhotositeRow first = given[0];
    const PhotositeRow second = given[rows - 1];
    for (ptrdiff_t x = 0; x < count; x += LANES) {
        const Floats sum = X86(loadu_ps)(from + x) + charge_of_vector(&first, x, lags);
        X86(storeu_ps)(out + x, rows == 1 ? sum : sum + charge_of_vector(&second, x, lags));
    }
}
#else
IN_LINE float charge_of_site(const PhotositeRow *sites, int32_t x, bool lags)
{
    const float gain = (float)sites->gain_pattern[x];
    const float dark = (float)sites->dark_pattern[x];
    const float light = sites->light.row[x];
    if (!lags)
        return light * (gain * (sites->gain_step * sites->light.weight) + sites->light.weight) +
               dark * sites->dark_step_e;
    const float lag =
        simd_min(sites->earlier_light.row[x] * sites->earlier_light.weight, sites->most_lag_e);
    return (1 + gain * sites->gain_step) * (light * sites->light.weight + lag) +
           dark * sites->dark_step_e;
}

IN_LINE void add_rows_of_sites(float *out, const float *from, const PhotositeRow *given,
                               int32_t rows, bool lags, int32_t count)
{
    const PhotositeRow first = given[0];
    const PhotositeRow second = given[rows - 1];
    INDEPENDENT_ITERATIONS
    for (int32_t x = 0; x < count; x++) {
        const float sum = from[x] + charge_of_site(&first, x, lags);
        out[x] = rows == 1 ? sum : sum + charge_of_site(&second, x, lags);
    }
}
#endif

static void add_photosites(float *out, const float *from, const PhotositeRow *sites, int32_t rows,
                           int32_t count)
{
    if (rows == 2 && sites[0].earlier_light.weight == 0 && sites[1].earlier_light.weight == 0) {
        add_rows_of_sites(out, from, sites, 2, false, count);
        return;
    }
    for (int32_t i = 0; i < rows; i++, from = out) {
        if (sites[i].earlier_light.weight == 0)
            add_rows_of_sites(out, from, sites + i, 1, false, count);
        else
            add_rows_of_sites(out, from, sites + i, 1, true, count);
    }
}

const SensorKernels KERNEL_TABLE(sensor_kernels) = {
    .weigh_rows = weigh_rows,
    .add_row = add_row,
    .filter_colour = filter_colour,
    .composite = composite,
    .draw_normals = draw_normals,
    .add_photosites = add_photosites,
};
