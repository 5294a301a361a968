#include "isp/flat_field.h"

#include "image/mosaic.h"
#include "support/error.h"

/* A lens that loses more than this is beyond correcting, so the frame is of something else. */
static const double MOST_GAIN = 32;

/* Shading is nearly a parabola, so the four zones around the centre lack an eighth of the way from
 * them to the next four. */
static double centre_of(const Statistics *statistics, int32_t channel)
{
    double rings[2] = {0};
    for (int32_t i = 0; i < 8; i++) {
        const int32_t ring = i / 4;
        const int32_t column = ZONE_COLUMNS / 2 + (i % 2 ? ring : -1 - ring);
        const int32_t row = ZONE_ROWS / 2 + (i / 2 % 2 ? ring : -1 - ring);
        rings[ring] += statistics->means[row * ZONE_COLUMNS + column][channel] / 4;
    }
    return rings[0] + (rings[0] - rings[1]) / 8;
}

bool flat_field_init(FlatField *flat, const RawFrame *raw, GError **error)
{
    const CcdtgFacts *facts = raw->facts;
    g_autofree Statistics *statistics = g_new(Statistics, 1);
    statistics_measure(statistics, raw, facts->effective);
    const Mosaic mosaic = mosaic_of(facts);
    flat->area = facts->effective;
    for (int32_t i = 0; i < 2 * MOSAIC_ROWS; i++) {
        const int32_t channel = mosaic_at(&mosaic, i % 2, i / 2);
        const double centre = centre_of(statistics, channel);
        if (centre < (facts->white_level - facts->black_level) / 200.0)
            return error_image(error, "the flat frame is too dark; expose it for longer");
        for (int32_t zone = 0; zone < ZONES; zone++) {
            if (statistics->clipped[zone] > 0.01)
                return error_image(error, "the flat frame is clipped; expose it for less long");
            if (statistics->means[zone][channel] * MOST_GAIN < centre)
                return error_image(error, "the flat frame is not of even light: a part is black");
            flat->gains[zone][channel] = (float)(centre / statistics->means[zone][channel]);
        }
    }
    return true;
}

static float zone_centre(int32_t zone, int32_t zones, int32_t length)
{
    return (float)(statistics_zone_start(zone, zones, length) +
                   statistics_zone_start(zone + 1, zones, length) - 1) /
           2;
}

/* The gain runs straight between the zones' centres, and on beyond the outermost. */
void flat_field_correct(const FlatField *flat, int32_t x, int32_t y, int32_t channel, float clip,
                        float *samples, int32_t count)
{
    const CcdtgRectangle area = flat->area;
    const float line = (float)CLAMP(y - area.y, 0, area.height - 1);
    int32_t row = 0;
    while (row < ZONE_ROWS - 2 && line > zone_centre(row + 1, ZONE_ROWS, area.height))
        row++;
    const float top = zone_centre(row, ZONE_ROWS, area.height);
    const float down = (line - top) / (zone_centre(row + 1, ZONE_ROWS, area.height) - top);
    float gains[ZONE_COLUMNS];
    for (int32_t column = 0; column < ZONE_COLUMNS; column++) {
        const float above = flat->gains[row * ZONE_COLUMNS + column][channel];
        gains[column] =
            above + down * (flat->gains[(row + 1) * ZONE_COLUMNS + column][channel] - above);
    }

    int32_t i = 0;
    for (int32_t column = 0; column < ZONE_COLUMNS - 1; column++) {
        const float left = zone_centre(column, ZONE_COLUMNS, area.width);
        const float right = zone_centre(column + 1, ZONE_COLUMNS, area.width);
        const float slope = (gains[column + 1] - gains[column]) / (right - left);
        const int32_t end =
            column < ZONE_COLUMNS - 2 ? MIN(((int32_t)right + area.x - x) / 2 + 1, count) : count;
        for (; i < end; i++) {
            const float gain = gains[column] + slope * ((float)(x - area.x + 2 * i) - left);
            samples[i] = samples[i] < clip ? MIN(samples[i] * gain, clip) : clip;
        }
    }
}
