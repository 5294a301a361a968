#include "gst/fallback_meta.h"

#include <string.h>

typedef struct {
    GstVideoInfo info;
    CcdtgPixels pixels;
    const char *bayer_format; /* NULL for GRAY16 */
    CcdtgFacts *facts;
    CcdtgFraction *pixel_aspect;
} Wanted;

static bool matches(const CcdtgSettings *settings, const Wanted *wanted)
{
    CcdtgPlan plan;
    if (!ccdtg_plan(settings, &plan, NULL))
        return false;
    *wanted->pixel_aspect = plan.format.pixel_aspect;
    for (CcdtgArea area = CCDTG_AREA_TOTAL; area >= CCDTG_AREA_PICTURE; area--) {
        const CcdtgRectangle size = ccdtg_format_area(&plan.format, CCDTG_OUTPUT_RAW, area);
        const char *order = ccdtg_format_bayer_order(&plan.format, area);
        if (size.width == wanted->info.width && size.height == wanted->info.height &&
            (!wanted->bayer_format || (order && g_str_has_prefix(wanted->bayer_format, order))))
            return ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, area, wanted->pixels,
                                        wanted->facts, NULL);
    }
    return false;
}

static size_t open_choices(const CcdtgSettings *settings, const char *name)
{
    size_t count = 0;
    while (ccdtg_setting_named(name)->choices[count].name)
        count++;
    return ccdtg_settings_get_number(settings, name) == 0 ? count : 1;
}

static bool search(const CcdtgSettings *given, const Wanted *wanted)
{
    static const char *const NAMES[] = {"standard", "mode", "sensor"};
    size_t combinations = 1;
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++)
        combinations *= open_choices(given, NAMES[i]);

    g_autoptr(CcdtgSettings) trial = ccdtg_settings_copy(given);
    for (size_t combination = 0; combination < combinations; combination++) {
        size_t rest = combination;
        for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
            const size_t count = open_choices(given, NAMES[i]);
            if (count > 1)
                ccdtg_settings_set(trial, NAMES[i],
                                   ccdtg_setting_named(NAMES[i])->choices[rest % count].name, NULL);
            rest /= count;
        }
        if (matches(trial, wanted))
            return true;
    }
    return false;
}

static bool describe_crop(const CcdtgSettings *given, const Wanted *wanted, GError **error)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_copy(given);
    ccdtg_settings_set(settings, "sensor", "icx252aq", NULL);
    CcdtgFacts *facts = wanted->facts;
    if (!ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_PICTURE, wanted->pixels, facts,
                              error))
        return false;
    *wanted->pixel_aspect = (CcdtgFraction){1, 1};
    ccdtg_facts_resize(facts, wanted->info.width, wanted->info.height);
    g_autofree char *order = g_ascii_strup(wanted->bayer_format, -1);
    g_snprintf(facts->cfa, sizeof facts->cfa, "%c %c/%c %c", order[0], order[1], order[2],
               order[3]);
    return true;
}

bool fallback_meta_facts(const CcdtgSettings *settings, const GstCaps *caps, CcdtgFacts *facts,
                         CcdtgFraction *pixel_aspect, GError **error)
{
    Wanted wanted = {.facts = facts, .pixel_aspect = pixel_aspect};
    buffer_writer_parse_caps(caps, &wanted.info, &wanted.pixels);
    if (caps_are_all_bayer(caps))
        wanted.bayer_format = gst_structure_get_string(gst_caps_get_structure(caps, 0), "format");

    /* No code is wider than the format that holds it, such as rggb10le. */
    g_autoptr(CcdtgSettings) fitted = ccdtg_settings_copy(settings);
    if (wanted.bayer_format && wanted.pixels == CCDTG_PIXELS_RAW_CODES)
        ccdtg_settings_set_number(fitted, "bit-depth",
                                  MIN(g_ascii_strtod(wanted.bayer_format + strlen("rggb"), NULL),
                                      ccdtg_settings_get_number(settings, "bit-depth")),
                                  NULL);
    if (search(fitted, &wanted))
        return true;
    if (wanted.bayer_format)
        return describe_crop(fitted, &wanted, error);
    g_set_error(error, CCDTG_ERROR, CCDTG_ERROR_IMAGE,
                "the buffers have no CcdtgMeta, and no sensor and mode that the properties allow "
                "gives %dx%d",
                wanted.info.width, wanted.info.height);
    return false;
}
