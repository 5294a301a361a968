#include "sensor/kernels.h"

#include "sensor/afe/poisson.h"

#ifdef __AVX2__
#include "sensor/afe/digitise_x86.h"
#include "sensor/x86/photosites.h"
#endif

enum { DIGITISED_BLOCK = 64, DECODED_BLOCK = 512 };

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
        out[x] = gain * greater(colour[0][x] * response[0][x] + colour[1][x] * response[1][x] +
                                    colour[2][x] * response[2][x],
                                0);
        peak = greater(peak, out[x]);
    }
    return peak;
}

static void lay_over(float *restrict out, const Overlay *given, int32_t count)
{
    const Overlay over = *given;
    for (int32_t x = 0; x < count; x++)
        out[x] += over.gain * greater(over.colour[0][x] * over.response[0][x] +
                                          over.colour[1][x] * over.response[1][x] +
                                          over.colour[2][x] * over.response[2][x],
                                      0) -
                  over.hiding[x] * over.behind[x];
}

IN_LINE float light_of(float signal, const Decoding *decoding)
{
    const float x = within(signal, 0, 1);
    const float square = x * x;
    const float *c = decoding->curve;
    const float curve = (c[0] + c[1] * x) + square * ((c[2] + c[3] * x) + square * c[4]);
    return x < decoding->knee ? x * decoding->slope : curve;
}

static void decode(float signals[3][DECODED_BLOCK], const VideoRow *row, const Decoding *given,
                   int32_t first, int32_t count)
{
    const Decoding to = *given;
    const uint8_t *luma = row->luma + first;
    const uint8_t *cb = row->cb + first / 2;
    const uint8_t *cr = row->cr + first / 2;
    uint32_t chroma[DECODED_BLOCK];
    for (ptrdiff_t i = 0; 2 * i < count; i++)
        chroma[2 * i] = chroma[2 * i + 1] = cb[i] | (uint32_t)cr[i] << 8;
    INDEPENDENT_ITERATIONS
    for (int32_t x = 0; x < count; x++) {
        const float y = (float)luma[x] * to.luma_gain + to.luma_offset;
        const float u = (float)((int32_t)(chroma[x] & 0xFF) - 128);
        const float v = (float)((int32_t)(chroma[x] >> 8) - 128);
        signals[0][x] = y + v * to.red_per_cr;
        signals[1][x] = y + (u * to.green_per_cb + v * to.green_per_cr);
        signals[2][x] = y + u * to.blue_per_cb;
    }
}

static void add_video_row(float *const sums[3], const VideoRow *given_row, const Decoding *given,
                          int32_t count)
{
    const VideoRow row = *given_row;
    const Decoding decoding = *given;
    for (int32_t first = 0; first < count; first += DECODED_BLOCK) {
        const int32_t length = count - first < DECODED_BLOCK ? count - first : DECODED_BLOCK;
        _Alignas(64) float rgb[3][DECODED_BLOCK];
        decode(rgb, &row, &decoding, first, length);
        float *const out[3] = {sums[0] + first, sums[1] + first, sums[2] + first};
        for (int32_t i = 0; row.highlight_boost <= 1 && i < 3; i++) {
            for (int32_t x = 0; x < length; x++)
                out[i][x] += row.weight * light_of(rgb[i][x], &decoding);
        }
        if (row.highlight_boost <= 1)
            continue;
        INDEPENDENT_ITERATIONS
        for (int32_t x = 0; x < length; x++) {
            const float red = light_of(rgb[0][x], &decoding);
            const float green = light_of(rgb[1][x], &decoding);
            const float blue = light_of(rgb[2][x], &decoding);
            const float share =
                row.weight * highlight_factor(red, green, blue, row.highlight_boost);
            out[0][x] += share * red;
            out[1][x] += share * green;
            out[2][x] += share * blue;
        }
    }
}

static void draw_normals(float *restrict out, NoiseKey key, int32_t count)
{
    for (int32_t x = 0; x < count; x++)
        out[x] = noise_normal(noise_bits(key, (uint32_t)x), 1);
}

#ifndef __AVX2__
IN_LINE float charge_of_site(const Photosites *sites, int32_t x, bool lags)
{
    const float gain = (float)sites->gain_pattern[x];
    const float dark = (float)sites->dark_pattern[x];
    const float light = sites->light.row[x];
    if (!lags)
        return light * (gain * (sites->gain_step * sites->light.weight) + sites->light.weight) +
               dark * sites->dark_step_e;
    const float lag =
        lesser(sites->earlier_light.row[x] * sites->earlier_light.weight, sites->most_lag_e);
    return (1 + gain * sites->gain_step) * (light * sites->light.weight + lag) +
           dark * sites->dark_step_e;
}

IN_LINE void add_rows_of_sites(float *out, const float *from, const Photosites *given, int32_t rows,
                               bool lags, int32_t count)
{
    const Photosites first = given[0];
    const Photosites second = given[rows - 1];
    INDEPENDENT_ITERATIONS
    for (int32_t x = 0; x < count; x++) {
        const float sum = from[x] + charge_of_site(&first, x, lags);
        out[x] = rows == 1 ? sum : sum + charge_of_site(&second, x, lags);
    }
}
#endif

static void add_photosites(float *out, const float *from, const Photosites *sites, int32_t rows,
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

static void draw_electrons(float *restrict electrons, const float *mean_e, NoiseKey key,
                           uint32_t first_place, int32_t count)
{
    int32_t few = 0;
    for (int32_t x = 0; x < count; x++) {
        electrons[x] = poisson_of_many(greater(mean_e[x], FEW_ELECTRONS),
                                       noise_bits(key, first_place + (uint32_t)x));
        few |= -(mean_e[x] < FEW_ELECTRONS);
    }
    for (int32_t x = 0; few && x < count; x++) {
        if (mean_e[x] < FEW_ELECTRONS)
            electrons[x] =
                poisson_of_few(greater(mean_e[x], 0), noise_bits(key, first_place + (uint32_t)x));
    }
}

static void convert(uint16_t *restrict codes, const float *electrons, Conversion adc, NoiseKey key,
                    uint32_t first_place, int32_t count)
{
    for (int32_t x = 0; x < count; x++) {
        const float noise =
            noise_normal(noise_second_bits(key, first_place + (uint32_t)x), adc.read_noise_codes);
        const float code = lesser(electrons[x], adc.saturation_e) * adc.codes_per_e +
                           (noise + (adc.pedestal + 0.5F));
        codes[x] = (uint16_t)((int32_t)within(code, 0, adc.top_code) << adc.shift_left);
    }
}

static void digitise(uint16_t *codes, const float *mean_e, const Conversion *conversion,
                     const LineNoise *line, int32_t count)
{
#ifdef __AVX2__
    if (count >= PAIR) {
        digitise_x86(codes, mean_e, conversion, line, count);
        return;
    }
#endif
    for (int32_t x = 0; x < count; x += DIGITISED_BLOCK) {
        float electrons[DIGITISED_BLOCK];
        const int32_t length = count - x < DIGITISED_BLOCK ? count - x : DIGITISED_BLOCK;
        const uint32_t place = line->first_place + (uint32_t)x;
        if (conversion->shot_noise)
            draw_electrons(electrons, mean_e + x, line->key, place, length);
        convert(codes + x, conversion->shot_noise ? electrons : mean_e + x, *conversion, line->key,
                place, length);
    }
}

const SensorKernels KERNEL_TABLE(sensor_kernels) = {
    .weigh_rows = weigh_rows,
    .add_row = add_row,
    .filter_colour = filter_colour,
    .lay_over = lay_over,
    .add_video_row = add_video_row,
    .draw_normals = draw_normals,
    .add_photosites = add_photosites,
    .digitise = digitise,
};
