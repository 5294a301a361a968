/* What apps use: scheduled controls, controllers, the clock, seeks and messages. */
#include <gst/check/gsttestclock.h>
#include <gst/controller/controller.h>

#include "tests/support/pipeline.h"

static gboolean send_controls(const Pipeline *pipeline, guint64 sequence, const char *fields)
{
    g_autoptr(GstStructure) controls =
        gst_structure_from_string(keep(g_strconcat("controls", fields, NULL)), NULL);
    gboolean accepted = FALSE;
    g_signal_emit_by_name(pipeline->camera, "set-controls", sequence, controls, &accepted);
    return accepted;
}

START_TEST(scheduled_controls_arrive_together)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera");
    ck_assert(send_controls(pipeline, 5, ", shutter=0.001, scene=dark"));
    ck_assert(
        send_controls(pipeline, 2, ", shutter=1/500, gain=6, luminance=100.5, effects=smear+lag"));
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    for (int frame = 0; frame < 8; frame++) {
        g_autoptr(GstSample) sample = pull(pipeline);
        assert_near(1e9 / fact_number(sample, "exposure-time"),
                    frame < 3   ? 250
                    : frame < 6 ? 496
                                : 1008,
                    1);
        ck_assert_double_eq(fact_number(sample, "gain"), frame < 3 ? 0 : 6);
        ck_assert_double_eq(fact_number(sample, "luminance"), frame < 3 ? 706 : 100.5);
    }
    ck_assert_ptr_null(next_warning(pipeline));

    ck_assert(!send_controls(pipeline, 3, ", gain=1"));
    const char *warning = next_warning(pipeline);
    assert_contains(warning, "too late");
    gst_sample_unref(pull_until(pipeline, "gain", "1"));
    ck_assert(!send_controls(pipeline, 100, ", gain=2, iris=4"));
    warning = next_warning(pipeline);
    assert_contains(warning, "\"iris\"");
}
END_TEST

START_TEST(in_lockstep_each_frame_waits_for_its_controls)
{
    g_autoptr(Pipeline) pipeline = play("lockstep=true");
    for (guint64 frame = 1; frame < 4; frame++) {
        gst_sample_unref(pull(pipeline));
        ck_assert_ptr_null(
            gst_app_sink_try_pull_sample(GST_APP_SINK(pipeline->sink), 50 * GST_MSECOND));
        ck_assert(send_controls(pipeline, frame, ""));
    }
    gst_sample_unref(pull(pipeline));
    /* Neither the end of the stream nor a stop may wait for it. */
    if (_i) {
        gst_element_send_event(pipeline->pipeline, gst_event_new_eos());
        ck_assert_ptr_null(gst_app_sink_pull_sample(GST_APP_SINK(pipeline->sink)));
    }
}
END_TEST

static const struct {
    const char *property;
    double first, second;
} CONTROLLED[] = {{"exposure-time", 2016141, 992141},
                  {"gain", 3, 9},
                  {"f-number", 4, 8},
                  {"luminance", 100, 300},
                  {"defocus", 0, 300}};

START_TEST(a_controllers_value_shows_one_frame_after_its_time)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera scene=chart effects=none");
    g_autoptr(GstControlSource) source = gst_interpolation_control_source_new();
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source), 0,
                                       CONTROLLED[_i].first);
    gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source), 80 * GST_MSECOND,
                                       CONTROLLED[_i].second);
    gst_object_add_control_binding(
        GST_OBJECT(pipeline->camera),
        gst_direct_control_binding_new_absolute(GST_OBJECT(pipeline->camera),
                                                CONTROLLED[_i].property, source));
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    for (int frame = 0; frame < 5; frame++) {
        g_autoptr(Pipeline) steady =
            play("scene=chart effects=none %s=%.0f", CONTROLLED[_i].property,
                 frame < 3 ? CONTROLLED[_i].first : CONTROLLED[_i].second);
        g_autoptr(GstSample) expected = pull(steady);
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert_msg(strcmp(checksum(sample), checksum(expected)) == 0, "frame %d", frame);
    }
}
END_TEST

static void note_name(GObject *object, GParamSpec *spec, gpointer names)
{
    (void)object;
    g_string_append_printf(names, "<%s>", spec->name);
}

START_TEST(the_three_exposure_properties_notify_together)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera");
    g_autoptr(GString) names = g_string_new(NULL);
    g_signal_connect(pipeline->camera, "notify", G_CALLBACK(note_name), names);
    set(pipeline, _i ? "shutter" : "exposure-time", _i ? "2ms" : "2000000");
    g_signal_handlers_disconnect_by_data(pipeline->camera, names);
    ck_assert_uint_eq(names->len, strlen("<shutter><exposure-time><actual-exposure-time>"));
    ck_assert(strstr(names->str, "<shutter>") && strstr(names->str, "<exposure-time>"));
}
END_TEST

static const char *const ELEMENTS[] = {"ccdtgsrc", "ccdtgfilter", "ccdtgisp"};

START_TEST(a_preset_notifies_what_it_changes)
{
    run_ok("printf '[ccdtg]\\nbit-depth=10\\npedestal=64\\nscene=bars\\n' > notify.ini");
    gst_init(NULL, NULL);
    g_autoptr(GstElement) element =
        gst_object_ref_sink(gst_element_factory_make(ELEMENTS[_i], NULL));
    g_object_set(element, "pedestal", 256, NULL);
    g_autoptr(GString) names = g_string_new(NULL);
    g_signal_connect(element, "notify", G_CALLBACK(note_name), names);
    for (int32_t cleared = 0; cleared < 2; cleared++) {
        guint bits = 0;
        g_object_set(element, "preset", cleared ? NULL : scratch_path("notify.ini"), NULL);
        g_object_get(element, "bit-depth", &bits, NULL);
        ck_assert_uint_eq(bits, cleared ? 12 : 10);
        ck_assert(strstr(names->str, "<bit-depth>") && !strstr(names->str, "<pedestal>"));
        g_string_truncate(names, 0);
    }
}
END_TEST

START_TEST(a_scheduled_preset_notifies_what_it_changes)
{
    run_ok("printf '[ccdtg]\\ngain=6\\n' > gain.ini");
    g_autoptr(GString) names = g_string_new(NULL);
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera scene=dark output=raw");
    g_autoptr(GstStructure) controls =
        gst_structure_new("controls", "preset", G_TYPE_STRING, scratch_path("gain.ini"), NULL);
    gboolean taken = FALSE;
    g_signal_emit_by_name(pipeline->camera, "set-controls", (guint64)1, controls, &taken);
    g_signal_connect(pipeline->camera, "notify::gain", G_CALLBACK(note_name), names);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    gst_sample_unref(pull_until(pipeline, "sequence", "3"));
    ck_assert_str_eq(names->str, "<gain>");
}
END_TEST

static const char *const BAD_STARTS[][2] = {
    {"ccdtgsrc preset=cctw shutter=1/50", "realistic, cctv, compact"},
    {"videotestsrc ! ccdtgfilter illuminant-location=no.csv preset=cctv", "spectrum \"no.csv\""},
    {"ccdtgsrc ! ccdtgisp preset=no.ini", "preset \"no.ini\""},
};

START_TEST(a_bad_preset_or_spectrum_fails_the_start)
{
    const Run result = run("gst-launch-1.0 %s ! fakesink num-buffers=1", BAD_STARTS[_i][0]);
    ck_assert_int_ne(result.status, 0);
    assert_contains(result.err, BAD_STARTS[_i][1]);
}
END_TEST

START_TEST(a_live_source_keeps_pace_and_drops_frames)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera is-live=true");
    g_autoptr(GstClock) clock = gst_test_clock_new();
    gst_pipeline_use_clock(GST_PIPELINE(pipeline->pipeline), clock);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    for (guint64 frame = 0; frame < 3; frame++) {
        gst_test_clock_crank(GST_TEST_CLOCK(clock));
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert_uint_eq(gst_clock_get_time(clock), (frame + 1) * 40 * GST_MSECOND);
        ck_assert_uint_eq(GST_BUFFER_PTS(gst_sample_get_buffer(sample)), frame * 40 * GST_MSECOND);
    }
    g_autoptr(GstQuery) query = gst_query_new_latency();
    gboolean live = FALSE;
    GstClockTime least = 0;
    ck_assert(gst_element_query(pipeline->camera, query));
    gst_query_parse_latency(query, &live, &least, NULL);
    ck_assert(live);
    assert_near((double)least, 40e6, 1);

    /* Frame 3 is held up until frame 10 is running. Frame 9 is then the last that is complete. */
    gst_test_clock_wait_for_next_pending_id(GST_TEST_CLOCK(clock), NULL);
    gst_test_clock_set_time(GST_TEST_CLOCK(clock), 410 * GST_MSECOND);
    for (int i = 0; i < 3; i++) {
        gst_test_clock_crank(GST_TEST_CLOCK(clock));
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert_double_eq(fact_number(sample, "sequence"), i ? 8 + i : 3);
        ck_assert_int_eq(GST_BUFFER_IS_DISCONT(gst_sample_get_buffer(sample)), i == 1);
    }
}
END_TEST

START_TEST(a_seek_gives_the_frame_of_that_time)
{
    g_autoptr(Pipeline) pipeline =
        play("standard=ntsc scene=wheel shutter=%s", _i ? "0.1s luminance=20" : "1/250");
    const char *sums[8];
    GstClockTime times[8];
    for (int frame = 0; frame < 8; frame++) {
        g_autoptr(GstSample) sample = pull(pipeline);
        sums[frame] = checksum(sample);
        times[frame] = GST_BUFFER_PTS(gst_sample_get_buffer(sample));
    }
    static const int ORDER[] = {5, 0, 7, 1, 4};
    for (size_t i = 0; i < G_N_ELEMENTS(ORDER); i++) {
        ck_assert(gst_element_seek_simple(pipeline->pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                          (gint64)(times[ORDER[i]] + i % 2 * 30 * GST_MSECOND)));
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert_str_eq(checksum(sample), sums[ORDER[i]]);
        ck_assert_uint_eq(GST_BUFFER_PTS(gst_sample_get_buffer(sample)), times[ORDER[i]]);
    }
}
END_TEST

static gpointer meddle(gpointer pipeline)
{
    static const char *const CHANGES[][2] = {
        {"gain", "5"},   {"mode", "af1"},      {"scene", "bars"}, {"shutter", "1/90"},
        {"mode", "af2"}, {"standard", "ntsc"}, {"seed", "9"},     {"standard", "pal"}};
    for (size_t i = 0; i < 10 * G_N_ELEMENTS(CHANGES); i++) {
        set(pipeline, CHANGES[i % G_N_ELEMENTS(CHANGES)][0], CHANGES[i % G_N_ELEMENTS(CHANGES)][1]);
        g_usleep(2000);
    }
    return NULL;
}

START_TEST(properties_can_be_set_from_any_thread)
{
    g_autoptr(Pipeline) pipeline = play("mode=af2");
    GThread *threads[] = {g_thread_new(NULL, meddle, pipeline),
                          g_thread_new(NULL, meddle, pipeline)};
    GstClockTime next = 0;
    for (int frame = 0; frame < 200; frame++) {
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert_uint_eq(GST_BUFFER_PTS(gst_sample_get_buffer(sample)), next);
        next += GST_BUFFER_DURATION(gst_sample_get_buffer(sample));
    }
    g_thread_join(threads[0]);
    g_thread_join(threads[1]);
}
END_TEST

START_TEST(post_messages_puts_the_meta_on_the_bus)
{
    const char *log =
        run_ok("gst-launch-1.0 -m ccdtgsrc post-messages=true num-buffers=2 ! fakesink");
    assert_contains(log, "CcdtgMeta, sequence=(guint64)1, sensor=(string)icx057ak");
    ck_assert_ptr_null(
        strstr(run_ok("gst-launch-1.0 -m ccdtgsrc num-buffers=2 ! fakesink"), "CcdtgMeta"));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_preset_notifies_what_it_changes, ELEMENTS);
    tcase_add_test(tests, a_scheduled_preset_notifies_what_it_changes);
    ADD_TABLE_TEST(tests, a_bad_preset_or_spectrum_fails_the_start, BAD_STARTS);
    tcase_add_test(tests, scheduled_controls_arrive_together);
    tcase_add_loop_test(tests, in_lockstep_each_frame_waits_for_its_controls, 0, 2);
    ADD_TABLE_TEST(tests, a_controllers_value_shows_one_frame_after_its_time, CONTROLLED);
    tcase_add_loop_test(tests, the_three_exposure_properties_notify_together, 0, 2);
    tcase_add_test(tests, a_live_source_keeps_pace_and_drops_frames);
    tcase_add_loop_test(tests, a_seek_gives_the_frame_of_that_time, 0, 2);
    tcase_add_test(tests, properties_can_be_set_from_any_thread);
    tcase_add_test(tests, post_messages_puts_the_meta_on_the_bus);
}
