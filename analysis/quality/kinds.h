/* The kinds of chart, and the way from a frame's facts or a user's box to a measurement. */
#pragma once

#include "analysis/quality/methods.h"

typedef struct {
    const char *name; /* of the kind, of its regions, and of the scene that has them */
    Method *measure;
    const char *x_label, *y_label; /* of its plot */
} Kind;

/* NULL after the last. */
const Kind *kinds_at(size_t index);
/* The error lists them. */
const Kind *kinds_find(const char *name, GError **error);

/* What a frame's facts say of where things are. */
typedef struct {
    const char *sensor, *mode, *standard;
    CcdtgRectangle total, effective, picture;
    double pixel_aspect;
    double distortion_percent;
    GArray *regions; /* of CcdtgRegion, in `total` */
    /* Of a sensor from a file, and else NULL and 0. */
    const char *sensor_location;
    double binning, partial_scan_start, partial_scan_height;
} FrameLayout;

/* The picture shows one of the frame's three areas if it has just that size, and else its picture
 * area at some scale. */
bool kinds_measure_frame(const Kind *kind, const Rgb16 *picture, const FrameLayout *layout,
                         Findings *findings, GError **error);

/* A chart within a box that the user gives. */
typedef struct {
    CcdtgRectangle box;
    double pixel_aspect;
    /* For steps: how many greys there are, and how far apart. 0 is the built-in scene. */
    int32_t steps;
    double step_stops;
} BoxLayout;

bool kinds_measure_box(const Kind *kind, const Rgb16 *picture, const BoxLayout *layout,
                       Findings *findings, GError **error);

/* Of a BoxLayout. */
bool kinds_check_steps(int32_t steps, double step_stops, GError **error);
