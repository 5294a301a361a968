#include "v4l2/state/format_list.h"

#include <string.h>

#include "camera/sensor_formats.h"
#include "v4l2/state/control_table.h"
#include "v4l2/webcam/sizes.h"

enum { DEEP_BAYER_BITS = 12 };

/* The descriptions are the kernel's own, since v4l2-compliance checks them. */
/* clang-format off */
const Encoding ENCODINGS[ENCODING_COUNT] = {
    {.fourcc = V4L2_PIX_FMT_YUYV, .pixels = CCDTG_PIXELS_YUYV, .description = "YUYV 4:2:2"},
    {.fourcc = V4L2_PIX_FMT_MJPEG, .pixels = CCDTG_PIXELS_YUYV, .description = "Motion-JPEG"},
    {.fourcc = V4L2_PIX_FMT_UYVY, .pixels = CCDTG_PIXELS_UYVY, .description = "UYVY 4:2:2"},
    {.fourcc = V4L2_PIX_FMT_GREY, .pixels = CCDTG_PIXELS_GREY, .description = "8-bit Greyscale"},
    {.fourcc = V4L2_PIX_FMT_SRGGB8, .pixels = CCDTG_PIXELS_RAW8,
     .description = "8-bit Bayer RGRG/GBGB", .bayer_order = "rggb"},
    {.fourcc = V4L2_PIX_FMT_SGBRG8, .pixels = CCDTG_PIXELS_RAW8,
     .description = "8-bit Bayer GBGB/RGRG", .bayer_order = "gbrg"},
    {.fourcc = V4L2_PIX_FMT_SRGGB12, .pixels = CCDTG_PIXELS_RAW_CODES,
     .description = "12-bit Bayer RGRG/GBGB", .bayer_order = "rggb"},
    {.fourcc = V4L2_PIX_FMT_SGBRG12, .pixels = CCDTG_PIXELS_RAW_CODES,
     .description = "12-bit Bayer GBGB/RGRG", .bayer_order = "gbrg"},
    {.fourcc = V4L2_PIX_FMT_SGRBG8, .pixels = CCDTG_PIXELS_RAW8,
     .description = "8-bit Bayer GRGR/BGBG", .bayer_order = "grbg"},
    {.fourcc = V4L2_PIX_FMT_SBGGR8, .pixels = CCDTG_PIXELS_RAW8,
     .description = "8-bit Bayer BGBG/GRGR", .bayer_order = "bggr"},
    {.fourcc = V4L2_PIX_FMT_SGRBG12, .pixels = CCDTG_PIXELS_RAW_CODES,
     .description = "12-bit Bayer GRGR/BGBG", .bayer_order = "grbg"},
    {.fourcc = V4L2_PIX_FMT_SBGGR12, .pixels = CCDTG_PIXELS_RAW_CODES,
     .description = "12-bit Bayer BGBG/GRGR", .bayer_order = "bggr"},
    {.fourcc = V4L2_PIX_FMT_Y16, .pixels = CCDTG_PIXELS_RAW16, .description = "16-bit Greyscale"},
};
/* clang-format on */

static bool is_raw(const Encoding *encoding)
{
    return encoding->bayer_order || encoding->pixels == CCDTG_PIXELS_RAW16;
}

v4l2_std_id format_list_standard_of(const CcdtgFormat *format)
{
    return strcmp(format->standard, "pal") == 0 ? V4L2_STD_PAL : V4L2_STD_NTSC;
}

int32_t format_list_frame_step(const FormatEntry *entry)
{
    return entry->is_webcam ? webcam_frame_step(&entry->format) : 1;
}

static bool is_webcam(const CcdtgSettings *settings)
{
    return ccdtg_settings_get_number(settings, "webcam") != 0;
}

v4l2_std_id format_list_standards(const CcdtgSettings *settings)
{
    if (is_webcam(settings))
        return 0;
    g_autoptr(CcdtgSettings) any = ccdtg_settings_copy(settings);
    ccdtg_settings_set(any, "standard", "auto", NULL);
    g_autoptr(GArray) formats = sensor_formats_list(any);
    v4l2_std_id standards = 0;
    for (guint i = 0; i < formats->len; i++)
        standards |= format_list_standard_of(&g_array_index(formats, CcdtgFormat, i));
    return standards;
}

static CcdtgSettings *settings_of_state(const CcdtgSettings *settings, const DeviceState *state)
{
    CcdtgSettings *changed = ccdtg_settings_copy(settings);
    if (state->standard)
        ccdtg_settings_set_number(changed, "standard", state->standard, NULL);
    control_table_apply(changed, state);
    return changed;
}

/* V4L2 tells modes apart by their size alone, so only the first of each size is listed. */
static void add_entry(GArray *list, const Encoding *encoding, const CcdtgFormat *format,
                      CcdtgOutput output, CcdtgArea area)
{
    const FormatEntry entry = {.encoding = encoding,
                               .format = *format,
                               .output = output,
                               .area = area,
                               .size = ccdtg_format_area(format, output, area)};
    const char *order = encoding->bayer_order;
    if (order && g_strcmp0(order, ccdtg_format_bayer_order(format, area)) != 0)
        return;
    for (guint i = 0; i < list->len; i++) {
        const FormatEntry *other = &g_array_index(list, FormatEntry, i);
        if (other->encoding == encoding && other->size.width == entry.size.width &&
            other->size.height == entry.size.height)
            return;
    }
    g_array_append_val(list, entry);
}

static CcdtgOutput colour_output(const CcdtgSettings *settings)
{
    return ccdtg_settings_get_number(settings, "output") == CCDTG_OUTPUT_TRUTH
               ? CCDTG_OUTPUT_TRUTH
               : CCDTG_OUTPUT_PROCESSED;
}

static void add_webcam(GArray *list, const CcdtgSettings *settings, const CcdtgFormat *own)
{
    g_autoptr(GArray) others = sensor_formats_list(settings);
    g_autoptr(GArray) sizes = webcam_sizes(own, others);
    for (const Encoding *encoding = ENCODINGS; encoding->pixels == CCDTG_PIXELS_YUYV; encoding++) {
        for (guint i = 0; i < sizes->len; i++) {
            const WebcamSize *size = &g_array_index(sizes, WebcamSize, i);
            const FormatEntry entry = {.encoding = encoding,
                                       .format = size->format,
                                       .output = colour_output(settings),
                                       .area =
                                           (CcdtgArea)ccdtg_settings_get_number(settings, "area"),
                                       .size = {0, 0, size->width, size->height},
                                       .is_webcam = true};
            g_array_append_val(list, entry);
        }
    }
}

static void add_mode(GArray *list, const CcdtgSettings *settings, const CcdtgFormat *format)
{
    const CcdtgArea area = (CcdtgArea)ccdtg_settings_get_number(settings, "area");
    const CcdtgOutput output = (CcdtgOutput)ccdtg_settings_get_number(settings, "output");
    const Encoding *last = &ENCODINGS[ENCODING_COUNT - 1];
    /* With output=raw the default is Y16, so it comes first. */
    if (output == CCDTG_OUTPUT_RAW)
        add_entry(list, last, format, output, area);
    for (const Encoding *encoding = ENCODINGS; encoding <= last; encoding++) {
        if (!is_raw(encoding) && encoding->fourcc != V4L2_PIX_FMT_MJPEG)
            add_entry(list, encoding, format, colour_output(settings), area);
        for (CcdtgArea each = CCDTG_AREA_TOTAL; is_raw(encoding) && each >= CCDTG_AREA_PICTURE;
             each--)
            add_entry(list, encoding, format, CCDTG_OUTPUT_RAW, each);
    }
}

GArray *format_list_new(const CcdtgSettings *settings, const DeviceState *state)
{
    GArray *list = g_array_new(FALSE, FALSE, sizeof(FormatEntry));
    g_autoptr(CcdtgSettings) current = settings_of_state(settings, state);
    CcdtgPlan plan;
    if (!ccdtg_plan(current, &plan, NULL))
        return list;
    ccdtg_settings_set(current, "standard", plan.format.standard, NULL);
    if (is_webcam(current)) {
        add_webcam(list, current, &plan.format);
        return list;
    }
    add_mode(list, current, &plan.format);
    ccdtg_settings_set(current, "mode", "auto", NULL);
    g_autoptr(GArray) formats = sensor_formats_list(current);
    for (guint i = 0; i < formats->len; i++)
        add_mode(list, current, &g_array_index(formats, CcdtgFormat, i));
    return list;
}

const FormatEntry *format_list_find(const GArray *list, uint32_t fourcc, uint32_t index)
{
    for (guint i = 0; i < list->len; i++) {
        const FormatEntry *entry = &g_array_index(list, FormatEntry, i);
        if (entry->encoding->fourcc == fourcc && index-- == 0)
            return entry;
    }
    return NULL;
}

FormatEntry format_list_nearest(const GArray *list, uint32_t fourcc, uint32_t width,
                                uint32_t height)
{
    const FormatEntry *all = (const FormatEntry *)list->data;
    if (!format_list_find(list, fourcc, 0))
        fourcc = all[0].encoding->fourcc;

    FormatEntry nearest = all[0];
    int64_t least = INT64_MAX;
    for (guint i = 0; i < list->len; i++) {
        const int64_t distance =
            ABS((int64_t)width - all[i].size.width) + ABS((int64_t)height - all[i].size.height);
        if (all[i].encoding->fourcc == fourcc && distance < least) {
            least = distance;
            nearest = all[i];
        }
    }
    return nearest;
}

FormatEntry format_list_selected(const CcdtgSettings *settings, const DeviceState *state)
{
    g_autoptr(GArray) list = format_list_new(settings, state);
    FormatEntry entry = state->fourcc
                            ? format_list_nearest(list, state->fourcc, state->width, state->height)
                            : g_array_index(list, FormatEntry, 0);
    entry.asked_field = state->field;
    return entry;
}

/* Our top field comes first, which is INTERLACED_TB. But v4l2src takes only INTERLACED or NONE, and
 * for NTSC, INTERLACED means bottom first. So if asked, PAL gives INTERLACED and NTSC NONE. */
static uint32_t field_of(const FormatEntry *entry)
{
    const uint32_t other =
        strcmp(entry->format.standard, "pal") == 0 ? V4L2_FIELD_INTERLACED : V4L2_FIELD_NONE;
    if (!entry->format.interlaced || entry->is_webcam)
        return V4L2_FIELD_NONE;
    return entry->asked_field == other ? other : V4L2_FIELD_INTERLACED_TB;
}

struct v4l2_pix_format format_list_pix_format(const FormatEntry *entry)
{
    CcdtgImage image;
    const size_t bytes = ccdtg_image_init(&image, entry->encoding->pixels, entry->size.width,
                                          entry->size.height, NULL);
    const bool raw = is_raw(entry->encoding);
    const bool yuv = !raw && image.pixels != CCDTG_PIXELS_GREY;
    const bool jpeg = entry->encoding->fourcc == V4L2_PIX_FMT_MJPEG;
    return (struct v4l2_pix_format){
        .width = (uint32_t)image.width,
        .height = (uint32_t)image.height,
        .pixelformat = entry->encoding->fourcc,
        .field = field_of(entry),
        .bytesperline = jpeg ? 0 : (uint32_t)image.strides[0],
        .sizeimage = (uint32_t)bytes,
        .colorspace = raw ? V4L2_COLORSPACE_RAW : V4L2_COLORSPACE_SRGB,
        .priv = V4L2_PIX_FMT_PRIV_MAGIC,
        .ycbcr_enc = yuv ? V4L2_YCBCR_ENC_601 : V4L2_YCBCR_ENC_DEFAULT,
        .quantization = yuv && !jpeg ? V4L2_QUANTIZATION_LIM_RANGE : V4L2_QUANTIZATION_FULL_RANGE,
        .xfer_func = raw ? V4L2_XFER_FUNC_NONE : V4L2_XFER_FUNC_SRGB,
    };
}

CcdtgSettings *format_list_settings(const FormatEntry *entry, const CcdtgSettings *settings,
                                    const DeviceState *state)
{
    CcdtgSettings *changed = settings_of_state(settings, state);
    ccdtg_settings_set(changed, "mode", entry->format.mode, NULL);
    if (entry->encoding->pixels == CCDTG_PIXELS_RAW_CODES)
        ccdtg_settings_set_number(changed, "bit-depth", DEEP_BAYER_BITS, NULL);
    return changed;
}
