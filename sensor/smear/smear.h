/* What packets pick up in the vertical register: smear, blooming and the register's dark current.
 * For each line of a page this is a short weighted sum of rows, planned here and added up later. */
#pragma once

#include "sensor/smear/sprite_smear.h"

typedef struct {
    float dark_e;
    guint first_row, end_row;
    guint first_patch, end_patch;
    int32_t first_alike; /* of the lines up to this one that all pick up the same */
} LineSmear;

typedef struct {
    LineSmear *lines;
    GArray *rows;    /* of WeightedRow, as wide as the array */
    GArray *patches; /* of Patch */
    SpriteSmear moving;
} SmearPlan;

/* Brings every plate's column sums up to date, once for all the pages of a frame. */
Leak smear_prepare(const Sensor *sensor, const Light *light, Ticks time);

void smear_init(SmearPlan *smear_plan, const Sensor *sensor, const Light *light, Leak leak,
                const FieldRecord *record);
void smear_clear(SmearPlan *smear_plan);

/* Sets a whole row. */
void smear_of_line(const SmearPlan *smear_plan, const Sensor *sensor, int32_t line, float *mean_e);
