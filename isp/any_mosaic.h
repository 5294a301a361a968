/* A demosaic for any cell of up to 4 by 4. Each channel is blurred until its gaps are filled, which
 * gives the colour. A sample's difference from its own channel's blur is taken as grey detail. */
#pragma once

#include "image/encode_kernels.h"
#include "image/mosaic.h"

/* A blur of this reach holds each place of the cell with the same weight. */
enum { ANY_REACH = 3, ANY_LINES = 2 * ANY_REACH + 1, ANY_SCRATCH_HALVES = 2 * CCDTG_MOST_CHANNELS };

typedef struct {
    int32_t channel_count;
    uint8_t cell[MOSAIC_ROWS][MOSAIC_COLUMNS];
    float gains[MOSAIC_ROWS][MOSAIC_COLUMNS];
    float clip;
    float shares[CCDTG_MOST_CHANNELS]; /* of the cell's places */
    float matrix[3][CCDTG_MOST_CHANNELS];
} AnyMosaic;

/* A line's balanced samples: its even columns, and its odd. */
typedef struct {
    const float *halves[2];
    int32_t row; /* of the cell */
} AnyLine;

/* Makes the middle line's colours, from pair `first` on. `scratch` has room for ANY_SCRATCH_HALVES.
 */
void any_mosaic_demosaic(const AnyMosaic *mosaic, const AnyLine lines[ANY_LINES], int32_t pairs,
                         int32_t first, int32_t out_pairs, float *scratch, const SplitRow *out);
