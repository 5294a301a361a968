#include "sensor/file/filters.h"

#include <math.h>
#include <string.h>

#include "scene/spectral/illuminant.h"
#include "scene/spectral/observer.h"
#include "scene/spectral/spectrum_file.h"
#include "support/text_file.h"

enum { LONGEST_NAME = 3 };

/* In the order in which channels are numbered. Each passes these of the Bayer sensor's red, green
 * and blue (assumed). */
static const struct {
    const char *name;
    Vector3 passes;
} DYES[] = {{"R", {{1, 0, 0}}},  {"G", {{0, 1, 0}}},  {"B", {{0, 0, 1}}}, {"Mg", {{1, 0, 1}}},
            {"Cy", {{0, 1, 1}}}, {"Ye", {{1, 1, 0}}}, {"W", {{1, 1, 1}}}};

static int32_t dye_named(const char *name)
{
    int32_t dye = G_N_ELEMENTS(DYES) - 1;
    while (dye >= 0 && g_ascii_strcasecmp(DYES[dye].name, name) != 0)
        dye--;
    return dye;
}

/* The text as mosaic_parse takes it: single spaces, and the known dyes in their own spelling. */
static char *plain_mosaic(const char *text)
{
    char bayer[CCDTG_CFA_BYTES] = "";
    g_autofree char *lower = g_ascii_strdown(text, -1);
    if (strlen(lower) == strlen("rggb"))
        mosaic_print_bayer(lower, bayer);
    if (*bayer ||
        g_strv_contains((const char *const[]){"none", "mono", "monochrome", "y", "w", NULL}, lower))
        return g_strdup(*bayer ? bayer : "Y");
    GString *plain = g_string_new(NULL);
    g_auto(GStrv) rows = g_strsplit(text, "/", -1);
    for (char **row = rows; *row; row++) {
        g_auto(GStrv) names = g_strsplit_set(*row, " \t,", -1);
        const char *joint = row == rows ? "" : "/";
        for (char **name = names; *name; name++) {
            if (!**name)
                continue;
            g_string_append_printf(plain, "%s%s", joint,
                                   dye_named(*name) < 0 ? *name : DYES[dye_named(*name)].name);
            joint = " ";
        }
    }
    return g_string_free(plain, FALSE);
}

static bool has_filter(const Mosaic *mosaic, const char *name)
{
    bool found = false;
    for (int32_t i = 0; i < mosaic->channel_count; i++)
        found |= strcmp(mosaic->channels[i], name) == 0;
    return found;
}

static bool parse_mosaic(Mosaic *mosaic, const Entries *entries)
{
    g_autofree char *text = plain_mosaic(entries_text(entries, "mosaic"));
    g_autofree char *pattern = g_strdup_printf("^[A-Za-z]\\w{0,%d}([ /][A-Za-z]\\w{0,%d})*$",
                                               LONGEST_NAME - 1, LONGEST_NAME - 1);
    Mosaic met = {0};
    char printed[CCDTG_CFA_BYTES] = "";
    if (g_regex_match_simple(pattern, text, G_REGEX_RAW, 0) && mosaic_parse(&met, text, NULL))
        mosaic_print(&met, printed, NULL);
    if (!*printed || strcmp(printed, text) != 0 || met.channel_count == 2)
        return entries_fail(
            entries, "mosaic",
            "mosaic=%s: it takes none, or rows such as G R/B G: 1, 2 or 4 rows of 1, 2 or 4 "
            "names each, with 3 or 4 filters in all",
            entries_text(entries, "mosaic"));

    g_autoptr(GString) channels = g_string_new(NULL);
    for (size_t dye = 0; dye < G_N_ELEMENTS(DYES); dye++) {
        if (has_filter(&met, DYES[dye].name))
            g_string_append_printf(channels, "%s ", DYES[dye].name);
    }
    for (int32_t i = 0; i < met.channel_count; i++) {
        if (dye_named(met.channels[i]) < 0)
            g_string_append_printf(channels, "%s ", met.channels[i]);
    }
    mosaic_parse(mosaic, text, g_strchomp(channels->str));
    mosaic_reduce(mosaic);
    return true;
}

static bool has_same_filters(const Mosaic *a, const Mosaic *b)
{
    bool same = a->channel_count == b->channel_count;
    for (int32_t i = 0; same && i < a->channel_count; i++)
        same = a->channel_count == 1 || strcmp(a->channels[i], b->channels[i]) == 0;
    return same;
}

/* The base's own dyes if they are the same, or else those of the last built-in sensor that has
 * them. */
static const ColourFilters *filters_like(const Mosaic *mosaic, const ColourFilters *base)
{
    const ColourFilters *found = NULL;
    for (uint32_t i = 1; catalogue_at(i); i++) {
        const ColourFilters *filters = catalogue_at(i)->filters;
        if (has_same_filters(&filters->mosaic, mosaic) && (!found || filters->measured_under_d65))
            found = filters;
    }
    return has_same_filters(&base->mosaic, mosaic) ? base : found;
}

/* Sensitivity is quoted for green where there is red and blue beside it, and else for the mean. */
static void share_signal(ColourFilters *filters)
{
    const Mosaic *mosaic = &filters->mosaic;
    const bool is_rgb =
        has_filter(mosaic, "R") && has_filter(mosaic, "G") && has_filter(mosaic, "B");
    for (int32_t i = 0; i < mosaic->channel_count; i++)
        filters->signal_shares[i] =
            is_rgb ? strcmp(mosaic->channels[i], "G") == 0 : 1.0 / mosaic->channel_count;
}

static bool mix_dyes(OwnFilters *own, const Entries *entries)
{
    Mosaic rgb;
    mosaic_parse(&rgb, "R G/G B", NULL);
    const ColourFilters *bayer = filters_like(&rgb, catalogue_at(1)->filters);
    ColourFilters *filters = &own->filters;
    *filters = (ColourFilters){.mosaic = filters->mosaic,
                               .primaries = bayer->primaries,
                               .measured_under_d65 = true,
                               .sensitivities = own->curves};
    for (int32_t i = 0; i < filters->mosaic.channel_count; i++) {
        const int32_t dye = dye_named(filters->mosaic.channels[i]);
        if (dye < 0)
            return entries_fail(entries, "mosaic",
                                "the filter %s needs a curve from spectra-location; those that "
                                "need none are R, G, B, Mg, Cy, Ye and W",
                                filters->mosaic.channels[i]);
        filters->responses[i] = DYES[dye].passes;
        for (int32_t j = 0; j < 3 * SPECTRUM_SAMPLES; j++)
            own->curves[i].v[j / 3] +=
                DYES[dye].passes.v[j % 3] * bayer->sensitivities[j % 3].v[j / 3];
    }
    share_signal(filters);
    return true;
}

static bool read_curves(OwnFilters *own, const char *path, GError **error)
{
    const Mosaic *mosaic = &own->filters.mosaic;
    g_autofree char *text = text_file_read(path, SPECTRUM_FILE_MOST_BYTES, error);
    double peaks[MOST_FILTERS] = {0};
    double highest = 0;
    for (int32_t i = 0; i < mosaic->channel_count; i++) {
        if (!text || !spectrum_file_parse_column(
                         text, mosaic->channel_count > 1 ? mosaic->channels[i] : NULL,
                         &own->curves[i], &peaks[i], error))
            return false;
        highest = MAX(highest, peaks[i]);
    }
    for (int32_t i = 0; i < mosaic->channel_count * SPECTRUM_SAMPLES; i++)
        own->curves[i / SPECTRUM_SAMPLES].v[i % SPECTRUM_SAMPLES] *=
            peaks[i / SPECTRUM_SAMPLES] / highest;
    return true;
}

/* The volume that the best three filters' responses span, each at a length of 1. */
static double independence(const ColourFilters *filters)
{
    double most = 0;
    for (int32_t left_out = 0; left_out < MOST_FILTERS; left_out++) {
        Matrix3 three;
        for (int32_t i = 0; i < 3; i++) {
            const Vector3 response =
                filters->responses[(i + (i >= left_out)) % filters->mosaic.channel_count];
            three.rows[i] = vector_scale(response, 1 / sqrt(vector_dot(response, response)));
        }
        double volume = 0;
        for (int32_t i = 0; i < 3; i++)
            volume +=
                three.rows[0].v[i] * (three.rows[1].v[(i + 1) % 3] * three.rows[2].v[(i + 2) % 3] -
                                      three.rows[1].v[(i + 2) % 3] * three.rows[2].v[(i + 1) % 3]);
        most = fmax(most, fabs(volume));
    }
    return most;
}

/* Without spectra, the model takes the curves' responses under D65 for a measured matrix. */
static bool take_curves(OwnFilters *own, const Entries *entries)
{
    /* A filter that passes less than this share of the best one's light makes no usable colour. */
    const double least_share = 1e-3;
    const char *path = entries_text(entries, "spectra-location");
    g_autofree char *shown = g_filename_display_name(path);
    ColourFilters *filters = &own->filters;
    *filters = (ColourFilters){
        .mosaic = filters->mosaic, .measured_under_d65 = true, .sensitivities = own->curves};
    if (!read_curves(own, path, entries->error)) {
        g_prefix_error(entries->error, "cannot read the spectra \"%s\": ", shown);
        return entries_blame(entries, "spectra-location");
    }
    Observer sensor = {.count = filters->mosaic.channel_count};
    memcpy(sensor.curves, own->curves, sizeof own->curves);
    const Spectrum d65 = illuminant_spectrum(&(Lighting){.kinds = {ILLUMINANT_D65}}, 0);
    observer_responses(&sensor, &d65, filters->responses);
    double whites[MOST_FILTERS] = {0};
    double most = 0;
    for (int32_t i = 0; i < sensor.count; i++) {
        whites[i] = vector_dot(filters->responses[i], (Vector3){{1, 1, 1}});
        most = MAX(most, whites[i]);
        filters->responses[i] =
            vector_times_matrix(filters->responses[i], matrix_invert(RGB_TO_XYZ));
    }
    for (int32_t i = 0; i < sensor.count; i++) {
        if (whites[i] < least_share * most)
            return entries_fail(entries, "spectra-location",
                                "the filter %s of \"%s\" passes almost no visible light",
                                filters->mosaic.channels[i], shown);
    }
    if (sensor.count > 1 && independence(filters) < least_share)
        return entries_fail(entries, "spectra-location",
                            "the curves of \"%s\" are too alike to tell colours apart", shown);
    share_signal(filters);
    return true;
}

bool filters_read(OwnFilters *own, const Entries *entries, const ColourFilters *base)
{
    Mosaic mosaic = base->mosaic;
    if (entries_text(entries, "mosaic") && !parse_mosaic(&mosaic, entries))
        return false;
    const ColourFilters *like = filters_like(&mosaic, base);
    *own = (OwnFilters){.filters = like ? *like : *base};
    own->filters.mosaic = mosaic.channel_count == 1 ? own->filters.mosaic : mosaic;
    if (entries_text(entries, "spectra-location"))
        return take_curves(own, entries);
    return like || mix_dyes(own, entries);
}
