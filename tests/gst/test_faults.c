/* A script's faults, and those of fire-fault, as GStreamer shows them. */
#include "tests/support/pipeline.h"

static const char *const CAMERAS[] = {
    "ccdtgsrc name=camera scene=flat",
    "videotestsrc ! video/x-raw,framerate=25/1,width=64,height=48 ! ccdtgfilter name=camera",
};

static Pipeline *play_script(const char *camera, const char *text)
{
    g_file_set_contents(scratch_path("script"), text, -1, NULL);
    Pipeline *pipeline =
        pipeline_new("%s effects=none script-location=%s", camera, scratch_path("script"));
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    return pipeline;
}

/* The next frames' numbers, each with "d" for DISCONT and "c" for CORRUPTED. */
static const char *pull_frames(const Pipeline *pipeline, int32_t count)
{
    GString *text = g_string_new(NULL);
    while (count-- > 0) {
        g_autoptr(GstSample) sample = pull(pipeline);
        GstBuffer *buffer = gst_sample_get_buffer(sample);
        g_string_append_printf(text, "%d%s%s ", (int)(GST_BUFFER_PTS(buffer) / (40 * GST_MSECOND)),
                               GST_BUFFER_IS_DISCONT(buffer) ? "d" : "",
                               GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_CORRUPTED) ? "c"
                                                                                         : "");
    }
    return keep(g_string_free(text, FALSE));
}

static void assert_unplugged(const Pipeline *pipeline)
{
    g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline->pipeline),
                                                               60 * GST_SECOND, GST_MESSAGE_ERROR);
    g_autoptr(GError) error = NULL;
    gst_message_parse_error(message, &error, NULL);
    ck_assert(g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ));
}

START_TEST(each_fault_shows_as_from_a_real_source)
{
    const gint64 start_us = g_get_monotonic_time();
    g_autoptr(Pipeline) pipeline =
        play_script(CAMERAS[_i], "80ms drop 3\n240ms corrupt 2\n360ms stall 0.6s\n1040ms unplug");
    ck_assert_str_eq(pull_frames(pipeline, 7), "0d 1 5d 6c 7c 8 24d ");
    ck_assert_int_ge(g_get_monotonic_time() - start_us, 600000);
    assert_unplugged(pipeline);
}
END_TEST

START_TEST(a_live_stall_lasts_its_time_and_a_stop_ends_it)
{
    const gint64 start_us = g_get_monotonic_time();
    g_autoptr(Pipeline) pipeline = play_script(
        _i ? "ccdtgsrc name=camera is-live=true" : CAMERAS[0], "0 stall 0.5s\n5s stall 1000s");
    g_autoptr(GstSample) sample = pull(pipeline);
    ck_assert_uint_ge(GST_BUFFER_PTS(gst_sample_get_buffer(sample)), 500 * GST_MSECOND);
    ck_assert_int_ge(g_get_monotonic_time() - start_us, 500000);
    g_signal_emit_by_name(pipeline->camera, "fire-fault", "stall 1000s", &(gboolean){0});
    for (GstSample *more = NULL;
         (more = gst_app_sink_try_pull_sample(GST_APP_SINK(pipeline->sink), 300 * GST_MSECOND));)
        gst_sample_unref(more);
}
END_TEST

START_TEST(the_signal_fires_a_fault_with_the_next_frame)
{
    g_autoptr(Pipeline) pipeline = play("scene=flat effects=none lockstep=true");
    gboolean taken = FALSE;
    ck_assert_str_eq(pull_frames(pipeline, 1), "0d ");
    g_signal_emit_by_name(pipeline->camera, "fire-fault", "explode", &taken);
    ck_assert(!taken);
    assert_contains(next_warning(pipeline), "there is no fault");
    g_signal_emit_by_name(pipeline->camera, "fire-fault", "drop 2", &taken);
    ck_assert(taken);
    set(pipeline, "lockstep", "false");
    ck_assert_str_eq(pull_frames(pipeline, 2), "3d 4 ");
}
END_TEST

START_TEST(a_seek_lands_on_the_scripts_state)
{
    g_autoptr(Pipeline) pipeline = play_script(CAMERAS[0], "2s ramp gain=10 over 2s");
    static const double SECONDS[] = {3, 60, 1, 2.4};
    static const double EXPECTED_DB[] = {5, 10, 0, 2};
    for (size_t i = 0; i < G_N_ELEMENTS(SECONDS); i++) {
        gst_sample_unref(pull(pipeline));
        ck_assert(gst_element_seek_simple(pipeline->pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                          llround(SECONDS[i] * GST_SECOND)));
        g_autoptr(GstSample) sample = pull(pipeline);
        assert_near(fact_number(sample, "gain"), EXPECTED_DB[i], 1e-6);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, each_fault_shows_as_from_a_real_source, CAMERAS);
    tcase_add_loop_test(tests, a_live_stall_lasts_its_time_and_a_stop_ends_it, 0, 2);
    tcase_add_test(tests, the_signal_fires_a_fault_with_the_next_frame);
    tcase_add_test(tests, a_seek_lands_on_the_scripts_state);
}
