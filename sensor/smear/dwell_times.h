/* How long the packets of an output line stay at each stage, and the light that falls meanwhile.
 *
 * If a line adds g packets and transfer m takes out the last, one of them is at stage s from
 * transfer m - s - g to transfer m - s. So a stay depends on m - s alone, and all the lines of a
 * page share one list of stays. */
#pragma once

#include "scene/light.h"
#include "sensor/optics/photocurrent_map.h"

typedef struct {
    Window window;
    double steady_light; /* without flicker */
    double light_before; /* with flicker, summed over the earlier stays */
    int32_t run_start;   /* the first of the stays just before that are all alike */
} Stay;

typedef struct {
    int32_t packets;
    int64_t first_transfer;
    Stay *stays; /* by the transfer that ends them; one more closes `light_before` */
} Passage;

/* Makes the passage fit a line of the page. It costs little if the line before had its size. */
void passage_follow(Passage *passage, const Page *page, int32_t line, int32_t stages,
                    const Plate *plate, const Light *light);
void passage_clear(Passage *passage);

/* The line's stay at stage 0. That at stage s lies s places before it. */
static inline const Stay *passage_last_stay(const Passage *passage, OutputLine line)
{
    return &passage->stays[line.first_packet + line.packets - 1 - passage->first_transfer];
}

/* The light over the stages from `first` to before `end`. */
static inline double light_at_stages(const Stay *last_stay, int32_t first, int32_t end)
{
    return last_stay[1 - first].light_before - last_stay[1 - end].light_before;
}
