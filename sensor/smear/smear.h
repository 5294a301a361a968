/* What packets pick up in the vertical register: smear, blooming and the register's dark current.
 * For each line of a page this is a short weighted sum of rows, planned here and added up later. */
#pragma once

#include "sensor/smear/sprite_smear.h"

typedef struct {
    float dark_e;
    guint first_row, end_row;
    guint first_patch, end_patch;
    int32_t first_alike; /* of the lines up to this one that all pick up the same */
} LinePickup;

typedef struct {
    LinePickup *lines;
    GArray *rows;    /* of WeightedRow, as wide as the array */
    GArray *patches; /* of Patch */
    MovingPickup moving;
} Pickup;

/* Brings every plate's column sums up to date, once for all the pages of a frame. */
Leak pickup_prepare(const Sensor *sensor, const Light *light, Ticks time);

void pickup_init(Pickup *pickup, const Sensor *sensor, const Light *light, Leak leak,
                 const Page *page);
void pickup_clear(Pickup *pickup);

/* Sets a whole row. */
void pickup_of_line(const Pickup *pickup, const Sensor *sensor, int32_t line, float *mean_e);
