/* Running sums, down each column, of the charge rate that the vertical register's stages collect.
 * The difference of two rows gives a whole stretch of stages, which keeps smear's cost linear. */
#pragma once

#include <stdbool.h>

#include "support/instruction_set.h"
#include "support/rows.h"

/* What gets from a photosite into the stage beside it. */
typedef struct {
    float smear;            /* a share of its whole rate */
    float blooming_current; /* a share of what is above this spills over too */
} Leakage;

/* The same sums, with each stage weighted by a wave that advances every `step` stages. Row s sums
 * the stages s - step, s - 2 * step and so on. */
typedef struct {
    int32_t step;
    double turns_per_step;
    float *cosines;
    float *sines;
    bool used;
} WaveSums;

typedef struct {
    const float *currents;
    int32_t stages;
    int32_t stride;
    bool up_to_date; /* cleared by whoever changes `currents` */
    Leakage leakage;
    float *sums; /* row s sums the stages before s */
    GPtrArray *waves;
} ColumnSums;

static inline float leakage_current(Leakage leakage, float rate)
{
    const float spilled_share = 0.05F; /* assumed */
    return leakage.smear * rate + spilled_share * greater(rate - leakage.blooming_current, 0);
}

/* `rates` has two rows for each stage, and outlives the sums. */
void column_sums_init(ColumnSums *sums, const float *currents, int32_t stages, int32_t stride);
void column_sums_clear(ColumnSums *sums);

/* Call once before each render. It frees the waves that the last one did not use. */
void column_sums_update(ColumnSums *sums, Leakage leakage);

const WaveSums *column_sums_wave(ColumnSums *sums, int32_t step, double turns_per_step);
