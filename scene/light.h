/* How much light reaches the sensor over time: luminance, iris, mechanical shutter, mains flicker
 * and flashes. The standard light, a white of 706 cd/m2 seen at F5.6, has a level of 1. Exposure is
 * level times time, so it is in seconds of the standard light. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "support/clock.h"

#define STANDARD_LUMINANCE 706.0
#define STANDARD_F_NUMBER 5.6
#define STANDARD_KELVIN 3200.0

typedef struct {
    double luminance; /* cd/m2 */
    double f_number;
    bool blocked; /* by the mechanical shutter */
} LightState;

typedef struct {
    Timebase timebase;
    int64_t mains_millihertz;
    double flicker_depth; /* 0 to 1 */
    GArray *steps;
    GArray *flashes;
} Light;

/* `state` applies to all time before the first change. */
void light_init(Light *light, Timebase timebase, LightState state);
void light_clear(Light *light);

/* Changes come in order of time. */
void light_change(Light *light, Ticks time, LightState state);
LightState light_latest_state(const Light *light);

/* A flash with no duration, in which the scene's white gives that many cd s/m2. */
void light_flash(Light *light, Ticks time, double luminance_seconds);
void light_forget_old_flashes(Light *light, Ticks now);

/* In units of the standard light, averaged over the mains cycle. */
double light_level(LightState state);

/* The time of the next change after `time`, or of the next flash at or after it. */
Ticks light_steady_until(const Light *light, Ticks time);
double light_exposure(const Light *light, Window window);

/* The flicker is depth * cos(phase): its phase at an instant, and its advance over a duration, in
 * turns. */
double light_flicker_phase(const Light *light, Ticks time);
double light_flicker_turns(const Light *light, Ticks duration);

/* `window` without the times at either end when the light was blocked. */
Window light_unblocked(const Light *light, Window window);

/* The mean luminance, and the f-number that would let the same light through. */
LightState light_mean_state(const Light *light, Window window);

/* The same at a time of the stream, for any amount that a user may give. */
void light_flash_at_ns(Light *light, int64_t time_ns, double luminance_seconds);
