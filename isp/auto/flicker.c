#include "isp/auto/flicker.h"

#include <string.h>

#include "support/colour.h"
#include "support/portable_math.h"

#define NS_PER_SECOND INT64_C(1000000000)

enum { LEAST_FRAMES = 6 };
/* These are rms shares of the mean level. Steady light scatters by less than the first, and flicker
 * swings by more than the second. Locked flicker shows only as the speed changes, and then so does
 * smear. So it must swing by more than the third, and fit to within the first. */
static const double STEADY_SCATTER = 0.01, LEAST_SWING = 0.02, LEAST_LOCKED_SWING = 0.08;
/* The share of the swing that a fit may leave. */
static const double MOST_UNEXPLAINED = 0.125;
/* Light cannot swing by more than its mean. The rest allows for the fit's error. */
static const double MOST_DEPTH = 1.25;

/* The means of the flicker's cosine and sine over a frame's exposures. */
static Vector3 mean_wave(int32_t mains_hz, const FrameTiming *timing)
{
    const double turns = 2 * mains_hz * fmax(timing->exposure_ns, 1) / NS_PER_SECOND;
    const double kept = portable_sin(turns / 2) / (PI * turns) / timing->fields;
    Vector3 sum = {{0}};
    for (int32_t i = 0; i < timing->fields; i++) {
        const double middle =
            2 * mains_hz * (double)(timing->ends_ns[i] % NS_PER_SECOND) / NS_PER_SECOND - turns / 2;
        sum = vector_add(sum, (Vector3){{portable_cos(middle), portable_sin(middle)}});
    }
    return vector_scale(sum, kept);
}

double flicker_factor(const FlickerModel *model, const FrameTiming *timing)
{
    if (!model->mains_hz)
        return 1;
    const Vector3 wave = mean_wave(model->mains_hz, timing);
    return fmax(1 + model->cosine * wave.v[0] + model->sine * wave.v[1], 0.01);
}

bool flicker_is_locked(int32_t mains_hz, int64_t frame_ns)
{
    const double turns = 2 * mains_hz * (double)frame_ns / NS_PER_SECOND;
    return fabs(turns - round(turns)) < 0.03;
}

/* The rms change of the levels, once the model is taken out of them, as a share of their mean. */
static double residual_of(const Flicker *flicker, const FlickerModel *model)
{
    double products = 0;
    double squares = 0;
    double mean = 0;
    double factors[FLICKER_HISTORY];
    for (int32_t i = 0; i < flicker->count; i++) {
        factors[i] = flicker_factor(model, &flicker->timings[i]);
        products += factors[i] * flicker->levels[i];
        squares += factors[i] * factors[i];
        mean += flicker->levels[i] / flicker->count;
    }
    double sum = 0;
    for (int32_t i = 0; i < flicker->count; i++) {
        const double error = flicker->levels[i] - factors[i] * products / squares;
        sum += error * error;
    }
    return sqrt(sum / flicker->count) / mean;
}

/* By least squares. It gives steady light if the best fit is one that no lamp could give. */
static FlickerModel fit(const Flicker *flicker, int32_t mains_hz)
{
    Vector3 waves[FLICKER_HISTORY];
    Vector3 mean = {{0}};
    double level = 0;
    for (int32_t i = 0; i < flicker->count; i++) {
        waves[i] = mean_wave(mains_hz, &flicker->timings[i]);
        mean = vector_add(mean, vector_scale(waves[i], 1.0 / flicker->count));
        level += flicker->levels[i] / flicker->count;
    }
    Vector3 sums = {{0}};
    for (int32_t i = 0; i < flicker->count; i++) {
        waves[i] = vector_add(waves[i], vector_scale(mean, -1));
        sums = vector_add(sums, vector_scale(waves[i], flicker->levels[i] - level));
    }
    const Vector3 swing = matrix_apply(matrix_damped_inverse_gram(waves, flicker->count), sums);
    const double steady = level - vector_dot(swing, mean);
    if (!(sqrt(vector_dot(swing, swing)) < MOST_DEPTH * steady))
        return (FlickerModel){0};
    return (FlickerModel){mains_hz, swing.v[0] / steady, swing.v[1] / steady};
}

static void update_model(Flicker *flicker)
{
    const double swing = residual_of(flicker, &(FlickerModel){0});
    if (swing < STEADY_SCATTER && residual_of(flicker, &flicker->model) > 3 * STEADY_SCATTER)
        flicker->model = (FlickerModel){0};

    const int64_t frame_ns = flicker->timings[0].ends_ns[0] - flicker->timings[1].ends_ns[0];
    double best = swing * MOST_UNEXPLAINED;
    for (int32_t mains_hz = 50; swing > LEAST_SWING && mains_hz <= 60; mains_hz += 10) {
        const FlickerModel model = fit(flicker, mains_hz);
        const double residual = residual_of(flicker, &model);
        const bool is_shown = !flicker_is_locked(mains_hz, frame_ns) ||
                              (residual < STEADY_SCATTER &&
                               (swing > LEAST_LOCKED_SWING || mains_hz == flicker->model.mains_hz));
        if (is_shown && residual < best) {
            best = residual;
            flicker->model = model;
        }
    }
}

void flicker_observe(Flicker *flicker, const FrameTiming *timing, double level)
{
    memmove(flicker->timings + 1, flicker->timings, (FLICKER_HISTORY - 1) * sizeof *timing);
    memmove(flicker->levels + 1, flicker->levels, (FLICKER_HISTORY - 1) * sizeof level);
    flicker->timings[0] = *timing;
    flicker->levels[0] = level;
    flicker->count = level > 0 ? MIN(flicker->count + 1, FLICKER_HISTORY) : 0;
    if (flicker->count >= LEAST_FRAMES)
        update_model(flicker);
}
