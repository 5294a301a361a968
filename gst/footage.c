#include "gst/footage.h"

static bool is_deep(const GstVideoInfo *info)
{
    return GST_VIDEO_INFO_COMP_DEPTH(info, 0) > 8;
}

bool footage_reader_set_up(FootageReader *reader, const GstCaps *caps)
{
    footage_reader_clear(reader);
    const GstVideoInfo *info = &reader->info;
    if (!gst_video_info_from_caps(&reader->info, caps) ||
        !gst_video_info_set_interlaced_format(
            &reader->rgb_info, is_deep(info) ? NATIVE_RGBA64 : GST_VIDEO_FORMAT_BGRx,
            info->interlace_mode, (guint)info->width, (guint)info->height))
        return false;
    reader->rgb_info.fps_n = info->fps_n;
    reader->rgb_info.fps_d = info->fps_d;
    reader->rgb = gst_buffer_new_allocate(NULL, reader->rgb_info.size, NULL);
    reader->converter = gst_video_converter_new(
        info, &reader->rgb_info,
        gst_structure_new("options", GST_VIDEO_CONVERTER_OPT_DITHER_METHOD,
                          GST_TYPE_VIDEO_DITHER_METHOD, GST_VIDEO_DITHER_NONE, NULL));
    return reader->converter != NULL;
}

void footage_reader_clear(FootageReader *reader)
{
    g_clear_pointer(&reader->converter, gst_video_converter_free);
    gst_clear_buffer(&reader->rgb);
}

static void describe_transfer(GstVideoTransferFunction function, CcdtgFootage *footage)
{
    static const struct {
        GstVideoTransferFunction function;
        CcdtgTransfer transfer;
        double power;
    } KNOWN[] = {
        {GST_VIDEO_TRANSFER_BT709, CCDTG_TRANSFER_BT709, 0},
        {GST_VIDEO_TRANSFER_BT601, CCDTG_TRANSFER_BT709, 0},
        {GST_VIDEO_TRANSFER_BT2020_10, CCDTG_TRANSFER_BT709, 0},
        {GST_VIDEO_TRANSFER_BT2020_12, CCDTG_TRANSFER_BT709, 0},
        {GST_VIDEO_TRANSFER_SMPTE240M, CCDTG_TRANSFER_BT709, 0},
        {GST_VIDEO_TRANSFER_GAMMA10, CCDTG_TRANSFER_POWER, 1},
        {GST_VIDEO_TRANSFER_GAMMA18, CCDTG_TRANSFER_POWER, 1.8},
        {GST_VIDEO_TRANSFER_GAMMA20, CCDTG_TRANSFER_POWER, 2},
        {GST_VIDEO_TRANSFER_GAMMA22, CCDTG_TRANSFER_POWER, 2.2},
        {GST_VIDEO_TRANSFER_ADOBERGB, CCDTG_TRANSFER_POWER, 2.2},
        {GST_VIDEO_TRANSFER_GAMMA28, CCDTG_TRANSFER_POWER, 2.8},
        {GST_VIDEO_TRANSFER_SMPTE2084, CCDTG_TRANSFER_PQ, 0},
        {GST_VIDEO_TRANSFER_ARIB_STD_B67, CCDTG_TRANSFER_HLG, 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(KNOWN); i++) {
        if (KNOWN[i].function == function) {
            footage->transfer = KNOWN[i].transfer;
            footage->power = KNOWN[i].power;
        }
    }
}

bool footage_reader_show(FootageReader *reader, GstBuffer *buffer, CcdtgCamera *camera,
                         int64_t time_ns, GError **error)
{
    GstVideoFrame in;
    GstVideoFrame rgb;
    if (!gst_video_frame_map(&in, &reader->info, buffer, GST_MAP_READ)) {
        g_set_error(error, CCDTG_ERROR, CCDTG_ERROR_IMAGE,
                    "an input buffer is too small for its caps");
        return false;
    }
    gst_video_frame_map(&rgb, &reader->rgb_info, reader->rgb, GST_MAP_READWRITE);
    gst_video_converter_frame(reader->converter, &in, &rgb);
    gst_video_frame_unmap(&in);

    CcdtgFootage footage = {
        .image =
            image_of_frame(&rgb, is_deep(&reader->info) ? CCDTG_PIXELS_RGBA64 : CCDTG_PIXELS_BGRX),
        .pixel_aspect = {reader->info.par_n, reader->info.par_d},
        .transfer = CCDTG_TRANSFER_SRGB,
    };
    describe_transfer(reader->info.colorimetry.transfer, &footage);
    const bool shown = ccdtg_camera_show(camera, &footage, time_ns, error);
    gst_video_frame_unmap(&rgb);
    return shown;
}
