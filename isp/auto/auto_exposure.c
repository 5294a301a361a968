#include "isp/auto/auto_exposure.h"

#include <stdlib.h>
#include <string.h>

#include "support/portable_math.h"

static const double MIDDLE_GREY = 0.18;
static const double DB_PER_STOP = 6.020599913279624;
static const FollowerTuning TUNING_STOPS = {.dead_band = 0.075, .rate = 0.8};
/* The shutter moves in whole lines. A speed this near needs no gain to make up the rest. */
static const double SHUTTER_SLACK = 1.015;
/* While the lens moves, only a larger change than this is taken for one of the light. */
static const double MOST_BLUR_STOPS = 1.5;
/* A frame that shows nothing at all is taken to be 8 stops too dark. */
static const double LEAST_BRIGHTNESS = 1.0 / 256;

typedef struct {
    const ExposureLimits *limits;
    const FlickerModel *model;
    FrameTiming timing; /* of the last frame */
} Shutter;

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The mean of the zones between the quartiles, which neither a lamp nor a moving thing sways much.
 * 0 if some of those clip, or if they are too dark to be measured well. */
static double middle_level(const Statistics *statistics, double white_level)
{
    double levels[ZONES];
    for (int32_t zone = 0; zone < ZONES; zone++)
        levels[zone] =
            statistics->clipped[zone] > MOST_CLIPPED_SHARE ? INFINITY : statistics->levels[zone];
    qsort(levels, ZONES, sizeof *levels, compare_doubles);
    double sum = 0;
    for (int32_t i = ZONES / 4; i < ZONES * 3 / 4; i++)
        sum += levels[i] * 2 / ZONES;
    return isfinite(sum) && sum > white_level / 1000 ? sum : 0;
}

/* The exposure in steady light that coming frames of this exposure will be worth. Flicker that is
 * locked to the frames meets each alike. Any other averages out. */
static double steady_ns(const Shutter *shutter, double exposure_ns)
{
    FrameTiming timing = shutter->timing;
    timing.exposure_ns = exposure_ns;
    const bool locked = flicker_is_locked(shutter->model->mains_hz, shutter->limits->frame_ns);
    return exposure_ns * (locked ? flicker_factor(shutter->model, &timing) : 1);
}

/* The longest exposure of the chip's that is worth no more than this, or else its shortest. */
static double longest_within(const Shutter *shutter, double most_ns)
{
    const ExposureLimits *limits = shutter->limits;
    double low = 1;
    double high = limits->longest_ns;
    if (steady_ns(shutter, high) <= most_ns)
        return high;
    while (high - low > 1000) {
        const double middle = (low + high) / 2;
        const bool fits = steady_ns(shutter, limits->nearest_ns(limits->chip, middle)) <= most_ns;
        *(fits ? &low : &high) = middle;
    }
    return limits->nearest_ns(limits->chip, low);
}

/* A whole number of the flicker's periods, or 0 if even one would be too much. */
static double flicker_free_ns(const Shutter *shutter, double most_ns)
{
    const ExposureLimits *limits = shutter->limits;
    const double per_ns = 2 * shutter->model->mains_hz / 1e9;
    const double periods = floor(fmin(most_ns, limits->longest_ns * SHUTTER_SLACK) * per_ns);
    return periods > 0
               ? limits->nearest_ns(limits->chip, fmin(periods / per_ns, limits->longest_ns))
               : 0;
}

/* Shares an exposure at 0 dB between the shutter and the gain. */
static void divide(AutoExposure *loop, const Shutter *shutter, double total_ns)
{
    const double free_ns = flicker_free_ns(shutter, total_ns * SHUTTER_SLACK);
    loop->exposure_ns = free_ns > 0 ? free_ns : longest_within(shutter, total_ns * SHUTTER_SLACK);
    const double rest = total_ns / steady_ns(shutter, loop->exposure_ns);
    const double gain_db = rest > SHUTTER_SLACK ? DB_PER_STOP * portable_log2(rest) : 0;
    loop->gain_db = fmin(round(gain_db * 100) / 100, shutter->limits->most_gain_db);
}

static FrameTiming timing_of(const CcdtgFacts *facts)
{
    FrameTiming timing = {.fields = facts->fields};
    for (int32_t i = 0; i < facts->fields; i++) {
        const CcdtgFieldFacts *field = &facts->field[i];
        timing.ends_ns[i] = field->exposure_start_ns + (int64_t)field->exposure_ns;
        timing.exposure_ns += (double)field->exposure_ns / facts->fields;
    }
    return timing;
}

/* The exposure at 0 dB that would be right. Where the speed is too fast to cure flicker, one frame
 * says little about the others, so a few are taken together. */
static double meter(AutoExposure *loop, const Statistics *statistics, const Shutter *shutter,
                    double total_ns)
{
    const ExposureLimits *limits = shutter->limits;
    memmove(loop->readings + 1, loop->readings, (BEAT_FRAMES - 1) * sizeof *loop->readings);
    loop->readings[0].total_ns = total_ns * flicker_factor(shutter->model, &shutter->timing);
    loop->readings[0].brightness = 0;
    for (int32_t zone = 0; zone < ZONES; zone++)
        loop->readings[0].brightness +=
            statistics->levels[zone] / ZONES / limits->white_level / MIDDLE_GREY;

    const bool flickers =
        shutter->model->mains_hz &&
        !flicker_is_locked(shutter->model->mains_hz, limits->frame_ns) &&
        flicker_free_ns(shutter, shutter->timing.exposure_ns * SHUTTER_SLACK) == 0;
    if (!flickers)
        memset(loop->readings + 1, 0, (BEAT_FRAMES - 1) * sizeof *loop->readings);
    double sum_ns = 0;
    double brightness = 0;
    for (int32_t i = 0; i < BEAT_FRAMES; i++) {
        sum_ns += loop->readings[i].total_ns;
        brightness += loop->readings[i].brightness;
    }
    return sum_ns / fmax(brightness, LEAST_BRIGHTNESS);
}

static void follow(AutoExposure *loop, const Statistics *statistics, const CcdtgFacts *facts,
                   const Shutter *shutter, double bias_stops)
{
    const ExposureLimits *limits = shutter->limits;
    const double total_ns =
        shutter->timing.exposure_ns * portable_exp2(facts->gain_db / DB_PER_STOP);
    const int32_t mains_hz = loop->flicker.model.mains_hz;
    flicker_observe(&loop->flicker, &shutter->timing,
                    middle_level(statistics, limits->white_level) / total_ns);
    if (loop->flicker.model.mains_hz != mains_hz)
        loop->follower = (Follower){0};

    const double goal = portable_log2(meter(loop, statistics, shutter, total_ns)) + bias_stops;
    const double least = portable_log2(steady_ns(shutter, limits->nearest_ns(limits->chip, 1)));
    const double most = portable_log2(limits->longest_ns) + limits->most_gain_db / DB_PER_STOP;
    const double present =
        portable_log2(steady_ns(shutter, loop->exposure_ns)) + loop->gain_db / DB_PER_STOP;
    if (limits->is_focusing && !loop->follower.moving && fabs(goal - present) < MOST_BLUR_STOPS)
        return;
    const double next =
        follower_step(&loop->follower, &TUNING_STOPS, present, CLAMP(goal, least, most));
    /* The first frame may be bright enough by a gain that the shutter could replace. */
    if (next != present || loop->follower.count == 1)
        divide(loop, shutter, portable_exp2(next));
}

bool auto_exposure_step(AutoExposure *loop, const Statistics *statistics, const CcdtgFacts *facts,
                        const ExposureLimits *limits, double bias_stops)
{
    const double exposure_ns = loop->exposure_ns;
    const double gain_db = loop->gain_db;
    const Shutter shutter = {limits, &loop->flicker.model, timing_of(facts)};
    loop->exposure_ns = fmin(exposure_ns, limits->longest_ns);
    if (facts->field[0].valid && facts->field[facts->fields - 1].valid &&
        shutter.timing.exposure_ns > 0)
        follow(loop, statistics, facts, &shutter, bias_stops);
    loop->frames_at_rest = loop->follower.moving ? 0 : MIN(loop->frames_at_rest + 1, 2);
    return loop->exposure_ns != exposure_ns || loop->gain_db != gain_db;
}
