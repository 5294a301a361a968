#include "gst/video_input.h"

#include "support/error.h"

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

/* Describes the video to the library, without its memory. Common 4:2:0 video is passed as I420, and
 * the rest as RGB. */
static CcdtgFootage describe(const GstVideoInfo *info)
{
    const GstVideoColorMatrix matrix = info->colorimetry.matrix;
    const GstVideoFormat format = GST_VIDEO_INFO_FORMAT(info);
    CcdtgFootage footage = {
        .image.pixels =
            GST_VIDEO_INFO_COMP_DEPTH(info, 0) > 8 ? CCDTG_PIXELS_RGBA64 : CCDTG_PIXELS_BGRX,
        .pixel_aspect = {info->par_n, info->par_d},
        .transfer = CCDTG_TRANSFER_SRGB,
        .matrix = matrix == GST_VIDEO_COLOR_MATRIX_BT709 ? CCDTG_MATRIX_BT709 : CCDTG_MATRIX_BT601,
        .full_range = info->colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255,
    };
    describe_transfer(info->colorimetry.transfer, &footage);
    if ((format == GST_VIDEO_FORMAT_I420 || format == GST_VIDEO_FORMAT_YV12 ||
         format == GST_VIDEO_FORMAT_NV12 || format == GST_VIDEO_FORMAT_NV21) &&
        !GST_VIDEO_INFO_IS_INTERLACED(info) &&
        (matrix == GST_VIDEO_COLOR_MATRIX_BT601 || matrix == GST_VIDEO_COLOR_MATRIX_BT709) &&
        (footage.transfer == CCDTG_TRANSFER_SRGB || footage.transfer == CCDTG_TRANSFER_BT709))
        footage.image.pixels = CCDTG_PIXELS_I420;
    return footage;
}

static bool set_up_converter(VideoInput *input, GstVideoFormat format)
{
    const GstVideoInfo *info = &input->info;
    GstVideoInfo *converted = &input->converted_info;
    if (!gst_video_info_set_interlaced_format(converted, format, info->interlace_mode,
                                              (guint)info->width, (guint)info->height))
        return false;
    converted->fps_n = info->fps_n;
    converted->fps_d = info->fps_d;
    if (format == GST_VIDEO_FORMAT_I420) {
        converted->colorimetry = info->colorimetry;
        converted->chroma_site = info->chroma_site;
    }
    input->converted = gst_buffer_new_allocate(NULL, converted->size, NULL);
    input->converter = gst_video_converter_new(
        info, converted,
        gst_structure_new("options", GST_VIDEO_CONVERTER_OPT_DITHER_METHOD,
                          GST_TYPE_VIDEO_DITHER_METHOD, GST_VIDEO_DITHER_NONE, NULL));
    return input->converter != NULL;
}

bool video_input_set_up(VideoInput *input, const GstCaps *caps)
{
    static const GstVideoFormat FORMATS[] = {[CCDTG_PIXELS_BGRX] = GST_VIDEO_FORMAT_BGRx,
                                             [CCDTG_PIXELS_I420] = GST_VIDEO_FORMAT_I420,
                                             [CCDTG_PIXELS_RGBA64] = NATIVE_RGBA64};
    video_input_clear(input);
    if (!gst_video_info_from_caps(&input->info, caps))
        return false;
    const GstVideoFormat format = FORMATS[describe(&input->info).image.pixels];
    input->ready = format == GST_VIDEO_INFO_FORMAT(&input->info) || set_up_converter(input, format);
    return input->ready;
}

void video_input_clear(VideoInput *input)
{
    g_clear_pointer(&input->converter, gst_video_converter_free);
    gst_clear_buffer(&input->converted);
    input->ready = false;
}

bool video_input_show(VideoInput *input, GstBuffer *buffer, CcdtgCamera *camera, int64_t time_ns,
                      GError **error)
{
    GstVideoFrame frame;
    if (!gst_video_frame_map(&frame, &input->info, buffer, GST_MAP_READ))
        return error_image(error, "an input buffer is too small for its caps");
    if (input->converter) {
        GstVideoFrame original = frame;
        gst_video_frame_map(&frame, &input->converted_info, input->converted, GST_MAP_READWRITE);
        gst_video_converter_frame(input->converter, &original, &frame);
        gst_video_frame_unmap(&original);
    }

    CcdtgFootage footage = describe(&input->info);
    footage.image = buffer_writer_image_of(&frame, footage.image.pixels);
    const bool shown = ccdtg_camera_show(camera, &footage, time_ns, error);
    gst_video_frame_unmap(&frame);
    return shown;
}
