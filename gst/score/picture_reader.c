#include "gst/score/picture_reader.h"

#include "gst/output/buffer_writer.h"
#include "support/error.h"

void picture_reader_clear(PictureReader *reader)
{
    gst_clear_caps(&reader->caps);
    g_clear_pointer(&reader->converter, gst_video_converter_free);
}

static bool set_up(PictureReader *reader, GstCaps *caps)
{
    picture_reader_clear(reader);
    GstVideoInfo *info = &reader->info;
    if (!gst_video_info_from_caps(info, caps))
        return false;
    reader->caps = gst_caps_ref(caps);
    gst_video_info_set_interlaced_format(&reader->converted_info, GST_VIDEO_FORMAT_ARGB64,
                                         info->interlace_mode, (guint)info->width,
                                         (guint)info->height);
    reader->converted_info.fps_n = info->fps_n;
    reader->converted_info.fps_d = info->fps_d;
    reader->converter = gst_video_converter_new(
        info, &reader->converted_info,
        gst_structure_new("options", GST_VIDEO_CONVERTER_OPT_DITHER_METHOD,
                          GST_TYPE_VIDEO_DITHER_METHOD, GST_VIDEO_DITHER_NONE, NULL));
    return true;
}

Rgb16 *picture_reader_read(PictureReader *reader, GstBuffer *buffer, GstCaps *caps, bool linear,
                           GError **error)
{
    GstVideoFrame frame;
    if (!caps || (caps != reader->caps && !set_up(reader, caps)) || !reader->converter ||
        !gst_video_frame_map(&frame, &reader->info, buffer, GST_MAP_READ)) {
        error_image(error, "a buffer does not fit its caps");
        return NULL;
    }
    g_autoptr(GstBuffer) memory = gst_buffer_new_allocate(NULL, reader->converted_info.size, NULL);
    GstVideoFrame converted;
    gst_video_frame_map(&converted, &reader->converted_info, memory, GST_MAP_READWRITE);
    gst_video_converter_frame(reader->converter, &frame, &converted);
    const CcdtgImage image = buffer_writer_image_of(&converted, CCDTG_PIXELS_RGBA64);
    Rgb16 *picture = rgb16_of_image(&image, 1, linear);
    gst_video_frame_unmap(&converted);
    gst_video_frame_unmap(&frame);
    return picture;
}
