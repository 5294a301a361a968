/* The smear of moving things, as corrections to the still picture's. A packet sees a sprite where
 * it is just when the packet passes. Later lines pass later, so a moving lamp's smear is slanted:
 *
 *     line 0      . # . . .
 *     line 100    . . # . .     the lamp moves to the right
 *     line 200    . . . # . */
#pragma once

#include "sensor/optics/imager.h"
#include "sensor/smear/dwell_times.h"

typedef struct {
    WeightedRow currents; /* starts at `columns.first` */
    Columns columns;
} Segment;

/* The smear of a sprite that is not bright is only a few electrons. So its stages are cut into
 * this many bands, and the middle stage of each stands for the whole band. */
enum { SAMPLED_BANDS = 4 };

typedef struct {
    int32_t positions[SAMPLED_BANDS];
    float exposures[SAMPLED_BANDS];
} Samples;

typedef struct {
    int32_t edges[SAMPLED_BANDS + 1]; /* the first stage of each band */
    int32_t step;                     /* between the positions that are sampled */
    double steps_at_origin, steps_per_tick;
    Samples last;   /* of the line before */
    Segment merged; /* their sum, if they repeated; otherwise its row is NULL */
} SampledSprite;

typedef struct {
    const Imager *imager;
    const Light *light;
    Leakage leakage;
    GHashTable *stage_changes; /* a cache, by sprite, stage and position */
    GPtrArray *merged_rows;
    float *scratch;
    Ticks origin;
    SampledSprite sampled[MOST_SPRITES];
} SpriteSmear;

/* No dwell may end before `origin`. */
void sprite_smear_init(SpriteSmear *smear, const Imager *imager, const Light *light,
                       Leakage leakage, Ticks origin);
void sprite_smear_clear(SpriteSmear *smear);

/* Appends one line's corrections. Their rows last as long as `smear`. */
void sprite_smear_plan(SpriteSmear *smear, const Dwell *last_dwell, GArray *segments);
