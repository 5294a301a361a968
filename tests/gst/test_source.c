#include "tests/support/pipeline.h"

START_TEST(timestamps_do_not_drift)
{
    g_autoptr(Pipeline) pipeline = play("mode=af2 standard=ntsc output=raw timestamp-offset=5000");
    for (guint64 frame = 0; frame < 400; frame++) {
        g_autoptr(GstSample) sample = pull(pipeline);
        const GstBuffer *buffer = gst_sample_get_buffer(sample);
        ck_assert_uint_eq(GST_BUFFER_PTS(buffer), 5000 + frame * 1001 * GST_SECOND / 120000);
        ck_assert_uint_eq(GST_BUFFER_PTS(buffer) + GST_BUFFER_DURATION(buffer),
                          5000 + (frame + 1) * 1001 * GST_SECOND / 120000);
    }
}
END_TEST

START_TEST(timestamps_are_exact_after_a_billion_frames)
{
    g_autoptr(Pipeline) pipeline = play("standard=ntsc output=raw");
    gst_sample_unref(pull(pipeline));
    ck_assert(gst_element_seek_simple(pipeline->pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                      33366666666666666));
    for (guint64 frame = 1000000000; frame < 1000000007; frame++) {
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert_uint_eq(GST_BUFFER_OFFSET(gst_sample_get_buffer(sample)), frame);
        ck_assert_uint_eq(GST_BUFFER_PTS(gst_sample_get_buffer(sample)), frame * 100100000 / 3);
    }
}
END_TEST

START_TEST(the_meta_has_the_fixed_names_and_types)
{
    g_autoptr(Pipeline) pipeline = play("mode=frame ! video/x-bayer,format=rggb ! bayer2rgb");
    g_autoptr(GstSample) sample = pull(pipeline);
    g_autoptr(GstStructure) expected = gst_structure_from_string(
        "CcdtgMeta, sequence=(guint64)0, sensor=icx252aq, mode=frame, standard=pal, cfa=\"R G/G "
        "B\", "
        "valid=true, valid-2=true, gain=0.0, luminance=706.0, color-temperature=3200.0, "
        "black-level=(uint)16, white-level=(uint)241, millivolts-per-code=2.0, width=2140, "
        "height=1560, "
        "effective-x=4, effective-y=8, effective-width=2088, effective-height=1550",
        NULL);
    ck_assert_msg(gst_structure_is_subset(meta_of(sample), expected), "%s",
                  (char *)keep(gst_structure_to_string(meta_of(sample))));
    ck_assert(gst_structure_has_field_typed(meta_of(sample), "exposure-time-2", G_TYPE_UINT64));
    ck_assert(gst_structure_has_field_typed(meta_of(sample), "exposure-start", G_TYPE_INT64));
    assert_near(fact_number(sample, "f-number"), 2.60, 0.005);
}
END_TEST

START_TEST(the_actual_exposure_is_known_at_once)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera shutter=1/500");
    guint64 actual = 0;
    guint64 asked = 0;
    g_autoptr(GstStructure) resolved = NULL;
    g_object_get(pipeline->camera, "actual-exposure-time", &actual, "exposure-time", &asked,
                 "resolved", &resolved, NULL);
    ck_assert_uint_eq(asked, 2000000);
    assert_near(1e9 / (double)actual, 496, 0.5);
    ck_assert_str_eq(gst_structure_get_string(resolved, "sensor"), "icx057ak");
}
END_TEST

/* Each step is a property, its value, and the fact that follows it. */
static const struct {
    const char *start;
    const char *steps[5][4];
} CHANGES[] = {
    {"",
     {{"gain", "6", "gain", "6"},
      {"shutter", "1/500", "exposure-time", "2016141"},
      {"standard", "ntsc", "sensor", "icx056ak"},
      {"mode", "frame", "cfa", "Mg G/Cy Ye/G Mg/Cy Ye"},
      {"output", "raw", "width", "538"}}},
    {"mode=draft",
     {{"mode", "af1", "height", "132"},
      {"standard", "ntsc", "height", "106"},
      {"mode", "auto", "height", "1536"},
      {"area", "total", "height", "1560"},
      {"sensor", "icx057ak", "sensor", "icx252aq"}}},
};

START_TEST(settings_change_while_playing_with_no_gap)
{
    g_autoptr(Pipeline) pipeline = play("%s", CHANGES[_i].start);
    GstClockTime next = 0;
    gint64 sequence = 0;
    for (int step = -1; step < 5; step++) {
        const char *const *change = CHANGES[_i].steps[MAX(step, 0)];
        if (step >= 0)
            set(pipeline, change[0], change[1]);
        for (int frame = 0; frame < 6; frame++) {
            g_autoptr(GstSample) sample = pull(pipeline);
            ck_assert_uint_eq(GST_BUFFER_PTS(gst_sample_get_buffer(sample)), next);
            ck_assert_int_eq((gint64)fact_number(sample, "sequence"), sequence++);
            next += GST_BUFFER_DURATION(gst_sample_get_buffer(sample));
            GstVideoInfo info;
            ck_assert(gst_video_info_from_caps(&info, gst_sample_get_caps(sample)));
            ck_assert_int_eq(info.height, (int)fact_number(sample, "height"));
            if (step >= 0 && frame == 5)
                ck_assert_str_eq(fact_text(sample, change[2]), change[3]);
        }
    }
}
END_TEST

START_TEST(an_impossible_value_waits_while_the_stream_goes_on)
{
    g_autoptr(Pipeline) pipeline = play("sensor=icx057ak");
    gst_sample_unref(pull(pipeline));
    set(pipeline, "mode", "draft");
    set(pipeline, "gain", "3");
    g_autoptr(GstSample) still_field = pull_until(pipeline, "gain", "3");
    ck_assert_str_eq(fact_text(still_field, "mode"), "field");
    const char *warning = next_warning(pipeline);
    assert_contains(warning, "has no mode draft");
    ck_assert_ptr_null(next_warning(pipeline));

    set(pipeline, "sensor", "icx252ak");
    gst_sample_unref(pull_until(pipeline, "mode", "draft"));
    set(pipeline, "shutter", "500");
    warning = next_warning(pipeline);
    assert_contains(warning, "ambiguous");
}
END_TEST

START_TEST(a_mode_that_downstream_refuses_waits_for_downstream)
{
    g_autoptr(Pipeline) pipeline =
        play("mode=draft ! capsfilter name=filter caps=video/x-raw,framerate=25/1");
    gst_sample_unref(pull(pipeline));
    set(pipeline, "mode", "af1");
    set(pipeline, "gain", "1");
    gst_sample_unref(pull_until(pipeline, "gain", "1"));
    const char *warning = next_warning(pipeline);
    assert_contains(warning, "another frame rate");
    g_autoptr(GstStructure) resolved = NULL;
    g_object_get(pipeline->camera, "resolved", &resolved, NULL);
    ck_assert_str_eq(gst_structure_get_string(resolved, "mode"), "draft");

    g_autoptr(GstElement) filter = gst_bin_get_by_name(GST_BIN(pipeline->pipeline), "filter");
    gst_util_set_object_arg(G_OBJECT(filter), "caps-change-mode", "delayed");
    gst_util_set_object_arg(G_OBJECT(filter), "caps", "video/x-raw,framerate=50/1");
    gst_sample_unref(pull_until(pipeline, "mode", "af1"));
}
END_TEST

START_TEST(a_waiting_value_does_not_block_a_pair_of_changes)
{
    g_autoptr(Pipeline) pipeline = play("mode=draft");
    gst_sample_unref(pull(pipeline));
    set(pipeline, "scene-location", "absent.png");
    set(pipeline, "sensor", "icx057ak");
    set(pipeline, "mode", "field");
    gst_sample_unref(pull_until(pipeline, "sensor", "icx057ak"));
}
END_TEST

START_TEST(a_reverse_seek_is_refused_and_harmless)
{
    g_autoptr(Pipeline) pipeline = play("mode=af2");
    gst_sample_unref(pull(pipeline));
    ck_assert(!gst_element_seek(pipeline->pipeline, -1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, GST_SECOND));
    g_autoptr(GstSample) next = pull(pipeline);
    ck_assert_double_eq(fact_number(next, "sequence"), 1);
}
END_TEST

START_TEST(a_speed_out_of_range_is_clamped_with_a_warning)
{
    g_autoptr(Pipeline) pipeline = play("shutter=1/100000");
    g_autoptr(GstSample) sample = pull(pipeline);
    assert_near(1e9 / fact_number(sample, "exposure-time"), 10401, 1);
    const char *warning = next_warning(pipeline);
    assert_contains(warning, "clamped");
}
END_TEST

static const char *const SEEKABLE[] = {"ccdtgsrc name=camera standard=ntsc num-buffers=3000",
                                       "videotestsrc num-buffers=1001 ! video/x-raw,framerate=10/1 "
                                       "! ccdtgfilter name=camera standard=ntsc"};

START_TEST(seeks_and_queries_take_frames)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("%s", SEEKABLE[_i]);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    gst_sample_unref(pull(pipeline));
    GstPad *pad = pipeline->camera->srcpads->data;
    gint64 value = 0;
    ck_assert(gst_pad_query_convert(pad, GST_FORMAT_DEFAULT, 1000, GST_FORMAT_TIME, &value));
    ck_assert_int_eq(value, 33366666666);
    ck_assert(gst_pad_query_convert(pad, GST_FORMAT_TIME, value, GST_FORMAT_DEFAULT, &value));
    ck_assert_int_eq(value, 1000);
    ck_assert(gst_element_query_duration(pipeline->pipeline, GST_FORMAT_DEFAULT, &value));
    ck_assert_int_eq(value, 3000);

    /* Frame 1500 starts at 50.05 s. */
    ck_assert(gst_element_seek(pipeline->pipeline, 1, GST_FORMAT_DEFAULT, GST_SEEK_FLAG_FLUSH,
                               GST_SEEK_TYPE_SET, 1500, GST_SEEK_TYPE_SET, 1503));
    g_autoptr(GstSample) sample = pull(pipeline);
    ck_assert_uint_eq(gst_sample_get_segment(sample)->start, 50050 * GST_MSECOND);
    ck_assert_uint_eq(gst_sample_get_segment(sample)->stop, 50150100 * GST_USECOND);
    if (_i == 0)
        ck_assert_uint_eq(GST_BUFFER_OFFSET(gst_sample_get_buffer(sample)), 1500);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, seeks_and_queries_take_frames, SEEKABLE);
    tcase_add_test(tests, timestamps_do_not_drift);
    tcase_add_test(tests, timestamps_are_exact_after_a_billion_frames);
    tcase_add_test(tests, the_meta_has_the_fixed_names_and_types);
    tcase_add_test(tests, the_actual_exposure_is_known_at_once);
    ADD_TABLE_TEST(tests, settings_change_while_playing_with_no_gap, CHANGES);
    tcase_add_test(tests, an_impossible_value_waits_while_the_stream_goes_on);
    tcase_add_test(tests, a_mode_that_downstream_refuses_waits_for_downstream);
    tcase_add_test(tests, a_waiting_value_does_not_block_a_pair_of_changes);
    tcase_add_test(tests, a_reverse_seek_is_refused_and_harmless);
    tcase_add_test(tests, a_speed_out_of_range_is_clamped_with_a_warning);
}
