/* The sensor's arithmetic on whole rows. It is compiled once for each instruction set. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "sensor/noise.h"
#include "support/instruction_set.h"

typedef struct {
    const float *row;
    float weight;
} WeightedRow;

/* A row of photosites at readout. A row of photocurrent times its weight is in electrons. */
typedef struct {
    WeightedRow light;
    WeightedRow earlier_light; /* that of the readout before, which lags into this one */
    float most_lag_e;
    const int8_t *gain_pattern;
    float gain_step;
    const uint8_t *dark_pattern;
    float dark_step_e;
} PhotositeRow;

/* A sprite's row, to be composited over the still picture `behind` it. */
typedef struct {
    const float *colour[3];
    const float *response[3];
    float gain;
    const float *alpha, *behind;
    const float *red_alpha, *blue_alpha; /* NULL unless lateral colour sets them apart */
} Overlay;

typedef struct {
    /* out = base + the sum of the rows. */
    void (*weigh_rows)(float *out, float base, const WeightedRow *rows, int32_t row_count,
                       int32_t count);
    void (*add_row)(float *out, WeightedRow row, int32_t count);
    /* out = gain * max(colour . response, 0). Returns the highest value. */
    float (*filter_colour)(float *out, const float *const colour[3], const float *const response[3],
                           float gain, int32_t count);

    void (*composite)(float *out, const Overlay *overlay, int32_t count);

    void (*draw_normals)(float *out, NoiseKey key, int32_t count);

    /* out = from + one or two rows of photosites. `count` is a multiple of 16, and `from` may be
     * `out`. */
    void (*add_photosites)(float *out, const float *from, const PhotositeRow *sites, int32_t rows,
                           int32_t count);

} SensorKernels;

DECLARE_KERNEL_TABLES(SensorKernels, sensor_kernels)
