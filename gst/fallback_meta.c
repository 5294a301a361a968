#include "gst/fallback_meta.h"

#include <string.h>

#include "camera/sensor_formats.h"
#include "image/mosaic.h"

typedef struct {
    GstVideoInfo info;
    CcdtgPixels pixels;
    const char *bayer_format; /* NULL for GRAY16 */
    CcdtgFacts *facts;
    CcdtgFraction *pixel_aspect;
} Wanted;

static bool matches(const CcdtgSettings *given, const CcdtgFormat *format, const Wanted *wanted)
{
    for (CcdtgArea area = CCDTG_AREA_TOTAL; area >= CCDTG_AREA_PICTURE; area--) {
        const CcdtgRectangle size = ccdtg_format_area(format, CCDTG_OUTPUT_RAW, area);
        const char *order = ccdtg_format_bayer_order(format, area);
        if (size.width != wanted->info.width || size.height != wanted->info.height ||
            (wanted->bayer_format && !(order && g_str_has_prefix(wanted->bayer_format, order))))
            continue;
        g_autoptr(CcdtgSettings) settings = ccdtg_settings_copy(given);
        ccdtg_settings_set(settings, "sensor", format->sensor, NULL);
        ccdtg_settings_set(settings, "mode", format->mode, NULL);
        ccdtg_settings_set(settings, "standard", format->standard, NULL);
        *wanted->pixel_aspect = format->pixel_aspect;
        return ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, area, wanted->pixels, wanted->facts,
                                    NULL);
    }
    return false;
}

static bool describe_crop(const CcdtgSettings *given, const Wanted *wanted, GError **error)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_copy(given);
    ccdtg_settings_set(settings, "sensor", sensor_formats_bayer_sensor(), NULL);
    CcdtgFacts *facts = wanted->facts;
    if (!ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_PICTURE, wanted->pixels, facts,
                              error))
        return false;
    *wanted->pixel_aspect = (CcdtgFraction){1, 1};
    ccdtg_facts_resize(facts, wanted->info.width, wanted->info.height);
    mosaic_print_bayer(wanted->bayer_format, facts->cfa);
    return true;
}

bool fallback_meta_facts(const CcdtgSettings *settings, const GstCaps *caps, CcdtgFacts *facts,
                         CcdtgFraction *pixel_aspect, GError **error)
{
    Wanted wanted = {.facts = facts, .pixel_aspect = pixel_aspect};
    buffer_writer_parse_caps(caps, &wanted.info, &wanted.pixels);
    if (caps_are_all_bayer(caps))
        wanted.bayer_format = gst_structure_get_string(gst_caps_get_structure(caps, 0), "format");

    /* A format such as rggb10le limits the bit depth. */
    g_autoptr(CcdtgSettings) fitted = ccdtg_settings_copy(settings);
    if (wanted.bayer_format && wanted.pixels == CCDTG_PIXELS_RAW_CODES)
        ccdtg_settings_set_number(fitted, "bit-depth",
                                  MIN(g_ascii_strtod(wanted.bayer_format + strlen("rggb"), NULL),
                                      ccdtg_settings_get_number(settings, "bit-depth")),
                                  NULL);
    g_autoptr(GArray) formats = sensor_formats_list(fitted);
    for (guint i = 0; i < formats->len; i++) {
        if (matches(fitted, &g_array_index(formats, CcdtgFormat, i), &wanted))
            return true;
    }
    if (wanted.bayer_format)
        return describe_crop(fitted, &wanted, error);
    g_set_error(error, CCDTG_ERROR, CCDTG_ERROR_IMAGE,
                "the buffers have no CcdtgMeta, and no sensor and mode that the properties allow "
                "gives %dx%d",
                wanted.info.width, wanted.info.height);
    return false;
}
