#include "sensor/kernels.h"

#include <math.h>

#if defined(__AVX2__) && !defined(__AVX512F__)
#include "sensor/noise_avx2.h"
#define HAS_NOISE_AVX2
#endif

enum { POISSON_BLOCK = 16, POISSON_MOST_STEPS = 64 };

/* Below this mean, Poisson draws are exact. */
static const float FEW_ELECTRONS = 12;
/* Far above any saturation, and within what an int32_t holds. */
static const float MOST_ELECTRONS = 1e9F;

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

static void filter_colour(float *restrict out, const float *const colour[3],
                          const float *const response[3], float gain, int32_t count)
{
    for (int32_t x = 0; x < count; x++)
        out[x] = gain * greater(colour[0][x] * response[0][x] + colour[1][x] * response[1][x] +
                                    colour[2][x] * response[2][x],
                                0);
}

static void draw_normals(float *restrict out, NoiseKey key, int32_t count)
{
#ifdef HAS_NOISE_AVX2
    draw_normals_avx2(out, key, count);
#else
    for (int32_t x = 0; x < count; x++)
        out[x] = noise_normal(noise_bits(key, (uint32_t)x));
#endif
}

static void add_photosites(float *restrict mean_e, const Photosites *photosites, int32_t count)
{
    const Photosites sites = *photosites;
    for (int32_t x = 0; x < count; x++) {
        const float gain = 1 + (float)sites.gain_pattern[x] * sites.gain_step;
        const float lag =
            lesser(sites.earlier_light.row[x] * sites.earlier_light.weight, sites.most_lag_e);
        mean_e[x] += gain * (sites.light.row[x] * sites.light.weight + lag) +
                     (float)sites.dark_pattern[x] * sites.dark_step_e;
    }
}

/* e to the -mean, for a mean up to FEW_ELECTRONS, within 1e-9. */
static inline double chance_of_none(double mean)
{
    const double x = mean * (-1.0 / 64);
    double chance = 1.0 / 720 + x * (1.0 / 5040);
    chance = 1.0 / 24 + x * (1.0 / 120 + x * chance);
    chance = 1 + x * (1 + x * (0.5 + x * (1.0 / 6 + x * chance)));
    for (int32_t i = 0; i < 6; i++)
        chance *= chance;
    return chance;
}

/* Walks up the distribution until it passes a uniform draw, for a block of places in step. */
static void draw_few_electrons(float *restrict electrons, const float *mean_e, NoiseKey key,
                               uint32_t first)
{
    double mean[POISSON_BLOCK];
    double chance[POISSON_BLOCK];
    double rest[POISSON_BLOCK];
    double drawn[POISSON_BLOCK];
    for (uint32_t x = 0; x < POISSON_BLOCK; x++) {
        mean[x] = mean_e[x] < FEW_ELECTRONS ? greater(mean_e[x], 0) : 0;
        chance[x] = chance_of_none(mean[x]);
        rest[x] = noise_uniform(noise_bits(key, first + x));
        drawn[x] = 0;
    }
    int64_t going = 1;
    for (int32_t step = 1; going && step < POISSON_MOST_STEPS; step++) {
        const double inverse_step = 1.0 / step;
        going = 0;
#pragma GCC unroll 1
        for (int32_t x = 0; x < POISSON_BLOCK; x++) {
            rest[x] -= chance[x];
            chance[x] *= mean[x] * inverse_step;
            drawn[x] += rest[x] > 0 ? 1.0 : 0.0;
            going |= rest[x] > 0;
        }
    }
    for (int32_t x = 0; x < POISSON_BLOCK; x++)
        electrons[x] = mean_e[x] < FEW_ELECTRONS ? (float)drawn[x] : electrons[x];
}

static void draw_electrons(float *restrict electrons, const float *mean_e, NoiseKey key,
                           int32_t count)
{
    draw_normals(electrons, key, count);
    /* The Poisson quantile as a series in a normal one, which gives the right skew and kurtosis. */
    for (int32_t x = 0; x < count; x++) {
        const float mean = within(mean_e[x], FEW_ELECTRONS, MOST_ELECTRONS);
        const float normal = electrons[x];
        const float skew = normal * normal * (1.0F / 6) + 1.0F / 3;
        electrons[x] = (float)(int32_t)(mean + (skew + normal * sqrtf(mean - skew * (1.0F / 6))));
    }
    for (int32_t first = 0; first < count; first += POISSON_BLOCK) {
        int32_t few = 0;
#pragma GCC unroll 1
        for (int32_t x = 0; x < POISSON_BLOCK; x++)
            few |= -(mean_e[first + x] < FEW_ELECTRONS);
        if (few)
            draw_few_electrons(electrons + first, mean_e + first, key, (uint32_t)first);
    }
}

static void digitise(uint16_t *restrict codes, const float *electrons, const float *normals,
                     const Conversion *conversion, int32_t count)
{
    const Conversion adc = *conversion;
    const float rounding_pedestal = adc.pedestal + 0.5F;
    for (int32_t x = 0; x < count; x++) {
        const float charge = lesser(electrons[x], adc.saturation_e) + adc.read_noise_e * normals[x];
        const float code = within(charge * adc.codes_per_e + rounding_pedestal, 0, adc.top_code);
        codes[x] = (uint16_t)((int32_t)code << adc.shift_left);
    }
}

const SensorKernels KERNEL_TABLE(sensor_kernels) = {
    .weigh_rows = weigh_rows,
    .add_row = add_row,
    .filter_colour = filter_colour,
    .draw_normals = draw_normals,
    .add_photosites = add_photosites,
    .draw_electrons = draw_electrons,
    .digitise = digitise,
};
