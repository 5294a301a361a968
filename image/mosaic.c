#include "image/mosaic.h"

#include <string.h>

static const char *const BAYER_ORDERS[][2] = {
    {"R G/G B", "rggb"}, {"G R/B G", "grbg"}, {"G B/R G", "gbrg"}, {"B G/G R", "bggr"}};

static bool add_channel(Mosaic *mosaic, const char *name)
{
    if (mosaic->channel_count == CCDTG_MOST_CHANNELS)
        return false;
    g_strlcpy(mosaic->channels[mosaic->channel_count++], name, CCDTG_CFA_BYTES);
    return true;
}

static bool put(Mosaic *mosaic, int32_t x, int32_t y, const char *name, bool may_add)
{
    uint8_t channel = 0;
    while (channel < mosaic->channel_count && strcmp(mosaic->channels[channel], name) != 0)
        channel++;
    mosaic->cell[y][x] = channel;
    return channel < mosaic->channel_count || (may_add && add_channel(mosaic, name));
}

bool mosaic_parse(Mosaic *mosaic, const char *cfa, const char *channels)
{
    g_auto(GStrv) listed = g_strsplit(channels ? channels : "", " ", -1);
    g_auto(GStrv) rows = g_strsplit(cfa, "/", -1);
    *mosaic = (Mosaic){.rows = (int32_t)g_strv_length(rows)};
    bool good = mosaic->rows > 0 && MOSAIC_ROWS % mosaic->rows == 0;
    for (char **name = listed; good && *name; name++)
        good = add_channel(mosaic, *name);
    for (int32_t y = 0; good && y < mosaic->rows; y++) {
        g_auto(GStrv) names = g_strsplit(rows[y], " ", -1);
        const int32_t count = (int32_t)g_strv_length(names);
        mosaic->columns = MAX(mosaic->columns, count);
        good = count > 0 && MOSAIC_COLUMNS % count == 0;
        for (int32_t x = 0; good && x < MOSAIC_COLUMNS; x++)
            good = put(mosaic, x, y, names[x % count], !channels);
    }
    return good;
}

Mosaic mosaic_of(const CcdtgFacts *facts)
{
    Mosaic mosaic;
    mosaic_parse(&mosaic, facts->cfa, facts->channels);
    return mosaic;
}

static void append(char text[CCDTG_CFA_BYTES], const char *separator, const char *name)
{
    g_strlcat(text, *text ? separator : "", CCDTG_CFA_BYTES);
    g_strlcat(text, name, CCDTG_CFA_BYTES);
}

void mosaic_print(const Mosaic *mosaic, char cfa[CCDTG_CFA_BYTES], char channels[CCDTG_CFA_BYTES])
{
    *cfa = '\0';
    for (int32_t y = 0; y < mosaic->rows; y++) {
        for (int32_t x = 0; x < mosaic->columns; x++)
            append(cfa, x ? " " : "/", mosaic->channels[mosaic->cell[y][x]]);
    }
    if (!channels)
        return;
    *channels = '\0';
    for (int32_t i = 0; i < mosaic->channel_count; i++)
        append(channels, " ", mosaic->channels[i]);
}

int32_t mosaic_at(const Mosaic *mosaic, int32_t x, int32_t y)
{
    /* The sides are powers of two, so a mask is a remainder that is never negative. */
    return mosaic->cell[(uint32_t)y & (uint32_t)(mosaic->rows - 1)]
                       [(uint32_t)x & (uint32_t)(mosaic->columns - 1)];
}

void mosaic_mix(Mosaic *mosaic, int32_t x, int32_t y, const Mosaic *filters, int32_t a, int32_t b)
{
    char name[CCDTG_CFA_BYTES] = "";
    append(name, "", filters->channels[MIN(a, b)]);
    if (a != b)
        append(name, "+", filters->channels[MAX(a, b)]);
    put(mosaic, x % mosaic->columns, y % mosaic->rows, name, true);
}

static bool repeats_after(const Mosaic *mosaic, int32_t columns, int32_t rows)
{
    const Mosaic moved = mosaic_crop(mosaic, columns, rows, 1);
    const Mosaic unmoved = mosaic_crop(mosaic, 0, 0, 1);
    return memcmp(moved.cell, unmoved.cell, sizeof moved.cell) == 0;
}

void mosaic_reduce(Mosaic *mosaic)
{
    while (mosaic->columns > 1 && repeats_after(mosaic, mosaic->columns / 2, 0))
        mosaic->columns /= 2;
    while (mosaic->rows > 1 && repeats_after(mosaic, 0, mosaic->rows / 2))
        mosaic->rows /= 2;
}

Mosaic mosaic_crop(const Mosaic *mosaic, int32_t x, int32_t y, int32_t row_step)
{
    Mosaic cropped = *mosaic;
    cropped.rows = MAX(mosaic->rows / row_step, 1);
    for (int32_t row = 0; row < MOSAIC_ROWS; row++) {
        for (int32_t column = 0; column < MOSAIC_COLUMNS; column++)
            cropped.cell[row][column] = (uint8_t)mosaic_at(mosaic, x + column, y + row * row_step);
    }
    return cropped;
}

bool mosaic_has_filter(const Mosaic *mosaic, int32_t channel, const char *filter)
{
    const char *name = mosaic->channels[channel];
    const size_t first = strcspn(name, "+");
    return (first == strlen(filter) && strncmp(name, filter, first) == 0) ||
           (name[first] && strcmp(name + first + 1, filter) == 0);
}

bool mosaic_is_mixed(const Mosaic *mosaic)
{
    return strchr(mosaic->channels[mosaic->cell[0][0]], '+') != NULL;
}

const char *mosaic_bayer_order(const Mosaic *mosaic)
{
    char cfa[CCDTG_CFA_BYTES];
    mosaic_print(mosaic, cfa, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(BAYER_ORDERS); i++) {
        if (strcmp(cfa, BAYER_ORDERS[i][0]) == 0)
            return BAYER_ORDERS[i][1];
    }
    return NULL;
}

void mosaic_print_bayer(const char *order, char cfa[CCDTG_CFA_BYTES])
{
    for (size_t i = 0; i < G_N_ELEMENTS(BAYER_ORDERS); i++) {
        if (g_str_has_prefix(order, BAYER_ORDERS[i][1]))
            g_strlcpy(cfa, BAYER_ORDERS[i][0], CCDTG_CFA_BYTES);
    }
}
