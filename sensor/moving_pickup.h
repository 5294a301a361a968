/* How movers change what the vertical register picks up. A packet sees a mover where it is when the
 * packet passes, which is what slants a moving lamp's smear. */
#pragma once

#include "sensor/passage.h"
#include "sensor/sensor.h"

typedef struct {
    WeightedRow rates; /* from the first of its columns */
    Columns columns;
} Patch;

typedef struct {
    const Sensor *sensor;
    const Light *light;
    Leak leak;
    GHashTable *bands; /* what a band of stages collects with a mover at a position */
    float *scratch;
} MovingPickup;

void moving_pickup_init(MovingPickup *pickup, const Sensor *sensor, const Light *light, Leak leak);
void moving_pickup_clear(MovingPickup *pickup);

/* Appends one line's patches. They last as long as `pickup`. */
void moving_pickup_plan(MovingPickup *pickup, const Stay *last_stay, GArray *patches);
