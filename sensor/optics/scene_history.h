/* Video as the scene: a photocurrent map for each picture that an exposure may still include. */
#pragma once

#include "sensor/optics/imager.h"

/* The picture is shown from `time` until the next. The first also covers all earlier time. */
void scene_history_add(Imager *imager, const Photo *photo, Ticks time);

typedef struct {
    Ticks oldest;             /* nothing before this matters any more */
    Ticks known_until;        /* exposures are known up to this time */
    const GArray *boundaries; /* of Ticks: the start and the end of each exposure */
} HistoryNeeds;

/* Drops the maps that are too old. If the rest take too much memory, it blends neighbours
 * between which no exposure starts or ends. Exposures stay exact, but smear gets coarser. */
void scene_history_trim(Imager *imager, const Light *light, const HistoryNeeds *needs);

/* The next picture then counts as having always been there. */
void scene_history_drop_oldest(Imager *imager);
