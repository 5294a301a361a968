#include "isp/auto/statistics.h"

#include "image/encode.h"
#include "image/extra_facts.h"
#include "image/mosaic.h"

/* Sharpness is taken from about this many pairs of lines in each zone, or from all that it has. */
enum { SHARPNESS_LINE_PAIRS = 16 };

typedef struct {
    double sums[ZONES][CCDTG_MOST_CHANNELS];
    int64_t counts[ZONES][CCDTG_MOST_CHANNELS];
    int64_t clipped[ZONES];
    /* One for each half of a line, so that neighbouring samples do not wait for one counter. */
    int64_t histograms[2][HISTOGRAM_BINS];
    uint8_t bin_of[UINT16_MAX + 1];
} Totals;

static const uint16_t *line_of(const RawFrame *raw, int32_t y)
{
    return raw->samples + (ptrdiff_t)y * raw->facts->width;
}

static bool holds_line(const RawFrame *raw, int32_t y)
{
    return raw->only_parity == BOTH_PARITIES || y % 2 == raw->only_parity;
}

double statistics_black(const RawFrame *raw, int32_t parity)
{
    const CcdtgRectangle ob = raw->facts->ob_columns;
    uint64_t sum = 0;
    uint64_t count = 0;
    for (int32_t y = ob.y; y < ob.y + ob.height; y++) {
        if (raw->facts->fields == 2 && y % 2 != parity)
            continue;
        for (int32_t x = ob.x; x < ob.x + ob.width; x++)
            sum += line_of(raw, y)[x];
        count += (uint64_t)ob.width;
    }
    return count ? (double)sum / (double)count : raw->facts->black_level;
}

static void add_line(Totals *totals, const uint16_t *line, int32_t width, int32_t first_zone,
                     const int32_t channels[MOSAIC_COLUMNS], double black)
{
    for (int32_t column = 0; column < ZONE_COLUMNS; column++) {
        const int32_t start = statistics_zone_start(column, ZONE_COLUMNS, width);
        const int32_t end = statistics_zone_start(column + 1, ZONE_COLUMNS, width);
        const int32_t zone = first_zone + column;
        for (int32_t half = 0; half < 2; half++)
            totals->clipped[zone] -= totals->histograms[half][HISTOGRAM_BINS - 1];
        int64_t sums[2] = {0};
        for (int32_t x = start; x < end; x += 2) {
            sums[0] += line[x];
            sums[1] += line[x + 1];
            totals->histograms[0][totals->bin_of[line[x]]]++;
            totals->histograms[1][totals->bin_of[line[x + 1]]]++;
        }
        const int32_t pairs = (end - start) / 2;
        for (int32_t half = 0; half < 2; half++) {
            totals->sums[zone][channels[half]] += (double)sums[half] - black * pairs;
            totals->counts[zone][channels[half]] += pairs;
            totals->clipped[zone] += totals->histograms[half][HISTOGRAM_BINS - 1];
        }
    }
}

/* The same, for a mosaic of four columns. `channels` are those of the line's first samples. */
static void add_line_by_sample(Totals *totals, const uint16_t *line, int32_t width,
                               int32_t first_zone, const int32_t channels[MOSAIC_COLUMNS],
                               double black)
{
    for (int32_t column = 0; column < ZONE_COLUMNS; column++) {
        const int32_t end = statistics_zone_start(column + 1, ZONE_COLUMNS, width);
        const int32_t zone = first_zone + column;
        for (int32_t x = statistics_zone_start(column, ZONE_COLUMNS, width); x < end; x++) {
            totals->sums[zone][channels[x % MOSAIC_COLUMNS]] += line[x] - black;
            totals->counts[zone][channels[x % MOSAIC_COLUMNS]]++;
            totals->histograms[0][totals->bin_of[line[x]]]++;
            totals->clipped[zone] += totals->bin_of[line[x]] == HISTOGRAM_BINS - 1;
        }
    }
}

static void take_means(Statistics *statistics, const Totals *totals)
{
    for (int32_t zone = 0; zone < ZONES; zone++) {
        double sum = 0;
        int64_t count = 0;
        for (int32_t i = 0; i < statistics->channels; i++) {
            statistics->means[zone][i] =
                totals->sums[zone][i] / (double)MAX(totals->counts[zone][i], 1);
            sum += totals->sums[zone][i];
            count += totals->counts[zone][i];
        }
        statistics->levels[zone] = sum / (double)MAX(count, 1);
        statistics->clipped[zone] = (double)totals->clipped[zone] / (double)MAX(count, 1);
    }
    for (int32_t bin = 0; bin < HISTOGRAM_BINS; bin++)
        statistics->histogram[bin] =
            (double)(totals->histograms[0][bin] + totals->histograms[1][bin]);
}

/* A clipped lamp only grows as it blurs, and keeps a steep rim, so it would mislead a focus loop.
 */
static bool is_near_lamp(const Statistics *statistics, int32_t column, int32_t row)
{
    bool found = false;
    for (int32_t y = MAX(row - 1, 0); y <= MIN(row + 1, ZONE_ROWS - 1); y++) {
        for (int32_t x = MAX(column - 1, 0); x <= MIN(column + 1, ZONE_COLUMNS - 1); x++)
            found |= statistics->clipped[y * ZONE_COLUMNS + x] > MOST_CLIPPED_SHARE;
    }
    return found;
}

/* The mean squared contrast between neighbours of one colour, less what noise gives. As a contrast
 * it does not follow the exposure. `shadow` keeps the noise of dark places out. */
static double zone_contrast(const RawFrame *raw, CcdtgRectangle zone, const double blacks[2],
                            double shadow, int32_t apart)
{
    const int32_t step = 2 * MAX(zone.height / 2 / SHARPNESS_LINE_PAIRS, 1);
    const int32_t end =
        MIN(zone.x + zone.width, raw->facts->picture.x + raw->facts->picture.width - apart);
    double sum = 0;
    int32_t count = 0;
    for (int32_t y = zone.y; y < zone.y + zone.height; y += (y - zone.y) % 2 ? step - 1 : 1) {
        const uint16_t *line = line_of(raw, y);
        for (int32_t x = zone.x; holds_line(raw, y) && x < end; x++, count++) {
            const double both = MAX(line[x] + line[x + apart] - 2 * blacks[y % 2], 0);
            const double difference = line[x] - line[x + apart];
            const double noise = raw->facts->noise_shot * both + 2 * raw->facts->noise_read;
            sum += (difference * difference - noise) / ((both + shadow) * (both + shadow));
        }
    }
    return sum / MAX(count, 1);
}

static double measure_sharpness(const Statistics *statistics, const RawFrame *raw,
                                const double blacks[2])
{
    const CcdtgRectangle area = raw->facts->picture;
    const int32_t apart = MAX(mosaic_of(raw->facts).columns, 2);
    double level = 0;
    for (int32_t zone = 0; zone < ZONES; zone++)
        level += statistics->levels[zone] / ZONES;
    double sum = 0;
    for (int32_t zone = 0; zone < ZONES; zone++) {
        const int32_t column = zone % ZONE_COLUMNS;
        const int32_t row = zone / ZONE_COLUMNS;
        const int32_t x = statistics_zone_start(column, ZONE_COLUMNS, area.width);
        const int32_t y = statistics_zone_start(row, ZONE_ROWS, area.height);
        const CcdtgRectangle place = {
            area.x + x, area.y + y, statistics_zone_start(column + 1, ZONE_COLUMNS, area.width) - x,
            statistics_zone_start(row + 1, ZONE_ROWS, area.height) - y};
        if (!is_near_lamp(statistics, column, row))
            sum += zone_contrast(raw, place, blacks, MAX(level, 1) / 2, apart);
    }
    return MAX(sum, 0) / ZONES;
}

void statistics_measure(Statistics *statistics, const RawFrame *raw)
{
    const CcdtgFacts *facts = raw->facts;
    const CcdtgRectangle area = facts->picture;
    const Mosaic mosaic = mosaic_of(facts);
    const double blacks[2] = {statistics_black(raw, 0), statistics_black(raw, 1)};
    g_autofree Totals *totals = g_new0(Totals, 1);
    const float bins_per_code = (float)HISTOGRAM_BINS / (facts->white_level - facts->black_level);
    for (int32_t code = 0; code <= UINT16_MAX; code++) {
        const float bin = ((float)code - (float)facts->black_level) * bins_per_code;
        totals->bin_of[code] = (uint8_t)CLAMP((int32_t)bin, 0, HISTOGRAM_BINS - 1);
    }

    for (int32_t row = 0; row < ZONE_ROWS; row++) {
        const int32_t end = area.y + statistics_zone_start(row + 1, ZONE_ROWS, area.height);
        for (int32_t y = area.y + statistics_zone_start(row, ZONE_ROWS, area.height); y < end;
             y++) {
            int32_t channels[MOSAIC_COLUMNS];
            for (int32_t x = 0; x < MOSAIC_COLUMNS; x++)
                channels[x] = mosaic_at(&mosaic, area.x + x, y);
            if (holds_line(raw, y))
                (mosaic.columns > 2 ? add_line_by_sample
                                    : add_line)(totals, line_of(raw, y) + area.x, area.width,
                                                row * ZONE_COLUMNS, channels, blacks[y % 2]);
        }
    }
    *statistics = (Statistics){.channels = mosaic.channel_count};
    take_means(statistics, totals);
    statistics->sharpness = measure_sharpness(statistics, raw, blacks);
}

void statistics_describe(const Statistics *statistics, CcdtgExtraFacts *facts)
{
    extra_facts_add_numbers(facts, "zone-means", statistics->means,
                            sizeof statistics->means / sizeof(double));
    extra_facts_add_numbers(facts, "zone-clipped", statistics->clipped, ZONES);
    extra_facts_add_numbers(facts, "histogram", statistics->histogram, HISTOGRAM_BINS);
    extra_facts_add_numbers(facts, "sharpness", &statistics->sharpness, 1);
}
