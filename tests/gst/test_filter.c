#include <gst/app/gstappsrc.h>

#include "tests/support/pipeline.h"

static double centre_millivolts(GstSample *sample, int parity)
{
    const gsize width = (gsize)fact_number(sample, "width");
    const gsize line = (gsize)fact_number(sample, "height") / 4 * 2 + (gsize)parity;
    guint16 pair[2];
    gst_buffer_extract(gst_sample_get_buffer(sample), 2 * (line * width + width / 4 * 2), pair,
                       sizeof pair);
    return ((pair[0] + pair[1]) / 2.0 - fact_number(sample, "black-level")) *
           fact_number(sample, "millivolts-per-code");
}

/* Plays flat frames, from a timestamp of one second. */
static Pipeline *shoot_levels(const char *camera, const char *colorimetry, int rate,
                              const guint8 *levels, int count)
{
    Pipeline *pipeline =
        pipeline_new("appsrc name=input format=time caps=video/x-raw,format=RGBx,width=4,height=4,"
                     "framerate=%d/1,colorimetry=(string)%s ! ccdtgfilter name=camera output=raw "
                     "effects=none bit-depth=16 %s",
                     rate, colorimetry, camera);
    g_autoptr(GstElement) input = gst_bin_get_by_name(GST_BIN(pipeline->pipeline), "input");
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    for (int i = 0; i < count; i++) {
        GstBuffer *buffer = gst_buffer_new_allocate(NULL, 64, NULL);
        gst_buffer_memset(buffer, 0, levels[i], 64);
        GST_BUFFER_PTS(buffer) = GST_SECOND + (GstClockTime)i * GST_SECOND / (GstClockTime)rate;
        gst_app_src_push_buffer(GST_APP_SRC(input), buffer);
    }
    gst_app_src_end_of_stream(GST_APP_SRC(input));
    return pipeline;
}

/* The light that code 128 stands for. */
static const struct {
    const char *colorimetry;
    double light;
} TRANSFERS[] = {{"sRGB", 0.2159},    {"1:1:5:1", 0.2615},       {"1:1:1:1", 0.502},
                 {"1:1:4:1", 0.2195}, {"1:1:14:1", 94.07 / 203}, {"1:1:15:1", 0.0840 / 0.265}};

START_TEST(the_inputs_transfer_function_is_undone)
{
    g_autoptr(Pipeline) pipeline =
        shoot_levels("", TRANSFERS[_i].colorimetry, 25, (const guint8[]){128}, 1);
    g_autoptr(GstSample) sample = pull(pipeline);
    assert_within_percent(centre_millivolts(sample, 0), 200 * TRANSFERS[_i].light, 0.3);
}
END_TEST

static const struct {
    const char *camera;
    int rate, inputs, outputs;
    double white_mv_per_s;
} OVERLAPS[] = {
    {"shutter=1/60 luminance=70.6", 100, 40, 10, 5000},
    {"shutter=1/250 luminance=70.6 standard=ntsc", 24, 12, 15, 5000},
    {"shutter=0.2s luminance=7.06", 500, 300, 15, 500},
    {"sensor=icx252ak mode=draft shutter=off luminance=70.6", 200, 32, 4,
     7500 * (0.536 + 0.583) / 2 / 0.6995},
};

START_TEST(each_exposure_integrates_the_frames_that_it_overlaps)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    guint8 levels[300];
    for (size_t i = 0; i < sizeof levels; i++)
        levels[i] = (guint8)g_rand_int(random);
    const int rate = OVERLAPS[_i].rate;
    g_autoptr(Pipeline) pipeline =
        shoot_levels(OVERLAPS[_i].camera, "1:1:1:1", rate, levels, OVERLAPS[_i].inputs);

    GstClockTime next = GST_SECOND;
    for (int frame = 0; frame < OVERLAPS[_i].outputs; frame++) {
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert_uint_eq(GST_BUFFER_PTS(gst_sample_get_buffer(sample)), next);
        next += GST_BUFFER_DURATION(gst_sample_get_buffer(sample));
        const double start = fact_number(sample, "exposure-start") / 1e9;
        const double end = start + fact_number(sample, "exposure-time") / 1e9;
        double light = 0;
        for (int i = 0; i < OVERLAPS[_i].inputs; i++)
            light +=
                levels[i] / 255.0 *
                fmax(0, fmin(end, (i + 1.0) / rate) - (i ? fmax(start, (double)i / rate) : start));
        const int parity = fact_number(sample, "fields") == 1;
        assert_near(centre_millivolts(sample, parity), OVERLAPS[_i].white_mv_per_s * light,
                    OVERLAPS[_i].white_mv_per_s * light * 0.005 + 0.02);
    }
    ck_assert_ptr_null(gst_app_sink_pull_sample(GST_APP_SINK(pipeline->sink)));
}
END_TEST

START_TEST(it_shoots_a_file_as_the_source_does)
{
    run_ok("/usr/bin/convert rose: -resize 400%% -strip PNG24:rose.png");
    const char *common = "output=raw highlight-boost=30 seed=4 defocus=50";
    run_ok("gst-launch-1.0 ccdtgsrc scene-location=rose.png %s num-buffers=1 ! filesink location=a",
           common);
    run_ok(
        "gst-launch-1.0 filesrc location=rose.png ! pngdec ! ccdtgfilter %s ! filesink location=b",
        common);
    run_ok("cmp a b");
}
END_TEST

static const struct {
    const char *format;
    int width, height;
    GstVideoColorRange range;
    GstVideoColorMatrix matrix;
    GstVideoTransferFunction transfer;
} YCBCR[] = {
    {"I420", 1920, 1080, GST_VIDEO_COLOR_RANGE_16_235, GST_VIDEO_COLOR_MATRIX_BT709,
     GST_VIDEO_TRANSFER_BT709},
    {"I420", 641, 481, GST_VIDEO_COLOR_RANGE_16_235, GST_VIDEO_COLOR_MATRIX_BT601,
     GST_VIDEO_TRANSFER_BT709},
    {"NV12", 320, 720, GST_VIDEO_COLOR_RANGE_0_255, GST_VIDEO_COLOR_MATRIX_BT601,
     GST_VIDEO_TRANSFER_SRGB},
    {"YV12", 1, 1, GST_VIDEO_COLOR_RANGE_0_255, GST_VIDEO_COLOR_MATRIX_BT709,
     GST_VIDEO_TRANSFER_SRGB},
};

static GstBuffer *truth_of(const GstVideoInfo *info, GstBuffer *picture, double *black)
{
    g_autoptr(Pipeline) pipeline =
        pipeline_new("appsrc name=camera format=time ! ccdtgfilter output=truth-linear");
    g_autoptr(GstCaps) caps = gst_video_info_to_caps(info);
    gst_app_src_set_caps(GST_APP_SRC(pipeline->camera), caps);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    gst_app_src_push_buffer(GST_APP_SRC(pipeline->camera), picture);
    g_autoptr(GstSample) sample = pull(pipeline);
    *black = fact_number(sample, "black-level");
    return gst_buffer_copy_deep(gst_sample_get_buffer(sample));
}

/* The equations of BT.601 and BT.709, as 16-bit ARGB. */
static void decode(const GstVideoInfo *info, const guint8 *data, guint16 *argb)
{
    double kr = 0;
    double kb = 0;
    gst_video_color_matrix_get_Kr_Kb(info->colorimetry.matrix, &kr, &kb);
    const bool full = info->colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255;
    for (int i = 0; i < info->width * info->height; i++, argb += 4) {
        double codes[3];
        for (int c = 0; c < 3; c++)
            codes[c] =
                data[GST_VIDEO_INFO_COMP_OFFSET(info, c) +
                     (gsize)((i / info->width >> (c > 0)) * GST_VIDEO_INFO_COMP_STRIDE(info, c) +
                             (i % info->width >> (c > 0)) * GST_VIDEO_INFO_COMP_PSTRIDE(info, c))];
        const double luma = full ? codes[0] / 255 : (codes[0] - 16) / 219;
        const double red = luma + 2 * (1 - kr) * (codes[2] - 128) / (full ? 255 : 224);
        const double blue = luma + 2 * (1 - kb) * (codes[1] - 128) / (full ? 255 : 224);
        const double signals[] = {1, red, (luma - kr * red - kb * blue) / (1 - kr - kb), blue};
        for (int c = 0; c < 4; c++)
            argb[c] = (guint16)lround(CLAMP(signals[c], 0, 1) * G_MAXUINT16);
    }
}

START_TEST(ycbcr_gives_the_light_that_its_rgb_does)
{
    gst_init(NULL, NULL);
    GstVideoInfo infos[2];
    for (int i = 0; i < 2; i++) {
        gst_video_info_set_format(&infos[i],
                                  gst_video_format_from_string(i ? "ARGB64" : YCBCR[_i].format),
                                  (guint)YCBCR[_i].width, (guint)YCBCR[_i].height);
        infos[i].fps_n = 25;
        infos[i].colorimetry.transfer = YCBCR[_i].transfer;
    }
    infos[0].colorimetry.range = YCBCR[_i].range;
    infos[0].colorimetry.matrix = YCBCR[_i].matrix;
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    guint8 *ycbcr = g_malloc(infos[0].size);
    for (gsize i = 0; i < infos[0].size; i++)
        ycbcr[i] = (guint8)g_rand_int(random);
    guint16 *argb = g_malloc(infos[1].size);
    decode(&infos[0], ycbcr, argb);

    double black = 0;
    g_autoptr(GstBuffer) ours =
        truth_of(&infos[0], gst_buffer_new_wrapped(ycbcr, infos[0].size), &black);
    g_autoptr(GstBuffer) reference =
        truth_of(&infos[1], gst_buffer_new_wrapped(argb, infos[1].size), &black);
    gsize size = 0;
    g_autofree guint16 *a = NULL;
    g_autofree guint16 *b = NULL;
    gst_buffer_extract_dup(ours, 0, G_MAXINT, (gpointer *)&a, &size);
    gst_buffer_extract_dup(reference, 0, G_MAXINT, (gpointer *)&b, &size);
    double worst = 0;
    double brightest = 0;
    for (gsize i = 0; i < size / 2; i++) {
        worst = fmax(worst, abs(a[i] - b[i]));
        brightest = fmax(brightest, b[i] < G_MAXUINT16 ? b[i] - black : 0);
    }
    ck_assert_double_gt(brightest, 2000);
    /* A tenth of an 8-bit code where the curve is steepest, and the output's own rounding. */
    ck_assert_double_le(worst, brightest * 0.1 * 2.4 / 255 + 1);
}
END_TEST

START_TEST(it_changes_sensor_and_seeks_while_playing)
{
    g_autoptr(Pipeline) pipeline =
        pipeline_new("videotestsrc pattern=white ! video/x-raw,format=RGBx ! ccdtgfilter "
                     "name=camera output=raw effects=none");
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    gst_sample_unref(pull(pipeline));
    set(pipeline, "standard", "ntsc");
    g_autoptr(GstSample) changed = pull_until(pipeline, "sensor", "icx056ak");
    assert_within_percent(centre_millivolts(changed, 0), 200, 2);

    ck_assert(gst_element_seek_simple(pipeline->pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                      5 * GST_SECOND));
    g_autoptr(GstSample) sought = pull(pipeline);
    ck_assert_uint_eq(GST_BUFFER_PTS(gst_sample_get_buffer(sought)), 5 * GST_SECOND);
    assert_within_percent(centre_millivolts(sought, 1), 200, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, the_inputs_transfer_function_is_undone, TRANSFERS);
    ADD_TABLE_TEST(tests, each_exposure_integrates_the_frames_that_it_overlaps, OVERLAPS);
    tcase_add_test(tests, it_shoots_a_file_as_the_source_does);
    ADD_TABLE_TEST(tests, ycbcr_gives_the_light_that_its_rgb_does, YCBCR);
    tcase_add_test(tests, it_changes_sensor_and_seeks_while_playing);
}
