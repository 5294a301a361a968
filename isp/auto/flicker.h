/* Finds mains flicker from the levels of a few frames, and the times of their exposures. It fits
 * light = steady * (1 + a cos(phase) + b sin(phase)), for mains of 50 and of 60 Hz. */
#pragma once

#include "ccdtg.h"

enum { FLICKER_HISTORY = 8 };

/* When a frame's fields ended their exposures, and how long those were. */
typedef struct {
    int32_t fields;
    int64_t ends_ns[2];
    double exposure_ns;
} FrameTiming;

typedef struct {
    int32_t mains_hz; /* 0 for steady light */
    double cosine, sine;
} FlickerModel;

/* A zeroed one has seen nothing. */
typedef struct {
    FrameTiming timings[FLICKER_HISTORY]; /* the newest comes first */
    double levels[FLICKER_HISTORY];
    int32_t count;
    FlickerModel model;
} Flicker;

/* `level` is the scene's brightness over exposure and gain, or 0 if the frame does not show it. The
 * model stays until frames contradict it, since flicker-free speeds hide what they cure. */
void flicker_observe(Flicker *flicker, const FrameTiming *timing, double level);

/* The light in such exposures, over the steady light's. */
double flicker_factor(const FlickerModel *model, const FrameTiming *timing);

/* Whether frames this far apart meet the flicker at nearly the same phase, as PAL's do at 50 Hz. */
bool flicker_is_locked(int32_t mains_hz, int64_t frame_ns);
