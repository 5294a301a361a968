/* The fixed patterns that a seed gives one individual sensor. */
#pragma once

#include "sensor/conditions.h"
#include "sensor/kernels.h"
#include "support/workers.h"

/* The patterns' units: steps of the gain pattern in one sigma, and the dark pattern's mean. */
enum { GAIN_STEPS_PER_SIGMA = 24, DARK_STEPS = 64 };

typedef struct {
    int32_t x, row;
    float dark_factor; /* a hot pixel's dark current, in typical photosites; 0 for a dead pixel */
} Defect;

typedef struct {
    int32_t stride;
    int8_t *gain_pattern;
    uint8_t *dark_pattern;
    GArray *defects;             /* in order of rows */
    const Defect **first_defect; /* of each row, and of the row after the last */
} FixedPattern;

void fixed_pattern_init(FixedPattern *fixed_pattern, const Conditions *conditions,
                        const SensorKernels *kernels, Workers *workers);
void fixed_pattern_clear(FixedPattern *fixed_pattern);

/* A higher rate adds defects to those of a lower one. */
GArray *fixed_pattern_defects(const SensorPart *part, uint32_t seed, double defects_per_million);

/* -1 to 1 over the effective pixels, and beyond that in optical black. */
double fixed_pattern_across(const SensorPart *part, int32_t x);
double fixed_pattern_down(const SensorPart *part, int32_t row);
