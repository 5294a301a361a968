#include "gst/fallback_meta.h"

#include <string.h>

#include "camera/sensor_formats.h"
#include "image/mosaic.h"
#include "support/error.h"

static bool has_size_and_order(const CcdtgFormat *format, CcdtgArea area, const GstVideoInfo *info,
                               const char *bayer_format)
{
    const CcdtgRectangle size = ccdtg_format_area(format, CCDTG_OUTPUT_RAW, area);
    if (size.width != info->width || size.height != info->height)
        return false;
    const char *order = ccdtg_format_bayer_order(format, area);
    return !bayer_format || (order && g_str_has_prefix(bayer_format, order));
}

bool fallback_meta_facts(const CcdtgSettings *given, const GstCaps *caps, CcdtgFacts *facts,
                         CcdtgFraction *pixel_aspect, GError **error)
{
    GstVideoInfo info;
    CcdtgPixels pixels;
    buffer_writer_parse_caps(caps, &info, &pixels);
    const char *bayer_format =
        caps_are_all_bayer(caps)
            ? gst_structure_get_string(gst_caps_get_structure(caps, 0), "format")
            : NULL;

    g_autoptr(CcdtgSettings) settings = ccdtg_settings_copy(given);
    /* These are applied to each frame later, and may not fit every sensor that is tried here. */
    static const char *const LATER[][2] = {
        {"wb-mode", "ideal"}, {"color-matrix", ""}, {"flat-field-location", ""}};
    for (size_t i = 0; i < G_N_ELEMENTS(LATER); i++)
        ccdtg_settings_set(settings, LATER[i][0], LATER[i][1], NULL);
    /* A format such as rggb10le limits the bit depth. */
    if (bayer_format && pixels == CCDTG_PIXELS_RAW_CODES)
        ccdtg_settings_set_number(settings, "bit-depth",
                                  MIN(g_ascii_strtod(bayer_format + strlen("rggb"), NULL),
                                      ccdtg_settings_get_number(given, "bit-depth")),
                                  NULL);

    g_autoptr(GArray) formats = sensor_formats_list(settings);
    for (guint i = 0; i < formats->len; i++) {
        const CcdtgFormat *format = &g_array_index(formats, CcdtgFormat, i);
        for (CcdtgArea area = CCDTG_AREA_TOTAL; area >= CCDTG_AREA_PICTURE; area--) {
            if (!has_size_and_order(format, area, &info, bayer_format))
                continue;
            sensor_formats_adopt(settings, format->sensor, format->mode, format->standard, NULL);
            *pixel_aspect = format->pixel_aspect;
            return ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, area, pixels, facts, error);
        }
    }
    if (!bayer_format)
        return error_image(
            error,
            "the buffers have no CcdtgMeta, and no sensor and mode that the properties allow "
            "gives %dx%d",
            info.width, info.height);

    ccdtg_settings_set(settings, "sensor", sensor_formats_bayer_sensor(), NULL);
    if (!ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_PICTURE, pixels, facts, error))
        return false;
    *pixel_aspect = (CcdtgFraction){1, 1};
    ccdtg_facts_resize(facts, info.width, info.height);
    mosaic_print_bayer(bayer_format, facts->cfa);
    return true;
}
