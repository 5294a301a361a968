/* What sets one individual sensor apart, drawn from the seed: each photosite's gain (PRNU) and
 * dark current, and the hot and dead pixels. */
#pragma once

#include "sensor/conditions.h"
#include "sensor/kernels.h"
#include "support/workers.h"

/* The patterns are bytes, in which one sigma of gain is 24 and the mean dark current is 64. */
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
    const Defect **first_defect; /* row r has those from [r] up to [r + 1] */
} FixedPattern;

void fixed_pattern_init(FixedPattern *fixed_pattern, const Conditions *conditions,
                        const SensorKernels *kernels, Workers *workers);
void fixed_pattern_clear(FixedPattern *fixed_pattern);

/* An array of Defect. A higher rate gives those of a lower one, and more. */
GArray *fixed_pattern_defects(const Conditions *conditions);

/* A position in the picture: -1 to 1 over the effective pixels, and further in optical black. */
double fixed_pattern_across(const SensorPart *part, int32_t x);
double fixed_pattern_down(const SensorPart *part, int32_t row);
