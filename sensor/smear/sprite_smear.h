/* How movers change what the vertical register picks up. A packet sees a mover where it is when the
 * packet passes, which is what slants a moving lamp's smear. */
#pragma once

#include "sensor/optics/imager.h"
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
} DimSprite;

typedef struct {
    const Sensor *sensor;
    const Light *light;
    Leak leak;
    GHashTable *bands; /* what a band of stages collects with a mover at a position */
    GPtrArray *merged_rows;
    float *scratch;
    Ticks origin;
    DimSprite dim[MOST_SPRITES];
} SpriteSmear;

/* No stay ends before `origin`. */
void sprite_smear_init(SpriteSmear *smear_plan, const Sensor *sensor, const Light *light, Leak leak,
                       Ticks origin);
void sprite_smear_clear(SpriteSmear *smear_plan);

/* Appends one line's patches. They last as long as `pickup`. */
void sprite_smear_plan(SpriteSmear *smear_plan, const Dwell *last_dwell, GArray *patches);
