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
    tcase_add_test(tests, it_changes_sensor_and_seeks_while_playing);
}
