/* Drives the sensor from a capture's pins, with our chips left out. */
#pragma once

#include "tools/output/frame_files.h"
#include "tools/output/replay_log.h"

typedef struct {
    Stimulus *capture;
    const char *name;        /* of its file */
    double sample_period_ns; /* 0 to take it from the capture */
    gint64 fields;           /* after which to stop; 0 for all */
    FrameFiles *frames;      /* or NULL */
    ReplayLog *log;
} SensorReplay;

bool sensor_replay_run(const SensorReplay *replay, const CcdtgSettings *settings, GError **error);
