#include "isp/any_mosaic.h"

#include <string.h>

static const float TAPS[ANY_LINES] = {1 / 16.0F, 2 / 16.0F, 3 / 16.0F, 4 / 16.0F,
                                      3 / 16.0F, 2 / 16.0F, 1 / 16.0F};

/* A column beyond either side is replaced by the nearest that has the same colours. */
static float blur_across(const float *column_sums, int32_t x, int32_t width)
{
    float sum = 0;
    if (x >= ANY_REACH && x < width - ANY_REACH) {
        for (int32_t i = 0; i < ANY_LINES; i++)
            sum += TAPS[i] * column_sums[x + i - ANY_REACH];
        return sum;
    }
    for (int32_t i = 0; i < ANY_LINES; i++) {
        const int32_t at = x + i - ANY_REACH;
        const int32_t moved = at < 0 ? at + MOSAIC_COLUMNS : at >= width ? at - MOSAIC_COLUMNS : at;
        sum += TAPS[i] * column_sums[CLAMP(moved, 0, width - 1)];
    }
    return sum;
}

void any_mosaic_demosaic(const AnyMosaic *mosaic, const AnyLine lines[ANY_LINES], int32_t pairs,
                         int32_t first, int32_t out_pairs, float *scratch, const SplitRow *out)
{
    const int32_t width = 2 * pairs;
    memset(scratch, 0, sizeof *scratch * width * mosaic->channel_count);
    for (int32_t i = 0; i < ANY_LINES * MOSAIC_COLUMNS; i++) {
        const AnyLine *line = &lines[i / MOSAIC_COLUMNS];
        const int32_t column = i % MOSAIC_COLUMNS;
        const int32_t channel = mosaic->cell[line->row][column];
        const float weight = TAPS[i / MOSAIC_COLUMNS] / mosaic->shares[channel];
        float *sums = scratch + (ptrdiff_t)channel * width;
        for (int32_t x = column; x < width; x += MOSAIC_COLUMNS)
            sums[x] += weight * line->halves[column % 2][x / 2];
    }

    const AnyLine *own = &lines[ANY_REACH];
    for (int32_t x = 2 * first; x < 2 * (first + out_pairs); x++) {
        float blurred[CCDTG_MOST_CHANNELS] = {0};
        for (int32_t i = 0; i < mosaic->channel_count; i++)
            blurred[i] = blur_across(scratch + (ptrdiff_t)i * width, x, width);
        const float detail =
            own->halves[x % 2][x / 2] - blurred[mosaic->cell[own->row][x % MOSAIC_COLUMNS]];
        for (int32_t plane = 0; plane < 3; plane++) {
            float colour = detail;
            for (int32_t i = 0; i < CCDTG_MOST_CHANNELS; i++)
                colour += mosaic->matrix[plane][i] * blurred[i];
            out->planes[plane][x % 2][x / 2 - first] = colour;
        }
    }
}
