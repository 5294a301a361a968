/* How long a line's charge dwells at each stage of the vertical register, and the light meanwhile.
 *
 * Say a line is the sum of packets 9 and 10. Then one or the other of them is
 *
 *     at stage 2 from transfer 6 to 8,   at stage 1 from 7 to 9,   at stage 0 from 8 to 10.
 *
 * The next line, packets 11 and 12, is at stage 2 from transfer 8 to 10, as this one is at stage 0.
 * So one list of dwells, indexed by the transfer that ends each, serves all the lines. */
#pragma once

#include "scene/light.h"
#include "sensor/optics/photocurrent_map.h"
#include "sensor/transfer_log.h"

typedef struct {
    Window window;
    double steady_exposure; /* as if the light did not flicker */
    double exposure_before; /* the sum over all earlier dwells, with flicker */
    int32_t run_start;      /* where the run of dwells as long and as bright as this began */
} Dwell;

typedef struct {
    int32_t packets;
    int64_t first_transfer;
    Dwell *dwells; /* one extra at the end holds the last `exposure_before` */
} DwellTimes;

/* Makes the list valid for this line, counting only the time in which `map` is shown. Lines come
 * in order, and the list is rebuilt only if the number of packets changes. Free it with g_free. */
void dwell_times_follow(DwellTimes *dwell_times, const FieldRecord *record, int32_t line,
                        int32_t stages, const PhotocurrentMap *map, const Light *light);

/* The line's last dwell, at stage 0. Its dwell at stage s is at index -s from there. */
static inline const Dwell *dwell_times_last(const DwellTimes *dwell_times, OutputLine line)
{
    return &dwell_times->dwells[line.first_packet + line.packets - 1 - dwell_times->first_transfer];
}

/* The line's total exposure at the stages from `first` up to but not including `end`. */
static inline double dwell_times_exposure(const Dwell *last_dwell, int32_t first, int32_t end)
{
    return last_dwell[1 - first].exposure_before - last_dwell[1 - end].exposure_before;
}
