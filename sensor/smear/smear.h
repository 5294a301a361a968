/* What a line collects on its way down the vertical register: smear, blooming and dark current.
 *
 * Smear is the sum, over the stages, of the leakage there times the exposure while the line dwells
 * there. That exposure is the same over long runs of stages. Say a fast sweep carried the line past
 * stages 299 to 100 with an exposure of a each, and normal transfers past 99 to 0 with b each. Then
 *
 *     smear = a * (sums[300] - sums[100]) + b * sums[100] = a * sums[300] + (b - a) * sums[100]
 *
 * with the sums of column_sums.h. smear_init plans such terms, and smear_of_maps adds them. */
#pragma once

#include "sensor/smear/sprite_smear.h"

typedef struct {
    float dark_e;
    guint first_row, end_row;
    guint first_segment, end_segment;
    int32_t same_as; /* the first of the unbroken run of lines that have this same smear */
    bool is_shared;  /* that run has several */
} LineSmear;

typedef struct {
    LineSmear *lines;
    /* As wide as the array. A GArray's append would cost more than planning the row. */
    WeightedRow *rows;
    guint row_count, row_room;
    GArray *segments; /* of Segment */
    SpriteSmear sprites;
} SmearPlan;

/* Brings the maps' column sums up to date. Call it once a frame, with the first field. */
Leakage smear_prepare(const Imager *imager, const Light *light, const FieldRecord *record);

void smear_init(SmearPlan *plan, const Imager *imager, const Light *light, Leakage leakage,
                const FieldRecord *record);
/* Turns the plan of these lines into one with a line for each of their packets. Those share their
 * line's smear evenly (assumed). Planned alone, each would need a term for every stage. */
void smear_share_out(SmearPlan *plan, const GArray *lines);
void smear_clear(SmearPlan *plan);

/* Overwrites `mean_e`, a whole row, with the dark charge and the smear of the scene without
 * sprites. */
void smear_of_maps(const SmearPlan *plan, const Imager *imager, int32_t line, float *mean_e);
void smear_add_sprites(const SmearPlan *plan, const Imager *imager, int32_t line, float *mean_e);
