/* How movers change what the vertical register picks up. A packet sees a mover where it is when the
 * packet passes, which is what slants a moving lamp's smear. */
#pragma once

#include "sensor/sensor.h"
#include "sensor/smear/dwell_times.h"

typedef struct {
    WeightedRow rates; /* from the first of its columns */
    Columns columns;
} Patch;

/* A dim mover's smear is a few electrons, so it is sampled: one stage stands for a band. */
enum { DIM_BANDS = 4 };

typedef struct {
    int32_t positions[DIM_BANDS];
    float lights[DIM_BANDS];
} DimSamples;

typedef struct {
    int32_t edges[DIM_BANDS + 1]; /* stages */
    int32_t jump;                 /* between the positions that are sampled */
    double jumps_at_origin, jumps_per_tick;
    DimSamples last; /* of the line before */
    Patch merged;    /* their sum, once they have come twice; else it has no row */
} DimMover;

typedef struct {
    const Sensor *sensor;
    const Light *light;
    Leak leak;
    GHashTable *bands; /* what a band of stages collects with a mover at a position */
    GPtrArray *merged_rows;
    float *scratch;
    Ticks origin;
    DimMover dim[MOST_MOVERS];
} MovingPickup;

/* No stay ends before `origin`. */
void moving_pickup_init(MovingPickup *pickup, const Sensor *sensor, const Light *light, Leak leak,
                        Ticks origin);
void moving_pickup_clear(MovingPickup *pickup);

/* Appends one line's patches. They last as long as `pickup`. */
void moving_pickup_plan(MovingPickup *pickup, const Stay *last_stay, GArray *patches);
