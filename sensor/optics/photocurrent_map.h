/* Each photosite's photocurrent for one still picture, after the lens and the colour filters. It is
 * worked out once, and every exposure just multiplies it by the light. */
#pragma once

#include "sensor/catalogue.h"
#include "sensor/optics/column_sums.h"
#include "sensor/optics/deferred_colour.h"
#include "support/clock.h"

typedef struct {
    Window shown;
    int32_t stride;
    /* Electrons a second in the standard light. It has two rows for each stage. */
    float *currents;
    float *row_peaks;
    float peak_current;
    float *colour; /* RGB planes of each effective row, for truth; NULL unless asked for */
    DeferredColour *deferred_colour; /* for video, instead of `colour` */
    ColumnSums sums;
} PhotocurrentMap;

PhotocurrentMap *photocurrent_map_new(const SensorPart *part, bool with_colour);
void photocurrent_map_free(PhotocurrentMap *map);

/* map += share * (other - map). Afterwards `other` no longer holds a picture. */
void photocurrent_map_blend(PhotocurrentMap *map, PhotocurrentMap *other, float share,
                            const SensorPart *part);

/* The part of `window` in which the map is shown. It may be empty. */
static inline Window photocurrent_map_part_of(const PhotocurrentMap *map, Window window)
{
    const Ticks start = CLAMP(map->shown.start, window.start, window.end);
    return (Window){start, CLAMP(map->shown.end, start, window.end)};
}
