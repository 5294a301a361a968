/* The sensor's work on whole rows. */
#pragma once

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

typedef struct {
    float saturation_e;
    float read_noise_e;
    float codes_per_e;
    float pedestal;
    float top_code;
    int32_t shift_left;
} Conversion;

typedef struct {
    /* out = base + the sum of the rows. */
    void (*weigh_rows)(float *out, float base, const WeightedRow *rows, int32_t row_count,
                       int32_t count);
    void (*add_row)(float *out, WeightedRow row, int32_t count);
    /* out = gain * (the dot product of colour and response, if it is above zero). */
    void (*filter_colour)(float *out, const float *const colour[3], const float *const response[3],
                          float gain, int32_t count);
    /* `count` is a multiple of 16. */
    void (*draw_normals)(float *out, NoiseKey key, int32_t count);

    void (*add_photosites)(float *mean_e, const Photosites *photosites, int32_t count);
    /* Poisson draws. `count` is a multiple of 16. */
    void (*draw_electrons)(float *electrons, const float *mean_e, NoiseKey key, int32_t count);
    /* Saturation, read noise and the ADC. */
    void (*digitise)(uint16_t *codes, const float *electrons, const float *normals,
                     const Conversion *conversion, int32_t count);
} SensorKernels;

DECLARE_KERNEL_TABLES(SensorKernels, sensor_kernels);

static inline const SensorKernels *sensor_kernels(InstructionSet set)
{
    static const SensorKernels *const TABLES[] = {KERNEL_TABLES(sensor_kernels)};
    return TABLES[set];
}
