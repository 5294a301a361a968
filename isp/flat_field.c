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

/* The channels lie a pixel or two apart. On steep shading that is enough to tint the picture. */
static void place_zones(GainMap *map, const Mosaic *mosaic, int32_t channel, CcdtgRectangle area)
{
    int32_t places = 0;
    int32_t odd_places = 0;
    for (int32_t row = 0; row < ZONE_ROWS; row++) {
        const int32_t end = area.y + statistics_zone_start(row + 1, ZONE_ROWS, area.height);
        int32_t count = 0;
        int64_t sum = 0;
        for (int32_t i = 2 * (area.y + statistics_zone_start(row, ZONE_ROWS, area.height));
             i < 2 * end; i++) {
            const bool is_own = mosaic_at(mosaic, area.x + i % 2, i / 2) == channel;
            count += is_own;
            sum += is_own ? i / 2 : 0;
            odd_places += is_own && i % 2;
        }
        places += count;
        map->lines[row] = (float)sum / (float)MAX(count, 1);
    }
    for (int32_t column = 0; column < ZONE_COLUMNS; column++)
        map->columns[column] =
            (float)(2 * area.x + statistics_zone_start(column, ZONE_COLUMNS, area.width) +
                    statistics_zone_start(column + 1, ZONE_COLUMNS, area.width) - 2) /
                2 +
            (float)odd_places / (float)MAX(places, 1);
}

bool flat_field_init(FlatField *flat, const RawFrame *raw, GError **error)
{
    const CcdtgFacts *facts = raw->facts;
    g_autofree Statistics *statistics = g_new(Statistics, 1);
    statistics_measure(statistics, raw);
    const Mosaic mosaic = mosaic_of(facts);
    if (mosaic.columns > 2)
        return error_image(error,
                           "a flat frame can correct only a mosaic that repeats after two columns, "
                           "which %s does not",
                           facts->cfa);
    for (int32_t i = 0; i < 2 * MOSAIC_ROWS; i++) {
        const int32_t channel = mosaic_at(&mosaic, i % 2, i / 2);
        GainMap *map = &flat->maps[channel];
        place_zones(map, &mosaic, channel, facts->picture);
        const double centre = centre_of(statistics, channel);
        if (centre < (facts->white_level - facts->black_level) / 200.0)
            return error_image(error, "the flat frame is too dark; expose it for longer");
        for (int32_t zone = 0; zone < ZONES; zone++) {
            if (statistics->clipped[zone] > 0.01)
                return error_image(error, "the flat frame is clipped; expose it for less long");
            if (statistics->means[zone][channel] * MOST_GAIN < centre)
                return error_image(error, "the flat frame is not of even light: a part is black");
            map->gains[zone / ZONE_COLUMNS][zone % ZONE_COLUMNS] =
                (float)(centre / statistics->means[zone][channel]);
        }
    }
    return true;
}

/* The gain runs straight between the zones' centres, and on beyond the outermost. */
void flat_field_correct(const FlatField *flat, int32_t x, int32_t y, int32_t channel, float clip,
                        float *samples, int32_t count)
{
    const GainMap *map = &flat->maps[channel];
    int32_t row = 0;
    while (row < ZONE_ROWS - 2 && (float)y > map->lines[row + 1])
        row++;
    const float down = ((float)y - map->lines[row]) / (map->lines[row + 1] - map->lines[row]);
    float gains[ZONE_COLUMNS];
    for (int32_t column = 0; column < ZONE_COLUMNS; column++)
        gains[column] = map->gains[row][column] +
                        down * (map->gains[row + 1][column] - map->gains[row][column]);

    int32_t i = 0;
    for (int32_t column = 0; column < ZONE_COLUMNS - 1; column++) {
        const float left = map->columns[column];
        const float right = map->columns[column + 1];
        const float slope = (gains[column + 1] - gains[column]) / (right - left);
        const int32_t end =
            column < ZONE_COLUMNS - 2 ? MIN(((int32_t)right - x) / 2 + 1, count) : count;
        for (; i < end; i++) {
            const float gain = gains[column] + slope * ((float)(x + 2 * i) - left);
            samples[i] = samples[i] < clip ? MIN(samples[i] * gain, clip) : clip;
        }
    }
}
