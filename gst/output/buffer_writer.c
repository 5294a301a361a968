#include "gst/output/buffer_writer.h"

#include <string.h>

#include "gst/output/colorimetry.h"
#include "gst/output/meta.h"
#include "gst/output/packer.h"
#include "support/error.h"

enum { BAYER_ORDER_LETTERS = 4 };

static bool pixels_of_format(GstVideoFormat format, CcdtgPixels *pixels)
{
    const struct {
        GstVideoFormat format;
        CcdtgPixels pixels;
    } direct[] = {
        {GST_VIDEO_FORMAT_GRAY16_LE, CCDTG_PIXELS_RAW16},
        {GST_VIDEO_FORMAT_GRAY16_BE, CCDTG_PIXELS_RAW16},
        {GST_VIDEO_FORMAT_BGRx, CCDTG_PIXELS_BGRX},
        {GST_VIDEO_FORMAT_BGRA, CCDTG_PIXELS_BGRX},
        {GST_VIDEO_FORMAT_I420, CCDTG_PIXELS_I420},
        {GST_VIDEO_FORMAT_YUY2, CCDTG_PIXELS_YUYV},
        {GST_VIDEO_FORMAT_UYVY, CCDTG_PIXELS_UYVY},
        {GST_VIDEO_FORMAT_GRAY8, CCDTG_PIXELS_GREY},
        {NATIVE_RGBA64, CCDTG_PIXELS_RGBA64},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(direct); i++) {
        if (direct[i].format == format) {
            *pixels = direct[i].pixels;
            return true;
        }
    }
    return false;
}

bool buffer_writer_parse_caps(const GstCaps *caps, GstVideoInfo *info, CcdtgPixels *pixels)
{
    *pixels = CCDTG_PIXELS_BGRX;
    if (!caps_are_all_bayer(caps)) {
        if (!gst_video_info_from_caps(info, caps))
            return false;
        pixels_of_format(GST_VIDEO_INFO_FORMAT(info), pixels);
        return true;
    }

    g_autoptr(GstCaps) grey = gst_caps_copy(caps);
    GstStructure *structure = gst_caps_get_structure(grey, 0);
    const bool deep = strlen(gst_structure_get_string(structure, "format")) > BAYER_ORDER_LETTERS;
    *pixels = deep ? CCDTG_PIXELS_RAW_CODES : CCDTG_PIXELS_RAW8;
    gst_structure_set_name(structure, "video/x-raw");
    gst_structure_set(structure, "format", G_TYPE_STRING, deep ? "GRAY16_LE" : "GRAY8", NULL);
    if (!gst_video_info_from_caps(info, grey))
        return false;
    /* GStreamer's Bayer elements round a row up to four samples, where grey has four bytes. */
    info->stride[0] = GST_ROUND_UP_4(info->width) * GST_VIDEO_INFO_COMP_PSTRIDE(info, 0);
    info->size = (gsize)info->stride[0] * (gsize)info->height;
    return true;
}

CcdtgImage buffer_writer_image_of(const GstVideoFrame *frame, CcdtgPixels pixels)
{
    CcdtgImage image = {.pixels = pixels,
                        .width = GST_VIDEO_FRAME_WIDTH(frame),
                        .height = GST_VIDEO_FRAME_HEIGHT(frame)};
    for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES(frame); i++) {
        image.planes[i] = GST_VIDEO_FRAME_PLANE_DATA(frame, i);
        image.strides[i] = GST_VIDEO_FRAME_PLANE_STRIDE(frame, i);
    }
    return image;
}

int32_t buffer_writer_buffers_per_frame(const BufferWriter *writer)
{
    return GST_VIDEO_INFO_INTERLACE_MODE(&writer->info) == GST_VIDEO_INTERLACE_MODE_ALTERNATE ? 2
                                                                                              : 1;
}

void buffer_writer_stamp_part(const BufferWriter *writer, GstBuffer *buffer, int32_t index,
                              GstClockTime start, GstClockTime duration)
{
    const guint64 parts = (guint64)buffer_writer_buffers_per_frame(writer);
    GST_BUFFER_PTS(buffer) = start + duration * (guint64)index / parts;
    GST_BUFFER_DURATION(buffer) =
        start + duration * (guint64)(index + 1) / parts - GST_BUFFER_PTS(buffer);
}

static bool has_size(const GstVideoInfo *info, CcdtgRectangle size)
{
    return GST_VIDEO_INFO_WIDTH(info) == size.width && GST_VIDEO_INFO_HEIGHT(info) == size.height;
}

static bool library_can_write(const BufferWriter *writer, const OutputFormat *output_format,
                              CcdtgRectangle native)
{
    const GstVideoInfo *info = &writer->info;
    CcdtgPixels pixels;
    if (!has_size(info, native) || !pixels_of_format(GST_VIDEO_INFO_FORMAT(info), &pixels))
        return false;
    if (pixels == CCDTG_PIXELS_RAW16 || writer->output == CCDTG_OUTPUT_RAW ||
        writer->output == CCDTG_OUTPUT_TRUTH_LINEAR)
        return true;
    /* The library shares chroma within a field for video sensors alone, in groups of four lines. */
    if (pixels == CCDTG_PIXELS_I420 && GST_VIDEO_INFO_IS_INTERLACED(info) &&
        (!output_format->format.interlaced || info->height % 4 != 0))
        return false;
    return colorimetry_is_native(info);
}

static GstBuffer *new_frame_buffer(const GstVideoInfo *info)
{
    GstBuffer *buffer = gst_buffer_new_allocate(NULL, info->size, NULL);
    if (GST_VIDEO_INFO_IS_INTERLACED(info))
        GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF);
    return buffer;
}

static void make_native(BufferWriter *writer, GstVideoFormat format, CcdtgRectangle size)
{
    gst_video_info_set_interlaced_format(&writer->native_info, format,
                                         GST_VIDEO_INFO_IS_INTERLACED(&writer->info)
                                             ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED
                                             : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE,
                                         (guint)size.width, (guint)size.height);
    writer->native_info.fps_n = writer->info.fps_n;
    writer->native_info.fps_d = writer->info.fps_d;
    writer->native = new_frame_buffer(&writer->native_info);
}

/* GstVideoConverter's cubic filter overflows into speckles when it scales fields to over 4/5 of
 * their height. */
static GstStructure *scaling_options(const GstVideoInfo *info, CcdtgRectangle native)
{
    GstStructure *options = gst_structure_new_empty("options");
    if (GST_VIDEO_INFO_IS_INTERLACED(info) && info->height != native.height &&
        5 * info->height > 4 * native.height)
        gst_structure_set(options, GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
                          GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR, NULL);
    return options;
}

static bool set_up_converter(BufferWriter *writer, CcdtgRectangle native)
{
    const bool linear = writer->output == CCDTG_OUTPUT_TRUTH_LINEAR;
    writer->pixels = linear ? CCDTG_PIXELS_RGBA64 : CCDTG_PIXELS_BGRX;
    make_native(writer, linear ? NATIVE_RGBA64 : GST_VIDEO_FORMAT_BGRx, native);
    GstStructure *options = scaling_options(&writer->info, native);
    if (!linear && packer_is_needed(&writer->info)) {
        writer->converter = colorimetry_converter_new(&writer->native_info, &writer->info, options,
                                                      &writer->unpacked_info);
        writer->unpacked = new_frame_buffer(&writer->unpacked_info);
    } else {
        writer->converter = gst_video_converter_new(&writer->native_info, &writer->info, options);
    }
    return writer->converter != NULL;
}

bool buffer_writer_set_up(BufferWriter *writer, const OutputFormat *output_format,
                          const GstCaps *caps)
{
    buffer_writer_clear(writer);
    if (!buffer_writer_parse_caps(caps, &writer->info, &writer->pixels))
        return false;
    writer->bayer = caps_are_all_bayer(caps);
    writer->bottom_field_first =
        output_format->field_order == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
    writer->area = output_format->area;
    writer->output = output_format->output;
    if (writer->bayer ||
        (writer->pixels == CCDTG_PIXELS_RAW16 && writer->output != CCDTG_OUTPUT_COMPOSITE))
        writer->output = CCDTG_OUTPUT_RAW;
    else if (writer->output == CCDTG_OUTPUT_AUTO)
        writer->output = CCDTG_OUTPUT_PROCESSED;
    if (writer->output == CCDTG_OUTPUT_RAW && writer->area == CCDTG_AREA_AUTO) {
        writer->area = CCDTG_AREA_TOTAL;
        while (writer->area > CCDTG_AREA_PICTURE &&
               !has_size(&writer->info,
                         ccdtg_format_area(&output_format->format, writer->output, writer->area)))
            writer->area--;
    }

    const CcdtgRectangle native =
        ccdtg_format_area(&output_format->format, writer->output, writer->area);
    if (!library_can_write(writer, output_format, native))
        return set_up_converter(writer, native);
    if (buffer_writer_buffers_per_frame(writer) == 2)
        make_native(writer, GST_VIDEO_INFO_FORMAT(&writer->info), native);
    if (writer->pixels == CCDTG_PIXELS_I420 && !GST_VIDEO_INFO_IS_INTERLACED(&writer->info))
        writer->pixels = CCDTG_PIXELS_I420_PROGRESSIVE;
    return true;
}

void buffer_writer_clear(BufferWriter *writer)
{
    g_clear_pointer(&writer->converter, gst_video_converter_free);
    gst_clear_buffer(&writer->native);
    gst_clear_buffer(&writer->unpacked);
}

typedef struct {
    gsize row_bytes;
    gint rows;
} PlaneSize;

static PlaneSize plane_size(const GstVideoFrame *frame, guint plane)
{
    gint components[GST_VIDEO_MAX_COMPONENTS];
    gst_video_format_info_component(frame->info.finfo, (gint)plane, components);
    return (PlaneSize){(gsize)GST_VIDEO_FRAME_COMP_WIDTH(frame, components[0]) *
                           (gsize)GST_VIDEO_FRAME_COMP_PSTRIDE(frame, components[0]),
                       GST_VIDEO_FRAME_COMP_HEIGHT(frame, components[0])};
}

/* Padding is zeroed so that a dump of the buffers is the same on every run. */
static void zero_padding(const GstVideoFrame *frame)
{
    gsize used = 0;
    for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES(frame); i++)
        used += plane_size(frame, i).row_bytes * (gsize)plane_size(frame, i).rows;
    for (guint i = 0;
         used != gst_buffer_get_size(frame->buffer) && i < GST_VIDEO_FRAME_N_PLANES(frame); i++) {
        if (i == 0 || (frame->meta && frame->map[i].data != frame->map[i - 1].data))
            memset(frame->map[i].data, 0, frame->map[i].size);
    }
}

static void copy_field(const GstVideoFrame *to, const GstVideoFrame *from, int32_t field)
{
    for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES(to); i++) {
        const PlaneSize size = plane_size(to, i);
        for (gint y = 0; y < size.rows; y++) {
            const gint line = MIN(2 * y + field, plane_size(from, i).rows - 1);
            memcpy((guint8 *)to->data[i] + (ptrdiff_t)y * to->info.stride[i],
                   (const guint8 *)from->data[i] + (ptrdiff_t)line * from->info.stride[i],
                   size.row_bytes);
        }
    }
}

static bool read_frame(BufferWriter *writer, const GstVideoFrame *frame, ImageReader read_image,
                       void *source, GError **error)
{
    const CcdtgImage image = buffer_writer_image_of(frame, writer->pixels);
    return read_image(source, writer->output, writer->area, &image, &writer->facts, error);
}

static void describe_converted(const BufferWriter *writer, CcdtgFacts *facts)
{
    ccdtg_facts_resize(facts, writer->info.width, writer->info.height);
    if (writer->output != CCDTG_OUTPUT_TRUTH_LINEAR &&
        writer->info.colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235) {
        facts->black_level = 16;
        facts->white_level = 235;
        facts->nominal_white = facts->white_level - facts->black_level;
    }
}

static int32_t parity_of(const BufferWriter *writer, int32_t index)
{
    return index ^ writer->bottom_field_first;
}

static void pack(const BufferWriter *writer, const GstVideoFrame *native, GstVideoFrame *frame,
                 int32_t index)
{
    GstVideoFrame unpacked;
    gst_video_frame_map(&unpacked, &writer->unpacked_info, writer->unpacked, GST_MAP_READWRITE);
    if (index == 0) {
        gst_video_converter_frame(writer->converter, native, &unpacked);
        packer_encode(&unpacked, &writer->info);
    }
    packer_pack(&unpacked, frame, parity_of(writer, index));
    gst_video_frame_unmap(&unpacked);
}

static bool fill_indirectly(BufferWriter *writer, GstVideoFrame *frame, int32_t index,
                            ImageReader read_image, void *source, GError **error)
{
    GstVideoFrame native;
    gst_video_frame_map(&native, &writer->native_info, writer->native, GST_MAP_READWRITE);
    const bool was_read = index > 0 || read_frame(writer, &native, read_image, source, error);
    if (was_read && writer->unpacked)
        pack(writer, &native, frame, index);
    else if (was_read && writer->converter)
        gst_video_converter_frame(writer->converter, &native, frame);
    else if (was_read)
        copy_field(frame, &native, parity_of(writer, index));
    gst_video_frame_unmap(&native);
    return was_read;
}

const GstStructure *buffer_writer_fill(BufferWriter *writer, GstBuffer *buffer, int32_t index,
                                       ImageReader read_image, void *source, GError **error)
{
    if (buffer_writer_buffers_per_frame(writer) == 2)
        GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_ONEFIELD);
    if (GST_VIDEO_INFO_IS_INTERLACED(&writer->info))
        GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED |
                                        (parity_of(writer, index) ? 0 : GST_VIDEO_BUFFER_FLAG_TFF));

    GstVideoFrame frame;
    if (!gst_video_frame_map(&frame, &writer->info, buffer, GST_MAP_WRITE)) {
        error_image(error, "downstream's buffer cannot be written");
        return NULL;
    }
    zero_padding(&frame);
    const bool filled = writer->native
                            ? fill_indirectly(writer, &frame, index, read_image, source, error)
                            : read_frame(writer, &frame, read_image, source, error);
    gst_video_frame_unmap(&frame);
    if (!filled)
        return NULL;

    CcdtgFacts facts = writer->facts;
    if (writer->converter)
        describe_converted(writer, &facts);
    if (buffer_writer_buffers_per_frame(writer) == 2)
        ccdtg_facts_keep_field(&facts, parity_of(writer, index));
    return meta_attach(buffer, &facts);
}
