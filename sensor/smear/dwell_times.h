/* How long the packets of an output line stay at each stage, and the light that falls meanwhile.
 *
 * If a line adds g packets and transfer m takes out the last, one of them is at stage s from
 * transfer m - s - g to transfer m - s. So a stay depends on m - s alone, and all the lines of a
 * page share one list of stays. */
#pragma once

#include "scene/light.h"
#include "sensor/optics/photocurrent_map.h"
#include "sensor/transfer_log.h"

typedef struct {
    Window window;
    double steady_exposure; /* without flicker */
    double exposure_before; /* with flicker, summed over the earlier stays */
    int32_t run_start;      /* the first of the stays just before that are all alike */
} Dwell;

typedef struct {
    int32_t packets;
    int64_t first_transfer;
    Dwell *dwells; /* by the transfer that ends them; one more closes `light_before` */
} DwellTimes;

/* Makes the passage fit a line of the page. It costs little if the line before had its size. */
void dwell_times_follow(DwellTimes *dwell_times, const FieldRecord *record, int32_t line,
                        int32_t stages, const PhotocurrentMap *map, const Light *light);

/* The line's stay at stage 0. That at stage s lies s places before it. */
static inline const Dwell *dwell_times_last(const DwellTimes *dwell_times, OutputLine line)
{
    return &dwell_times->dwells[line.first_packet + line.packets - 1 - dwell_times->first_transfer];
}

/* The light over the stages from `first` to before `end`. */
static inline double dwell_times_exposure(const Dwell *last_dwell, int32_t first, int32_t end)
{
    return last_dwell[1 - first].exposure_before - last_dwell[1 - end].exposure_before;
}
