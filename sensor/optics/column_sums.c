#include "sensor/optics/column_sums.h"

#include "support/portable_math.h"

static void free_wave(gpointer data)
{
    WaveSums *wave = data;
    g_aligned_free(wave->cosines);
    g_aligned_free(wave->sines);
    g_free(wave);
}

void column_sums_init(ColumnSums *sums, const float *currents, int32_t stages, int32_t stage_rows,
                      int32_t stride)
{
    *sums = (ColumnSums){.currents = currents,
                         .stages = stages,
                         .stage_rows = stage_rows,
                         .stride = stride,
                         .waves = g_ptr_array_new_with_free_func(free_wave)};
}

void column_sums_clear(ColumnSums *sums)
{
    g_clear_pointer(&sums->sums, g_aligned_free);
    g_clear_pointer(&sums->waves, g_ptr_array_unref);
}

/* Totals are kept as doubles, so that rounding does not pile up down the column. */
static void accumulate(const ColumnSums *sums, int32_t stage, double weight,
                       double *restrict totals, float *restrict out)
{
    const Leakage leakage = sums->leakage;
    const float *upper = ROW(sums->currents, sums->stage_rows * stage, sums->stride);
    const float *lower = ROW(upper, sums->stage_rows - 1, sums->stride);
    /* A stage with one row counts it twice, at half the weight. */
    weight *= sums->stage_rows / 2.0;
    for (int32_t x = 0; x < sums->stride; x++) {
        totals[x] +=
            weight * (leakage_current(leakage, upper[x]) + leakage_current(leakage, lower[x]));
        out[x] = (float)totals[x];
    }
}

static void drop_unused_waves(ColumnSums *sums)
{
    for (guint i = sums->waves->len; i-- > 0;) {
        WaveSums *wave = g_ptr_array_index(sums->waves, i);
        if (wave->used)
            wave->used = false;
        else
            g_ptr_array_remove_index(sums->waves, i);
    }
}

void column_sums_update(ColumnSums *sums, Leakage leakage)
{
    drop_unused_waves(sums);
    if (sums->up_to_date && sums->leakage.smear == leakage.smear &&
        sums->leakage.blooming_current == leakage.blooming_current)
        return;

    sums->up_to_date = true;
    sums->leakage = leakage;
    g_ptr_array_set_size(sums->waves, 0);
    if (!sums->sums)
        sums->sums = rows_new(sums->stages + 1, sums->stride);
    g_autofree double *totals = g_new0(double, sums->stride);
    for (int32_t stage = 0; stage < sums->stages; stage++)
        accumulate(sums, stage, 1, totals, ROW(sums->sums, stage + 1, sums->stride));
}

static float *sum_wave(const ColumnSums *sums, int32_t step, double turns_per_step,
                       double (*wave)(double turns))
{
    float *out = rows_new(sums->stages + step, sums->stride);
    g_autofree double *totals = g_new0(double, (gsize)step *(gsize)sums->stride);
    for (int32_t stage = 0; stage < sums->stages; stage++) {
        const int32_t steps = stage / step;
        accumulate(sums, stage, wave(turns_per_step * steps),
                   ROW(totals, stage % step, sums->stride), ROW(out, stage + step, sums->stride));
    }
    return out;
}

const WaveSums *column_sums_wave(ColumnSums *sums, int32_t step, double turns_per_step)
{
    for (guint i = 0; i < sums->waves->len; i++) {
        WaveSums *wave = g_ptr_array_index(sums->waves, i);
        if (wave->step == step && wave->turns_per_step == turns_per_step) {
            wave->used = true;
            return wave;
        }
    }
    WaveSums *wave = g_new(WaveSums, 1);
    *wave = (WaveSums){step, turns_per_step, sum_wave(sums, step, turns_per_step, portable_cos),
                       sum_wave(sums, step, turns_per_step, portable_sin), true};
    g_ptr_array_add(sums->waves, wave);
    return wave;
}
