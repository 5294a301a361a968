#include "analysis/instrument.h"
#include "image/mosaic.h"

#include <math.h>
#include <string.h>

enum { BLOCK = 8, MOSAIC_LINES = 4 };

static void begin(Reading *reading, const CcdtgFacts *facts)
{
    /* R - Y is (Mg+Ye) - (G+Cy), and B - Y is (Mg+Cy) - (G+Ye). Each is in half of the lines. */
    static const char *const TERMS[2][2] = {{"Mg+Ye", "G+Cy"}, {"Mg+Cy", "G+Ye"}};
    const Mosaic mosaic = mosaic_of(facts);
    reading->facts = *facts;
    reading->millivolts = g_new0(double, (gsize)facts->picture.width *(gsize)facts->picture.height);
    for (int32_t i = 0; i < 2 * MOSAIC_LINES; i++) {
        const char *channel =
            mosaic.channels[mosaic_at(&mosaic, facts->picture.x + i % 2, facts->picture.y + i / 2)];
        for (int32_t signal = 0; signal < 2; signal++)
            reading->chroma_weights[signal][i / 2][i % 2] =
                4.0 * ((strcmp(channel, TERMS[signal][0]) == 0) -
                       (strcmp(channel, TERMS[signal][1]) == 0));
    }
}

static double optical_black(const Still *still, int32_t field)
{
    const CcdtgRectangle ob = still->facts.ob_columns;
    double sum = 0;
    int32_t count = 0;
    for (int32_t y = ob.y + (ob.y + field) % 2; y < ob.y + ob.height; y += 2) {
        for (int32_t x = ob.x; x < ob.x + ob.width; x++, count++)
            sum += still_row(still, y)[x];
    }
    return sum / count;
}

void instrument_add(Reading *reading, const Still *still, Reference reference,
                    const GArray *defects)
{
    const CcdtgFacts *facts = &still->facts;
    const CcdtgRectangle picture = facts->picture;
    if (reading->frames++ == 0)
        begin(reading, facts);

    /* In field mode each row is summed into two lines, so a defect must be replaced in both. */
    for (guint i = 0; i < 2 * defects->len; i++) {
        const CcdtgDefect *defect = &g_array_index(defects, CcdtgDefect, i / 2);
        uint16_t *line = still_row(still, defect->y - (int32_t)(i % 2));
        line[defect->x] = line[defect->x + (defect->x < facts->width / 2 ? 2 : -2)];
    }

    double blacks[2] = {facts->black_level, facts->black_level};
    for (int32_t field = 0; reference == FROM_OPTICAL_BLACK && field < 2; field++)
        blacks[field] = optical_black(still, field);
    double *sums = reading->millivolts;
    for (int32_t y = picture.y; y < picture.y + picture.height; y++) {
        for (int32_t x = picture.x; x < picture.x + picture.width; x++)
            *sums++ += (still_row(still, y)[x] - blacks[y % 2]) * facts->millivolts_per_code;
    }
}

void instrument_clear(Reading *reading)
{
    g_free(reading->millivolts);
    *reading = (Reading){0};
}

CcdtgRectangle instrument_zone(const Reading *reading, double share)
{
    const CcdtgRectangle picture = reading->facts.picture;
    const int32_t width = (int32_t)(picture.width * share) / BLOCK * BLOCK;
    const int32_t height = (int32_t)(picture.height * share) / BLOCK * BLOCK;
    return (CcdtgRectangle){(picture.width - width) / 2, (picture.height - height) / 2, width,
                            height};
}

static double mean_of_lines(const Reading *reading, Signal signal, CcdtgRectangle zone,
                            int32_t line, int32_t step)
{
    double sum = 0;
    int32_t count = 0;
    for (int32_t y = zone.y; y < zone.y + zone.height; y++) {
        for (int32_t x = zone.x; y % step == line && x < zone.x + zone.width; x++, count++) {
            const double weight =
                signal == SIGNAL_Y
                    ? 1
                    : reading->chroma_weights[signal - SIGNAL_CR][y % MOSAIC_LINES][x % 2];
            sum += weight * reading->millivolts[y * reading->facts.picture.width + x];
        }
    }
    return sum / count / reading->frames;
}

double instrument_mean(const Reading *reading, Signal signal, CcdtgRectangle zone, int32_t field)
{
    return mean_of_lines(reading, signal, zone, MAX(field, 0), field == BOTH_FIELDS ? 1 : 2);
}

double instrument_line_mean(const Reading *reading, int32_t line)
{
    return mean_of_lines(reading, SIGNAL_Y, instrument_zone(reading, 1), line, MOSAIC_LINES);
}

Extremes instrument_extremes(const Reading *reading, Signal signal, CcdtgRectangle zone)
{
    Extremes extremes = {INFINITY, -INFINITY};
    for (int32_t y = zone.y; y < zone.y + zone.height; y += BLOCK) {
        for (int32_t x = zone.x; x < zone.x + zone.width; x += BLOCK) {
            const double mean =
                instrument_mean(reading, signal, (CcdtgRectangle){x, y, BLOCK, BLOCK}, BOTH_FIELDS);
            extremes = (Extremes){fmin(extremes.least, mean), fmax(extremes.most, mean)};
        }
    }
    return extremes;
}
