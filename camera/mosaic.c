#include "camera/mosaic.h"

#include <string.h>

#include "camera/geometry.h"
#include "sensor/optics/response.h"

/* Filters in the catalogue's order; the same twice for an unmixed sample. */
typedef struct {
    int32_t first, second;
} Mix;

static Mix mix_at(const CcdtgFormat *format, int32_t x, int32_t y)
{
    const SensorPart *part = catalogue_find(format->sensor);
    const LineRows rows = geometry_line_rows(format, y);
    const int32_t upper = catalogue_filter_at(part, x, rows.rows[0]);
    const int32_t lower = catalogue_filter_at(part, x, rows.rows[rows.count - 1]);
    return (Mix){MIN(upper, lower), MAX(upper, lower)};
}

static bool same_mix(Mix a, Mix b)
{
    return a.first == b.first && a.second == b.second;
}

static void append_name(char text[CCDTG_CFA_BYTES], const char *separator,
                        const ColourFilters *filters, Mix mix)
{
    const size_t length = strlen(text);
    const bool mixed = mix.first != mix.second;
    g_snprintf(text + length, CCDTG_CFA_BYTES - length, "%s%s%s%s", length ? separator : "",
               filters->names[mix.first], mixed ? "+" : "",
               mixed ? filters->names[mix.second] : "");
}

static bool repeats_after(const CcdtgFormat *format, int32_t columns, int32_t lines)
{
    for (int32_t i = 0; i < 2 * MOSAIC_ROWS; i++) {
        if (!same_mix(mix_at(format, i % 2, i / 2), mix_at(format, i % 2 + columns, i / 2 + lines)))
            return false;
    }
    return true;
}

void mosaic_describe(const CcdtgFormat *format, CcdtgRectangle area, char cfa[CCDTG_CFA_BYTES])
{
    const int32_t columns = repeats_after(format, 1, 0) ? 1 : 2;
    int32_t lines = 1;
    while (!repeats_after(format, 0, lines))
        lines *= 2;

    cfa[0] = '\0';
    for (int32_t y = 0; y < lines; y++) {
        for (int32_t x = 0; x < columns; x++)
            append_name(cfa, x ? " " : "/", catalogue_find(format->sensor)->filters,
                        mix_at(format, area.x + x, area.y + y));
    }
}

Channels mosaic_channels(const CcdtgFormat *format, const Conditions *conditions)
{
    const ColourFilters *filters = conditions->part->filters;
    Conditions unfiltered = *conditions;
    unfiltered.light_filter = PASS_ALL;
    Vector3 responses[MOST_FILTERS];
    response_of_filters(&unfiltered, responses);

    const double rows = geometry_line_rows(format, 0).count;
    const CcdtgRectangle first = format->effective;
    const bool mixed = mix_at(format, 0, 0).first != mix_at(format, 0, 0).second;
    Channels channels = {.count = filters->count};
    for (int32_t i = 0; i < filters->count; i++) {
        /* Mixed channels come in the order of the first field's first two lines. */
        const Mix mix = mixed ? mix_at(format, first.x + i % 2, first.y + i / 2 * 2) : (Mix){i, i};
        append_name(channels.names, " ", filters, mix);
        channels.responses[i] =
            vector_scale(vector_add(responses[mix.first], responses[mix.second]), rows / 2);
        channels.white_signal +=
            rows * filters->signal_shares[i] * vector_dot(responses[i], (Vector3){{1, 1, 1}});
    }
    return channels;
}
