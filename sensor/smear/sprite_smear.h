/* How movers change what the vertical register picks up. A packet sees a mover where it is when the
 * packet passes, which is what slants a moving lamp's smear. */
#pragma once

#include "sensor/optics/imager.h"
#include "sensor/smear/dwell_times.h"

typedef struct {
    WeightedRow currents; /* from the first of its columns */
    Columns columns;
} Segment;

/* A dim mover's smear is a few electrons, so it is sampled: one stage stands for a band. */
enum { SAMPLED_BANDS = 4 };

typedef struct {
    int32_t positions[SAMPLED_BANDS];
    float exposures[SAMPLED_BANDS];
} Samples;

typedef struct {
    int32_t edges[SAMPLED_BANDS + 1]; /* stages */
    int32_t step;                     /* between the positions that are sampled */
    double steps_at_origin, steps_per_tick;
    Samples last;   /* of the line before */
    Segment merged; /* their sum, once they have come twice; else it has no row */
} SampledSprite;

typedef struct {
    const Imager *imager;
    const Light *light;
    Leakage leakage;
    GHashTable *bands; /* what a band of stages collects with a mover at a position */
    GPtrArray *merged_rows;
    float *scratch;
    Ticks origin;
    SampledSprite sampled[MOST_SPRITES];
} SpriteSmear;

/* No stay ends before `origin`. */
void sprite_smear_init(SpriteSmear *smear, const Imager *imager, const Light *light,
                       Leakage leakage, Ticks origin);
void sprite_smear_clear(SpriteSmear *smear);

/* Appends one line's patches. They last as long as `pickup`. */
void sprite_smear_plan(SpriteSmear *smear, const Dwell *last_dwell, GArray *segments);
