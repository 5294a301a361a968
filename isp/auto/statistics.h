/* The statistics of a raw frame, as an ISP's hardware gathers them. They are all that the automatic
 * modes see of a picture. Levels are in the frame's sample units, above its optical black. */
#pragma once

#include "ccdtg.h"

enum { ZONE_COLUMNS = 16, ZONE_ROWS = 12, ZONES = ZONE_COLUMNS * ZONE_ROWS, HISTOGRAM_BINS = 64 };

/* A zone with more of its samples clipped than this does not show its true level. */
static const double MOST_CLIPPED_SHARE = 0.02;

/* Its facts must be ones that the ISP can develop. */
typedef struct {
    const uint16_t *samples;
    const CcdtgFacts *facts;
    int32_t only_parity; /* of the lines that hold a picture, or BOTH_PARITIES */
} RawFrame;

typedef struct {
    int32_t channels;
    double means[ZONES][CCDTG_MOST_CHANNELS]; /* zones go by rows; 0 for an absent channel */
    double levels[ZONES];                     /* the mean of all of a zone's samples */
    double clipped[ZONES];                    /* the share of them in the histogram's last bin */
    double histogram[HISTOGRAM_BINS];         /* counts, in equal steps from black to white */
    double sharpness;
} Statistics;

/* The mean of a field's optical black columns, or the facts' black level if it has none. */
double statistics_black(const RawFrame *raw, int32_t parity);

/* Of the picture area. */
void statistics_measure(Statistics *statistics, const RawFrame *raw);

/* Where a zone starts along a side of this length. It is even, to keep the mosaic's phase. */
static inline int32_t statistics_zone_start(int32_t zone, int32_t zones, int32_t length)
{
    return (int32_t)((int64_t)zone * (length / 2) / zones * 2);
}

void statistics_describe(const Statistics *statistics, CcdtgExtraFacts *facts);
