/* What packets pick up in the vertical register: smear, blooming and the register's dark current.
 * For each line of a page this is a short weighted sum of rows, planned here and added up later. */
#pragma once

#include "sensor/smear/sprite_smear.h"

typedef struct {
    float dark_e;
    guint first_row, end_row;
    guint first_segment, end_segment;
    int32_t first_alike; /* of the lines up to this one that all pick up the same */
} LineSmear;

typedef struct {
    LineSmear *lines;
    GArray *rows;     /* of WeightedRow, as wide as the array */
    GArray *segments; /* of Patch */
    SpriteSmear sprites;
} SmearPlan;

/* Brings every plate's column sums up to date, once for all the pages of a frame. */
Leakage smear_prepare(const Imager *imager, const Light *light, const FieldRecord *record);

void smear_init(SmearPlan *plan, const Imager *imager, const Light *light, Leakage leakage,
                const FieldRecord *record);
void smear_clear(SmearPlan *plan);

/* Sets a whole row. */
void smear_of_line(const SmearPlan *plan, const Imager *imager, int32_t line, float *mean_e);
