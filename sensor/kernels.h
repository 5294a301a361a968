/* The sensor's work on whole rows. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "sensor/noise.h"
#include "support/instruction_set.h"

typedef struct {
    const float *row;
    float weight;
} WeightedRow;

/* One row of photosites being read out. Light times its weight is in electrons. */
typedef struct {
    WeightedRow light;
    WeightedRow earlier_light; /* that of the readout before, which lags into this one */
    float most_lag_e;
    const int8_t *gain_pattern;
    float gain_step;
    const uint8_t *dark_pattern;
    float dark_step_e;
} Photosites;

/* Something before the still picture: its colour comes, and what it hides goes. */
typedef struct {
    const float *colour[3];
    const float *response[3];
    float gain;
    const float *hiding, *behind;
} Overlay;

typedef struct {
    bool shot_noise;
    float saturation_e;
    float read_noise_codes;
    float codes_per_e;
    float pedestal;
    float top_code;
    int32_t shift_left;
} Conversion;

/* From 8-bit Y'CbCr to linear light. */
typedef struct {
    float luma_gain, luma_offset;
    float red_per_cr, green_per_cb, green_per_cr, blue_per_cb;
    /* The transfer function: a line up to the knee, and then a polynomial, lowest power first. */
    float knee, slope;
    float curve[5];
} Decoding;

typedef struct {
    const uint8_t *luma, *cb, *cr; /* chroma is half as wide */
    float weight;
    float highlight_boost;
} VideoRow;

/* The boost fades in from 0.85 to full white, in a pixel's darkest channel. */
static inline float highlight_factor(float red, float green, float blue, float boost)
{
    const float clipped = within((lesser(lesser(red, green), blue) - 0.85F) * (1 / 0.15F), 0, 1);
    return 1 + (boost - 1) * clipped * clipped * clipped;
}

enum { FETCHED_ROWS = 2 };

/* Rows that a later line will need. The noise takes long and touches little memory, so they can
 * come into the cache meanwhile. Nothing is read through these, and a wrong guess costs only time.
 */
typedef struct {
    const float *floats[FETCHED_ROWS];
    const uint8_t *bytes[FETCHED_ROWS];
} Fetch;

typedef struct {
    NoiseKey key;
    uint32_t first_place;
    Fetch fetch;
} LineNoise;

typedef struct {
    /* out = base + the sum of the rows. */
    void (*weigh_rows)(float *out, float base, const WeightedRow *rows, int32_t row_count,
                       int32_t count);
    void (*add_row)(float *out, WeightedRow row, int32_t count);
    /* out = gain * (the dot product of colour and response, if it is above zero). Returns the
     * highest. */
    float (*filter_colour)(float *out, const float *const colour[3], const float *const response[3],
                           float gain, int32_t count);

    void (*lay_over)(float *out, const Overlay *overlay, int32_t count);
    /* `count` is a multiple of 16. */
    void (*add_video_row)(float *const sums[3], const VideoRow *row, const Decoding *decoding,
                          int32_t count);
    void (*draw_normals)(float *out, NoiseKey key, int32_t count);

    /* out = from + one or two rows of photosites. `count` is a multiple of 16, and `from` may be
     * `out`. */
    void (*add_photosites)(float *out, const float *from, const Photosites *sites, int32_t rows,
                           int32_t count);
    /* From mean charge to codes: shot noise, saturation, read noise and the ADC. */
    void (*digitise)(uint16_t *codes, const float *mean_e, const Conversion *conversion,
                     const LineNoise *line, int32_t count);
} SensorKernels;

DECLARE_KERNEL_TABLES(SensorKernels, sensor_kernels);

static inline const SensorKernels *sensor_kernels(InstructionSet set)
{
    static const SensorKernels *const TABLES[] = {KERNEL_TABLES(sensor_kernels)};
    return TABLES[set];
}
