#include "scene/light.h"

#include <math.h>

#include "support/portable_math.h"

/* More changes than the longest exposure and its lag can span at one change a frame. */
enum { REMEMBERED_CHANGES = 4096 };
/* Longer than the longest exposure, its lag and the time for which it is held, together. */
static const double REMEMBERED_FLASHES_S = 600;

typedef struct {
    Ticks start;
    LightState state;
    double level;
} Step;

typedef struct {
    Ticks time;
    double luminance_seconds;
} Flash;

static Step *step_at(const Light *light, guint index)
{
    return &g_array_index(light->steps, Step, index);
}

/* The index of the step in force at `time`. Questions are nearly always about the recent past. */
static guint find_step(const Light *light, Ticks time)
{
    guint index = light->steps->len - 1;
    while (index > 0 && step_at(light, index)->start > time)
        index--;
    return index;
}

static Window part_in_step(const Light *light, guint index, Window window)
{
    if (index > 0)
        window.start = MAX(window.start, step_at(light, index)->start);
    if (index + 1 < light->steps->len)
        window.end = MIN(window.end, step_at(light, index + 1)->start);
    return window;
}

static bool step_reaches(const Light *light, guint index, Window window)
{
    return index < light->steps->len && (index == 0 || step_at(light, index)->start < window.end);
}

double light_level(LightState state)
{
    const double aperture = STANDARD_F_NUMBER / state.f_number;
    return state.blocked ? 0 : state.luminance / STANDARD_LUMINANCE * aperture * aperture;
}

void light_init(Light *light, Timebase timebase, LightState state)
{
    *light = (Light){
        .timebase = timebase,
        .flicker_depth = 1,
        .steps = g_array_new(FALSE, FALSE, sizeof(Step)),
        .flashes = g_array_new(FALSE, FALSE, sizeof(Flash)),
    };
    const Step always = {INT64_MIN, state, light_level(state)};
    g_array_append_val(light->steps, always);
}

void light_clear(Light *light)
{
    g_clear_pointer(&light->steps, g_array_unref);
    g_clear_pointer(&light->flashes, g_array_unref);
}

LightState light_latest_state(const Light *light)
{
    return step_at(light, light->steps->len - 1)->state;
}

void light_change(Light *light, Ticks time, LightState state)
{
    const Step latest = *step_at(light, light->steps->len - 1);
    if (latest.state.luminance == state.luminance && latest.state.f_number == state.f_number &&
        latest.state.blocked == state.blocked)
        return;
    const Step step = {MAX(time, latest.start), state, light_level(state)};
    g_array_append_val(light->steps, step);
    if (light->steps->len > 2 * REMEMBERED_CHANGES)
        g_array_remove_range(light->steps, 0, REMEMBERED_CHANGES);
}

void light_flash(Light *light, Ticks time, double luminance_seconds)
{
    guint place = light->flashes->len;
    while (place > 0 && g_array_index(light->flashes, Flash, place - 1).time > time)
        place--;
    const Flash flash = {time, luminance_seconds};
    g_array_insert_val(light->flashes, place, flash);
}

void light_forget_old_flashes(Light *light, Ticks now)
{
    guint old = 0;
    while (old < light->flashes->len &&
           clock_duration_s(light->timebase.rate,
                            now - g_array_index(light->flashes, Flash, old).time) >
               REMEMBERED_FLASHES_S)
        old++;
    g_array_remove_range(light->flashes, 0, old);
}

static double flash_exposure(const Light *light, Window window)
{
    double exposure = 0;
    for (guint i = light->flashes->len; i-- > 0;) {
        const Flash flash = g_array_index(light->flashes, Flash, i);
        if (flash.time < window.start)
            break;
        if (flash.time < window.end) {
            LightState state = step_at(light, find_step(light, flash.time))->state;
            state.luminance = flash.luminance_seconds;
            exposure += light_level(state);
        }
    }
    return exposure;
}

Ticks light_steady_until(const Light *light, Ticks time)
{
    const guint next = find_step(light, time) + 1;
    Ticks until = next < light->steps->len ? step_at(light, next)->start : INT64_MAX;
    for (guint i = light->flashes->len;
         i-- > 0 && g_array_index(light->flashes, Flash, i).time >= time;)
        until = MIN(until, g_array_index(light->flashes, Flash, i).time);
    return until;
}

double light_flicker_turns(const Light *light, Ticks duration)
{
    return (double)(2 * light->mains_millihertz) / 1000 *
           clock_duration_s(light->timebase.rate, duration);
}

double light_flicker_phase(const Light *light, Ticks time)
{
    /* Whole seconds are reduced as integers, so the phase is as exact after years as at first. */
    const int64_t time_ns = timebase_ns(&light->timebase, time);
    const int64_t millihertz = 2 * light->mains_millihertz;
    const int64_t milliturns =
        clock_floor_mod(clock_floor_div(time_ns, NS_PER_SECOND), 1000) * millihertz % 1000;
    return (double)milliturns / 1000 +
           (double)(clock_floor_mod(time_ns, NS_PER_SECOND) * millihertz) / 1e12;
}

double light_exposure(const Light *light, Window window)
{
    double total = flash_exposure(light, window);
    for (guint i = find_step(light, window.start); step_reaches(light, i, window); i++) {
        const Window part = part_in_step(light, i, window);
        double seconds = clock_duration_s(light->timebase.rate, part.end - part.start);
        if (light->mains_millihertz > 0) {
            const double half = light_flicker_turns(light, part.end - part.start) / 2;
            seconds += light->flicker_depth *
                       portable_cos(light_flicker_phase(light, part.start) + half) *
                       portable_sin(half) * 1000 / (2 * PI * (double)light->mains_millihertz);
        }
        total += step_at(light, i)->level * seconds;
    }
    return total;
}

Window light_unblocked(const Light *light, Window window)
{
    Window open = {window.end, window.end};
    bool found = false;
    for (guint i = find_step(light, window.start); step_reaches(light, i, window); i++) {
        const Window part = part_in_step(light, i, window);
        if (step_at(light, i)->state.blocked || part.end == part.start)
            continue;
        open = (Window){found ? open.start : part.start, part.end};
        found = true;
    }
    return open;
}

LightState light_mean_state(const Light *light, Window window)
{
    const guint first = find_step(light, window.start);
    LightState mean = step_at(light, first)->state;
    double luminance = 0;
    double aperture = 0;
    bool luminance_varies = false;
    bool aperture_varies = false;
    for (guint i = first; step_reaches(light, i, window) && window.end > window.start; i++) {
        const Window part = part_in_step(light, i, window);
        const double share = (double)(part.end - part.start) / (double)(window.end - window.start);
        const LightState state = step_at(light, i)->state;
        luminance += share * state.luminance;
        aperture += share / (state.f_number * state.f_number);
        luminance_varies |= state.luminance != mean.luminance;
        aperture_varies |= state.f_number != mean.f_number;
    }
    /* A steady value is reported exactly as it was set. */
    if (luminance_varies)
        mean.luminance = luminance;
    if (aperture_varies)
        mean.f_number = 1 / sqrt(aperture);
    return mean;
}

void light_flash_at_ns(Light *light, int64_t time_ns, double luminance_seconds)
{
    if (luminance_seconds > 0)
        light_flash(light, timebase_ticks(&light->timebase, time_ns), fmin(luminance_seconds, 1e9));
}
