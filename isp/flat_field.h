/* Shading correction. A raw frame of even light gives, for each channel, the gain that makes every
 * part of the picture match its centre. */
#pragma once

#include "isp/auto/statistics.h"

/* One channel's gains, at the middle of its samples in each zone. */
typedef struct {
    float columns[ZONE_COLUMNS], lines[ZONE_ROWS];
    float gains[ZONE_ROWS][ZONE_COLUMNS];
} GainMap;

typedef struct {
    GainMap maps[CCDTG_MOST_CHANNELS];
} FlatField;

bool flat_field_init(FlatField *flat, const RawFrame *raw, GError **error);

/* Corrects `count` samples of one channel, which lie at every other column from (x, y). Samples at
 * `clip` stay there, and no other goes beyond it. */
void flat_field_correct(const FlatField *flat, int32_t x, int32_t y, int32_t channel, float clip,
                        float *samples, int32_t count);
