#include "gst/output/caps.h"

#include <math.h>

#include "camera/sensor_formats.h"
#include "gst/output/colorimetry.h"
#include "support/error.h"

#define GRAY16 (G_BYTE_ORDER == G_LITTLE_ENDIAN ? "GRAY16_LE" : "GRAY16_BE")
#define RGBA64 (G_BYTE_ORDER == G_LITTLE_ENDIAN ? "RGBA64_LE" : "RGBA64_BE")

enum { LARGEST_SIDE = 16384 };

/* Grey is last, or a downstream that takes it beside RGB, as pngenc does, would get no colour. */
static const char *const ENCODED_FORMATS[] = {
    "BGRx", "I420", "YUY2", "UYVY", "BGRA", "RGBx", "RGBA", "xRGB", "ARGB",  "xBGR",  "ABGR", "RGB",
    "BGR",  "NV12", "NV21", "YV12", "Y42B", "Y444", "YVYU", "AYUV", "RGB16", "GRAY8", NULL};
/* These are written directly. The others pass through GstVideoConverter. */
static const char *const DIRECT_FORMATS[] = {"BGRx", "I420", "YUY2", "UYVY", "GRAY8", NULL};

static const char *const BAYER_ORDERS[] = {"rggb", "grbg", "gbrg", "bggr"};

typedef enum { SCAN_PROGRESSIVE, SCAN_INTERLEAVED, SCAN_ALTERNATE } CapsScan;

bool caps_same_output(const OutputFormat *a, const OutputFormat *b)
{
    return ccdtg_format_equal(&a->format, &b->format) && a->output == b->output &&
           a->area == b->area && a->bit_depth == b->bit_depth && a->field_order == b->field_order;
}

static GstStructure *with_formats(const char *media, const char *const *names)
{
    GValue list = G_VALUE_INIT;
    g_value_init(&list, GST_TYPE_LIST);
    for (size_t i = 0; names[i]; i++) {
        GValue name = G_VALUE_INIT;
        g_value_set_string(g_value_init(&name, G_TYPE_STRING), names[i]);
        gst_value_list_append_and_take_value(&list, &name);
    }
    GstStructure *structure = gst_structure_new_empty(media);
    gst_structure_set_value(structure, "format",
                            gst_value_list_get_size(&list) == 1 ? gst_value_list_get_value(&list, 0)
                                                                : &list);
    g_value_unset(&list);
    return structure;
}

#define ONE_FORMAT(name) gst_structure_new("video/x-raw", "format", G_TYPE_STRING, name, NULL)

static GstStructure *linear_structure(void)
{
    return with_formats("video/x-raw", (const char *[]){RGBA64, "ARGB64", NULL});
}

static bool has_deep_bayer(void)
{
    guint version[4];
    gst_version(&version[0], &version[1], &version[2], &version[3]);
    return version[0] > 1 || version[1] >= 24;
}

/* The narrowest format that keeps every bit comes first. */
static GstStructure *bayer_structure(const char *const *orders, size_t count, int32_t bit_depth)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < count; i++) {
        const guint first = names->len;
        for (int32_t bits = MAX(10, (bit_depth + 1) / 2 * 2); has_deep_bayer() && bits <= 16;
             bits += 2)
            g_ptr_array_add(names, g_strdup_printf("%s%d%s", orders[i], bits,
                                                   G_BYTE_ORDER == G_LITTLE_ENDIAN ? "le" : "be"));
        g_ptr_array_insert(names, bit_depth == 8 ? (gint)first : -1, g_strdup(orders[i]));
    }
    g_ptr_array_add(names, NULL);
    return with_formats("video/x-bayer", (const char *const *)names->pdata);
}

static void append(GstCaps *caps, GstStructure *structure, CapsScan scan)
{
    static const char *const MODES[] = {"progressive", "interleaved", "alternate"};
    gst_structure_set(structure, "interlace-mode", G_TYPE_STRING, MODES[scan], NULL);
    gst_caps_append_structure_full(
        caps, structure,
        scan == SCAN_ALTERNATE ? gst_caps_features_from_string(GST_CAPS_FEATURE_FORMAT_INTERLACED)
                               : NULL);
}

static GstStructure *any_size(GstStructure *structure)
{
    gst_structure_set(structure, "width", GST_TYPE_INT_RANGE, 1, LARGEST_SIDE, "height",
                      GST_TYPE_INT_RANGE, 1, LARGEST_SIDE, NULL);
    return structure;
}

static GstCaps *finish_template(GstCaps *caps)
{
    for (guint i = 0; i < gst_caps_get_size(caps); i++)
        gst_structure_set(any_size(gst_caps_get_structure(caps, i)), "framerate",
                          GST_TYPE_FRACTION_RANGE, 0, 1, G_MAXINT, 1, NULL);
    return caps;
}

GstCaps *caps_template_raw(void)
{
    return finish_template(gst_caps_new_full(
        ONE_FORMAT(GRAY16), bayer_structure(BAYER_ORDERS, G_N_ELEMENTS(BAYER_ORDERS), 8), NULL));
}

GstCaps *caps_template_encoded(void)
{
    GstCaps *caps = gst_caps_new_full(with_formats("video/x-raw", ENCODED_FORMATS), NULL);
    append(caps, with_formats("video/x-raw", DIRECT_FORMATS), SCAN_ALTERNATE);
    return finish_template(caps);
}

GstCaps *caps_template_linear(void)
{
    GstCaps *caps = gst_caps_new_full(linear_structure(), NULL);
    append(caps, ONE_FORMAT(RGBA64), SCAN_ALTERNATE);
    return finish_template(caps);
}

GstCaps *caps_template(void)
{
    GstCaps *caps = caps_template_encoded();
    gst_caps_append(caps, caps_template_raw());
    gst_caps_append_structure(caps, linear_structure());
    append(caps, ONE_FORMAT(GRAY16), SCAN_ALTERNATE);
    append(caps, ONE_FORMAT(RGBA64), SCAN_ALTERNATE);
    return finish_template(caps);
}

static GstStructure *sized(GstStructure *structure, CcdtgRectangle size, CcdtgFraction aspect)
{
    gst_structure_set(structure, "width", G_TYPE_INT, size.width, "height", G_TYPE_INT, size.height,
                      "pixel-aspect-ratio", GST_TYPE_FRACTION, aspect.numerator, aspect.denominator,
                      NULL);
    return structure;
}

static int32_t nearest_even(double value)
{
    return 2 * (int32_t)CLAMP(lround(value / 2), 1, LARGEST_SIDE / 2);
}

/* The size in square pixels. One side grows, so that no detail is lost. */
static CcdtgRectangle in_square_pixels(CcdtgRectangle size, CcdtgFraction aspect)
{
    const double ratio = (double)aspect.numerator / aspect.denominator;
    if (ratio > 1)
        size.width = nearest_even(size.width * ratio);
    else if (ratio < 1)
        size.height = nearest_even(size.height / ratio);
    return size;
}

/* Each interlace mode gets a structure of its own. Given a list of them, deinterlace would pick
 * progressive and do nothing. */
static void append_encoded(GstCaps *caps, const OutputFormat *output_format)
{
    const CcdtgFormat *format = &output_format->format;
    const CcdtgRectangle size =
        ccdtg_format_area(format, CCDTG_OUTPUT_PROCESSED, output_format->area);
    const bool interlaced = output_format->field_order != GST_VIDEO_FIELD_ORDER_UNKNOWN;
    const CapsScan native = interlaced ? SCAN_INTERLEAVED : SCAN_PROGRESSIVE;
    for (int32_t scan = native; scan >= SCAN_PROGRESSIVE; scan--) {
        append(caps,
               sized(with_formats("video/x-raw", ENCODED_FORMATS), size, format->pixel_aspect),
               (CapsScan)scan);
        if (format->pixel_aspect.numerator != format->pixel_aspect.denominator)
            append(caps,
                   sized(with_formats("video/x-raw", ENCODED_FORMATS),
                         in_square_pixels(size, format->pixel_aspect), (CcdtgFraction){1, 1}),
                   (CapsScan)scan);
    }
    for (int32_t scan = native; scan >= SCAN_PROGRESSIVE; scan--) {
        GstStructure *scaled = any_size(with_formats("video/x-raw", ENCODED_FORMATS));
        gst_structure_set(scaled, "pixel-aspect-ratio", GST_TYPE_FRACTION_RANGE, 1, G_MAXINT,
                          G_MAXINT, 1, NULL);
        /* GstVideoConverter needs two lines in each field to scale it. */
        if (scan == SCAN_INTERLEAVED)
            gst_structure_set(scaled, "height", GST_TYPE_INT_RANGE, 4, LARGEST_SIDE, NULL);
        append(caps, scaled, (CapsScan)scan);
    }
    if (interlaced)
        append(caps, sized(with_formats("video/x-raw", DIRECT_FORMATS), size, format->pixel_aspect),
               SCAN_ALTERNATE);
}

static void append_unscaled(GstCaps *caps, const OutputFormat *output_format, CcdtgOutput output,
                            CcdtgArea area)
{
    const CcdtgFormat *format = &output_format->format;
    const CcdtgRectangle size = ccdtg_format_area(format, output, area);
    const bool raw = output == CCDTG_OUTPUT_RAW;
    g_autoptr(GstStructure) samples =
        sized(raw ? ONE_FORMAT(GRAY16) : linear_structure(), size, format->pixel_aspect);
    if (format->interlaced)
        append(caps, gst_structure_copy(samples), SCAN_INTERLEAVED);
    append(caps, gst_structure_copy(samples), SCAN_PROGRESSIVE);
    if (format->interlaced)
        append(caps, sized(ONE_FORMAT(raw ? GRAY16 : RGBA64), size, format->pixel_aspect),
               SCAN_ALTERNATE);

    const char *order = raw ? ccdtg_format_bayer_order(format, area) : NULL;
    if (order)
        append(
            caps,
            sized(bayer_structure(&order, 1, output_format->bit_depth), size, format->pixel_aspect),
            SCAN_PROGRESSIVE);
}

static void set_field_order(GstCaps *caps, GstVideoFieldOrder order)
{
    for (guint i = 0; i < gst_caps_get_size(caps); i++) {
        GstStructure *structure = gst_caps_get_structure(caps, i);
        if (!g_str_equal(gst_structure_get_string(structure, "interlace-mode"), "progressive"))
            gst_structure_set(structure, "field-order", G_TYPE_STRING,
                              gst_video_field_order_to_string(order), NULL);
    }
}

GstCaps *caps_offered(const OutputFormat *output_format)
{
    GstCaps *caps = gst_caps_new_empty();
    if (output_format->output == CCDTG_OUTPUT_COMPOSITE)
        append(caps,
               sized(ONE_FORMAT(GRAY16),
                     ccdtg_format_area(&output_format->format, output_format->output,
                                       output_format->area),
                     (CcdtgFraction){1, 1}),
               SCAN_PROGRESSIVE);
    else if (output_format->output == CCDTG_OUTPUT_TRUTH_LINEAR)
        append_unscaled(caps, output_format, output_format->output, output_format->area);
    else if (output_format->output != CCDTG_OUTPUT_RAW)
        append_encoded(caps, output_format);

    const bool raw =
        output_format->output == CCDTG_OUTPUT_RAW || output_format->output == CCDTG_OUTPUT_AUTO;
    for (CcdtgArea area = CCDTG_AREA_TOTAL; raw && area >= CCDTG_AREA_PICTURE; area--) {
        if (output_format->area == area || output_format->area == CCDTG_AREA_AUTO)
            append_unscaled(caps, output_format, CCDTG_OUTPUT_RAW, area);
    }
    set_field_order(caps, output_format->field_order);
    gst_caps_set_simple(caps, "framerate", GST_TYPE_FRACTION,
                        output_format->format.frame_rate.numerator,
                        output_format->format.frame_rate.denominator, NULL);
    return caps;
}

bool caps_are_all_bayer(const GstCaps *caps)
{
    for (guint i = 0; i < gst_caps_get_size(caps); i++) {
        if (!gst_structure_has_name(gst_caps_get_structure(caps, i), "video/x-bayer"))
            return false;
    }
    return gst_caps_get_size(caps) > 0;
}

static int32_t fixate_side(GstStructure *structure, const char *side, double wanted)
{
    /* Encoders want each field of an interlaced picture to have an even height. */
    const bool in_fours =
        g_str_equal(side, "height") && gst_structure_has_field(structure, "field-order");
    gint value = 0;
    gst_structure_fixate_field_nearest_int(
        structure, side, in_fours ? 2 * nearest_even(wanted / 2) : nearest_even(wanted));
    gst_structure_fixate_field(structure, side);
    gst_structure_get_int(structure, side, &value);
    return value;
}

static double fixate_aspect(GstStructure *structure, double wanted)
{
    gint numerator = 1;
    gint denominator = 1;
    gst_util_double_to_fraction(wanted, &numerator, &denominator);
    gst_structure_fixate_field_nearest_fraction(structure, "pixel-aspect-ratio", numerator,
                                                denominator);
    gst_structure_fixate_field(structure, "pixel-aspect-ratio");
    gst_structure_get_fraction(structure, "pixel-aspect-ratio", &numerator, &denominator);
    return (double)numerator / denominator;
}

/* Whatever downstream leaves open is chosen to keep the display aspect. */
static void fixate_size(GstStructure *structure, const OutputFormat *output_format)
{
    const CcdtgFraction native_aspect = output_format->format.pixel_aspect;
    const CcdtgRectangle native =
        ccdtg_format_area(&output_format->format, output_format->output, output_format->area);
    const double display = (double)native.width * native_aspect.numerator /
                           ((double)native.height * native_aspect.denominator);
    gint width = 0;
    gint height = 0;
    const bool has_width = gst_structure_get_int(structure, "width", &width);
    if (gst_structure_get_int(structure, "height", &height) && has_width) {
        fixate_aspect(structure, display * height / width);
        return;
    }

    const double aspect = fixate_aspect(structure, 1);
    g_autoptr(GstStructure) trial = gst_structure_copy(structure);
    const double full_height = in_square_pixels(native, native_aspect).height;
    width = fixate_side(structure, "width",
                        fixate_side(trial, "height", full_height) * display / aspect);
    fixate_side(structure, "height", width * aspect / display);
}

static bool fixate_colour(GstStructure *structure, const OutputFormat *output_format,
                          GError **error)
{
    gst_structure_fixate_field(structure, "format");
    const bool raw = !gst_structure_has_name(structure, "video/x-raw") ||
                     g_str_equal(gst_structure_get_string(structure, "format"), GRAY16);
    return raw ||
           colorimetry_fixate(structure, output_format->output == CCDTG_OUTPUT_TRUTH_LINEAR, error);
}

static bool explain_refusal(const OutputFormat *output_format, const GstCaps *offered,
                            GstCaps *downstream, GError **error)
{
    const CcdtgFormat *format = &output_format->format;
    g_autoptr(GstCaps) any_rate = gst_caps_copy(offered);
    for (guint i = 0; i < gst_caps_get_size(any_rate); i++)
        gst_structure_remove_field(gst_caps_get_structure(any_rate, i), "framerate");
    const char *order = ccdtg_format_bayer_order(format, output_format->area);
    const CcdtgRectangle raw = ccdtg_format_area(format, CCDTG_OUTPUT_RAW, output_format->area);
    g_autofree char *bayer_modes = sensor_formats_bayer_modes();

    if (gst_caps_can_intersect(any_rate, downstream))
        return error_combination(
            error,
            "runs at %d/%d frames a second in standard %s, and downstream wants another frame "
            "rate; change the mode or standard, or add videorate",
            format->frame_rate.numerator, format->frame_rate.denominator, format->standard);
    if (output_format->output == CCDTG_OUTPUT_COMPOSITE)
        return error_combination(error,
                                 "gives composite video only as %s at its own size, which "
                                 "downstream does not take; add ccdtgtv to see it",
                                 GRAY16);
    if (caps_are_all_bayer(downstream) && !order)
        return error_combination(error,
                                 "has no Bayer mosaic, and downstream takes only Bayer; use "
                                 "sensor=%s in mode %s or a Bayer sensor file, or "
                                 "take raw samples as video/x-raw,format=GRAY16_LE",
                                 sensor_formats_bayer_sensor(), bayer_modes);
    if (caps_are_all_bayer(downstream) && output_format->output != CCDTG_OUTPUT_RAW &&
        output_format->output != CCDTG_OUTPUT_AUTO)
        return error_combination(
            error,
            "gives Bayer only as raw output, and downstream takes only Bayer; set output=raw");
    return error_combination(
        error,
        "has no output that downstream takes. Raw is %s%s%s at %dx%d with pixel aspect %d/%d, and "
        "truth-linear is %s; neither is scaled. Processed and truth are 8-bit RGB, YUV or grey at "
        "any size. Check output and area (ccdtgtv needs output=composite), or add videoconvert and "
        "videoscale",
        GRAY16, order ? " or Bayer " : "", order ? order : "", raw.width, raw.height,
        format->pixel_aspect.numerator, format->pixel_aspect.denominator, RGBA64);
}

/* Single fields have flags of their own. With a field order in the caps too, deinterlace takes each
 * buffer for two fields, so it stays only where downstream insists. */
static GstCaps *without_needless_field_order(GstCaps *fixed, GstPad *pad)
{
    g_autoptr(GstCaps) with = fixed;
    g_autoptr(GstCaps) without = gst_caps_copy(with);
    GstStructure *structure = gst_caps_get_structure(without, 0);
    gst_structure_remove_field(structure, "field-order");
    const bool alternate =
        g_str_equal(gst_structure_get_string(structure, "interlace-mode"), "alternate");
    return alternate && gst_pad_peer_query_accept_caps(pad, without) ? g_steal_pointer(&without)
                                                                     : g_steal_pointer(&with);
}

GstCaps *caps_choose(const OutputFormat *output_format, GstPad *pad, GError **error)
{
    g_autoptr(GstCaps) offered = caps_offered(output_format);
    g_autoptr(GstCaps) taken = gst_pad_peer_query_caps(pad, offered);
    g_autoptr(GstCaps) common = gst_caps_intersect_full(offered, taken, GST_CAPS_INTERSECT_FIRST);
    if (gst_caps_is_empty(common)) {
        g_autoptr(GstCaps) wanted = gst_pad_peer_query_caps(pad, NULL);
        explain_refusal(output_format, offered, wanted, error);
        g_prefix_error(error, "sensor %s in mode %s ", output_format->format.sensor,
                       output_format->format.mode);
    }
    const guint count = gst_caps_get_size(common);
    for (guint i = 0; i < count; i++) {
        g_autoptr(GstCaps) chosen = gst_caps_copy_nth(common, i);
        GstStructure *structure = gst_caps_get_structure(chosen, 0);
        fixate_size(structure, output_format);
        if (fixate_colour(structure, output_format, i + 1 == count ? error : NULL))
            return without_needless_field_order(gst_caps_fixate(g_steal_pointer(&chosen)), pad);
    }
    return NULL;
}
