/* Video as a scene: a plate for each picture that an exposure can still reach. */
#pragma once

#include "sensor/optics/imager.h"

/* The picture holds from `time` until the next. The first has always held. */
void scene_history_add(Imager *imager, const Photo *photo, Ticks time);

typedef struct {
    Ticks oldest;      /* nothing before this matters any more */
    Ticks known_until; /* every start and end of an exposure before this is in `cuts` */
    const GArray *cuts;
} HistoryNeeds;

/* Drops plates that are too old. Beyond a bound on memory it also blends neighbours that no cut
 * falls between, which leaves every exposure as it was and coarsens only their smear. */
void scene_history_trim(Imager *imager, const Light *light, const HistoryNeeds *needs);
