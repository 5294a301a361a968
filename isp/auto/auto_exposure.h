/* Automatic exposure. It brings the picture's mean to 18 % of white: with the shutter as far as a
 * field's time, and then with gain. Each frame is judged by the exposure that it really had, so the
 * chips' delays make it no less steady. */
#pragma once

#include "isp/auto/flicker.h"
#include "isp/auto/follower.h"
#include "isp/auto/statistics.h"

/* At PAL's rates, flicker from 60 Hz mains repeats after this many frames. */
enum { BEAT_FRAMES = 5 };

/* What the loop knows of the camera. */
typedef struct {
    double (*nearest_ns)(const void *chip, double wanted_ns); /* of the exposures that it has */
    const void *chip;
    double longest_ns;
    int64_t frame_ns;
    double most_gain_db;
    double white_level; /* the mean sample above black that the ISP develops to white */
    bool is_focusing;   /* blur changes the mean, and the exposure must not follow that */
} ExposureLimits;

/* Start it with the camera's exposure and gain, and the rest zeroed. */
typedef struct {
    double exposure_ns, gain_db;
    Follower follower;
    int32_t frames_at_rest;
    Flicker flicker;
    /* The last frames' exposures in steady light at 0 dB, and their means over the target's. */
    struct {
        double total_ns, brightness;
    } readings[BEAT_FRAMES];
} AutoExposure;

/* `facts` give the frame's exposure and gain. Returns whether it has chosen others. */
bool auto_exposure_step(AutoExposure *loop, const Statistics *statistics, const CcdtgFacts *facts,
                        const ExposureLimits *limits, double bias_stops);

/* A choice shows two frames later, so by then the loop has seen its last one and kept it. */
static inline bool auto_exposure_has_settled(const AutoExposure *loop)
{
    return loop->frames_at_rest >= 2;
}
