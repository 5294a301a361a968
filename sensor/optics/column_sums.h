/* Running sums, down each column, of the current that leaks into the vertical register. Smear needs
 * totals over long runs of stages, and with these each total is one subtraction:
 *
 *     stage       0   1   2   3
 *     leakage     2   9   1   3
 *     sums      0   2  11  12  15      stages 1 and 2 together: 12 - 2 = 10 */
#pragma once

#include <stdbool.h>

#include "support/rows.h"
#include "support/simd.h"

/* How much of a photosite's current gets into the stage beside it. */
typedef struct {
    float smear;            /* this share of all of it */
    float blooming_current; /* and a share of whatever exceeds this */
} Leakage;

/* The sums for flickering light. Stage s is weighted by the cosine or the sine of turns_per_step
 * * (s / step), and row s adds up the stages s - step, s - 2 * step and so on. */
typedef struct {
    int32_t step;
    double turns_per_step;
    float *cosines;
    float *sines;
    bool used;
} WaveSums;

typedef struct {
    const float *currents;
    int32_t stages, stage_rows;
    int32_t stride;
    bool up_to_date; /* cleared by whoever changes `currents` */
    Leakage leakage;
    float *sums; /* row s sums the stages before s */
    GPtrArray *waves;
} ColumnSums;

static inline float leakage_current(Leakage leakage, float rate)
{
    const float spilled_share = 0.05F; /* assumed */
    return leakage.smear * rate + spilled_share * simd_max(rate - leakage.blooming_current, 0);
}

/* `currents` has two rows for each stage, and must outlive the sums. */
void column_sums_init(ColumnSums *sums, const float *currents, int32_t stages, int32_t stage_rows,
                      int32_t stride);
void column_sums_clear(ColumnSums *sums);

/* Call once before each render. It frees the waves that the last one did not use. */
void column_sums_update(ColumnSums *sums, Leakage leakage);

const WaveSums *column_sums_wave(ColumnSums *sums, int32_t step, double turns_per_step);
