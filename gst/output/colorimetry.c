#include "gst/output/colorimetry.h"

#include "support/error.h"

/* These read range:matrix:transfer:primaries. The first is linear RGB, the second BT.601's range
 * and matrix over sRGB. */
static const char LINEAR_RGB[] = "1:1:1:1";
static const char NATIVE_YUV[] = "2:4:7:1";

static bool keeps_transfer(GstVideoTransferFunction transfer)
{
    return transfer == GST_VIDEO_TRANSFER_UNKNOWN || transfer == GST_VIDEO_TRANSFER_SRGB ||
           transfer == GST_VIDEO_TRANSFER_BT709 || transfer == GST_VIDEO_TRANSFER_BT601 ||
           transfer == GST_VIDEO_TRANSFER_BT2020_10 || transfer == GST_VIDEO_TRANSFER_BT2020_12 ||
           transfer == GST_VIDEO_TRANSFER_SMPTE240M;
}

static bool keeps_primaries(GstVideoColorPrimaries primaries)
{
    return primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN ||
           primaries == GST_VIDEO_COLOR_PRIMARIES_BT709 ||
           primaries == GST_VIDEO_COLOR_PRIMARIES_BT470BG ||
           primaries == GST_VIDEO_COLOR_PRIMARIES_SMPTE170M ||
           primaries == GST_VIDEO_COLOR_PRIMARIES_SMPTE240M;
}

bool colorimetry_keeps_srgb(const GstVideoInfo *info)
{
    return keeps_transfer(info->colorimetry.transfer) &&
           keeps_primaries(info->colorimetry.primaries);
}

bool colorimetry_is_native(const GstVideoInfo *info)
{
    const GstVideoColorMatrix matrix = info->colorimetry.matrix;
    const bool limited = info->colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235;
    const GstVideoChromaSite cosited =
        (info->finfo->w_sub[1] ? GST_VIDEO_CHROMA_SITE_H_COSITED : 0) |
        (info->finfo->h_sub[1] ? GST_VIDEO_CHROMA_SITE_V_COSITED : 0);
    return colorimetry_keeps_srgb(info) && limited == (GST_VIDEO_INFO_IS_YUV(info) != 0) &&
           (matrix <= GST_VIDEO_COLOR_MATRIX_RGB || matrix == GST_VIDEO_COLOR_MATRIX_BT601) &&
           !(info->chroma_site & cosited);
}

GstVideoConverter *colorimetry_converter_new(const GstVideoInfo *srgb, const GstVideoInfo *wanted,
                                             GstStructure *options, GstVideoInfo *result)
{
    gst_video_info_set_interlaced_format(result, GST_VIDEO_FORMAT_BGRx, srgb->interlace_mode,
                                         (guint)wanted->width, (guint)wanted->height);
    result->fps_n = srgb->fps_n;
    result->fps_d = srgb->fps_d;
    if (colorimetry_keeps_srgb(wanted))
        return gst_video_converter_new(srgb, result, options);

    if (!keeps_transfer(wanted->colorimetry.transfer))
        result->colorimetry.transfer = wanted->colorimetry.transfer;
    if (!keeps_primaries(wanted->colorimetry.primaries))
        result->colorimetry.primaries = wanted->colorimetry.primaries;
    gst_structure_set(options, GST_VIDEO_CONVERTER_OPT_GAMMA_MODE, GST_TYPE_VIDEO_GAMMA_MODE,
                      GST_VIDEO_GAMMA_MODE_REMAP, GST_VIDEO_CONVERTER_OPT_PRIMARIES_MODE,
                      GST_TYPE_VIDEO_PRIMARIES_MODE, GST_VIDEO_PRIMARIES_MODE_FAST,
                      GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD,
                      GST_VIDEO_DITHER_NONE, NULL);
    return gst_video_converter_new(srgb, result, options);
}

static bool can_be_true(const GValue *name, bool linear)
{
    GstVideoColorimetry colorimetry = {0};
    if (G_VALUE_HOLDS_STRING(name))
        gst_video_colorimetry_from_string(&colorimetry, g_value_get_string(name));
    if (!linear)
        return colorimetry.transfer != GST_VIDEO_TRANSFER_SMPTE2084 &&
               colorimetry.transfer != GST_VIDEO_TRANSFER_ARIB_STD_B67;
    return colorimetry.transfer <= GST_VIDEO_TRANSFER_GAMMA10 &&
           colorimetry.range != GST_VIDEO_COLOR_RANGE_16_235 &&
           keeps_primaries(colorimetry.primaries);
}

static void prefer(GstStructure *structure, const char *field, const char *wanted)
{
    if (gst_structure_has_field(structure, field))
        gst_structure_fixate_field_string(structure, field, wanted);
    else
        gst_structure_set(structure, field, G_TYPE_STRING, wanted, NULL);
}

static bool remove_untrue(GstStructure *structure, bool linear)
{
    const GValue *allowed = gst_structure_get_value(structure, "colorimetry");
    if (!allowed || !GST_VALUE_HOLDS_LIST(allowed))
        return !allowed || can_be_true(allowed, linear);

    GValue kept = G_VALUE_INIT;
    g_value_init(&kept, GST_TYPE_LIST);
    for (guint i = 0; i < gst_value_list_get_size(allowed); i++) {
        if (can_be_true(gst_value_list_get_value(allowed, i), linear))
            gst_value_list_append_value(&kept, gst_value_list_get_value(allowed, i));
    }
    const bool any = gst_value_list_get_size(&kept) > 0;
    gst_structure_take_value(structure, "colorimetry", &kept);
    return any;
}

bool colorimetry_fixate(GstStructure *structure, bool linear, GError **error)
{
    if (!remove_untrue(structure, linear))
        return error_combination(error, "%s",
                                 linear
                                     ? "truth-linear has the colorimetry 1:1:1:1, and downstream "
                                       "wants another; use output=truth, or add videoconvert"
                                     : "the picture has a standard dynamic range, and downstream "
                                       "takes only PQ or HLG; ask for another colorimetry");
    const GstVideoFormatInfo *info = gst_video_format_get_info(
        gst_video_format_from_string(gst_structure_get_string(structure, "format")));
    if (linear) {
        prefer(structure, "colorimetry", LINEAR_RGB);
    } else if (GST_VIDEO_FORMAT_INFO_IS_YUV(info)) {
        prefer(structure, "colorimetry", NATIVE_YUV);
        if (info->w_sub[1] > 0)
            prefer(structure, "chroma-site", "jpeg");
    }
    return true;
}
