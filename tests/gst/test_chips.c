/* The write-word and set-pin action signals. */
#include "tests/support/pipeline.h"
#include "tests/support/words.h"

static void write_word(const Pipeline *pipeline, guint64 word, GstClockTime time)
{
    g_signal_emit_by_name(pipeline->camera, "write-word", word, time);
}

static void set_pin(const Pipeline *pipeline, const char *pin, gboolean high, GstClockTime time)
{
    g_signal_emit_by_name(pipeline->camera, "set-pin", pin, high, time);
}

/* In lockstep: lets two more frames through, and returns the second one's speed. */
static double speed_after_two_frames(const Pipeline *pipeline, guint64 *sequence)
{
    double speed = 0;
    for (int i = 0; i < 2; i++) {
        gboolean accepted = FALSE;
        g_signal_emit_by_name(pipeline->camera, "set-controls", ++*sequence, NULL, &accepted);
        g_autoptr(GstSample) sample = pull(pipeline);
        speed = 1e9 / fact_number(sample, "exposure-time");
    }
    guint64 actual_ns = 0;
    g_object_get(pipeline->camera, "actual-exposure-time", &actual_ns, NULL);
    assert_near(1e9 / (double)actual_ns, speed, 0.001);
    return speed;
}

START_TEST(the_last_write_wins)
{
    g_autoptr(Pipeline) pipeline = play("lockstep=true");
    gst_sample_unref(pull(pipeline));
    guint64 sequence = 0;
    write_word(pipeline, 0x4E6, GST_CLOCK_TIME_NONE);
    assert_near(speed_after_two_frames(pipeline, &sequence), 496, 1);

    set(pipeline, "gain", "3");
    assert_near(speed_after_two_frames(pipeline, &sequence), 496, 1);
    set(pipeline, "shutter", "1/250");
    assert_near(speed_after_two_frames(pipeline, &sequence), 250, 1);

    set(pipeline, "shutter", "1/125");
    write_word(pipeline, 0x4D6, GST_CLOCK_TIME_NONE);
    assert_near(speed_after_two_frames(pipeline, &sequence), 1008, 1);
    write_word(pipeline, 0x4CE, GST_CLOCK_TIME_NONE);
    set(pipeline, "shutter", "1/125");
    assert_near(speed_after_two_frames(pipeline, &sequence), 125, 1);

    set_pin(pipeline, "ps", TRUE, GST_CLOCK_TIME_NONE);
    set_pin(pipeline, "SMD1", FALSE, GST_CLOCK_TIME_NONE);
    set_pin(pipeline, "SMD2", FALSE, GST_CLOCK_TIME_NONE);
    assert_near(speed_after_two_frames(pipeline, &sequence), 120, 1);
    set(pipeline, "shutter", "1/500");
    assert_near(speed_after_two_frames(pipeline, &sequence), 496, 1);
    ck_assert_ptr_null(next_warning(pipeline));
}
END_TEST

START_TEST(a_timed_word_changes_the_mode_and_the_caps)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera mode=draft");
    write_word(pipeline, control_word(AF1, SHUTTER_ON, 20), 90 * GST_MSECOND);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    for (guint64 frame = 0; frame < 6; frame++) {
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert_str_eq(fact_text(sample, "mode"), frame < 3 ? "draft" : "af1");
        assert_contains(caps_text(sample),
                        frame < 3 ? "framerate=(fraction)25/1" : "framerate=(fraction)50/1");
        ck_assert_uint_eq(GST_BUFFER_PTS(gst_sample_get_buffer(sample)),
                          (frame < 3 ? 40 * frame : 60 + 20 * frame) * GST_MSECOND);
    }
    g_autoptr(GstStructure) resolved = NULL;
    g_object_get(pipeline->camera, "resolved", &resolved, NULL);
    ck_assert_str_eq(gst_structure_get_string(resolved, "mode"), "af1");
}
END_TEST

static GstPadProbeReturn note_time(GstPad *pad, GstPadProbeInfo *info, gpointer log)
{
    (void)pad;
    GstClockTime time = 0;
    GstClockTime duration = 0;
    if (info->type & GST_PAD_PROBE_TYPE_BUFFER) {
        g_string_append_printf(log, "%d ", (int)GST_TIME_AS_MSECONDS(GST_BUFFER_PTS(info->data)));
    } else if (GST_EVENT_TYPE(info->data) == GST_EVENT_GAP) {
        gst_event_parse_gap(info->data, &time, &duration);
        g_string_append_printf(log, "gap:%d+%d ", (int)GST_TIME_AS_MSECONDS(time),
                               (int)GST_TIME_AS_MSECONDS(duration));
    }
    return GST_PAD_PROBE_OK;
}

static const struct {
    const char *camera;
    GstClockTime halt_ms;
    const char *expected;
} STANDBYS[] = {
    {"ccdtgsrc num-buffers=4", 50, "0 gap:40+40 gap:80+40 gap:120+40 160 200 240 "},
    {"ccdtgsrc num-buffers=2", 0, "gap:0+40 gap:40+40 gap:80+40 gap:120+40 160 200 "},
    {"videotestsrc num-buffers=6 ! video/x-raw,framerate=25/1 ! ccdtgfilter", 50,
     "0 gap:40+40 gap:80+40 gap:120+40 160 200 "},
};

START_TEST(standby_sends_gaps_and_the_stream_resumes)
{
    g_autoptr(GString) log = g_string_new(NULL);
    g_autoptr(Pipeline) pipeline = pipeline_new("%s name=camera", STANDBYS[_i].camera);
    gst_pad_add_probe(pipeline->sink->sinkpads->data, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, note_time,
                      log, NULL);
    set_pin(pipeline, "GM", TRUE, 0);
    set_pin(pipeline, "CLP2", FALSE, STANDBYS[_i].halt_ms * GST_MSECOND);
    set_pin(pipeline, "CLP2", TRUE, 155 * GST_MSECOND);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    for (GstSample *sample = NULL;
         (sample = gst_app_sink_pull_sample(GST_APP_SINK(pipeline->sink)));)
        gst_sample_unref(sample);
    ck_assert_str_eq(log->str, STANDBYS[_i].expected);
}
END_TEST

START_TEST(a_stream_in_standby_can_be_stopped)
{
    g_autoptr(Pipeline) pipeline = play("mode=af2 is-live=%d", _i % 2);
    gst_sample_unref(pull(pipeline));
    write_word(pipeline, control_word(AF2, SHUTTER_ON, 0) | STANDBY_BITS, GST_CLOCK_TIME_NONE);
    for (GstSample *sample = NULL;
         (sample = gst_app_sink_try_pull_sample(GST_APP_SINK(pipeline->sink), 200 * GST_MSECOND));)
        gst_sample_unref(sample);
    if (_i / 2) {
        gst_element_send_event(pipeline->pipeline, gst_event_new_eos());
        ck_assert_ptr_null(gst_app_sink_pull_sample(GST_APP_SINK(pipeline->sink)));
    }
    ck_assert_int_eq(gst_element_set_state(pipeline->pipeline, GST_STATE_NULL),
                     GST_STATE_CHANGE_SUCCESS);
}
END_TEST

START_TEST(a_bad_write_gets_a_warning)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera");
    set_pin(pipeline, "TRIG", FALSE, GST_CLOCK_TIME_NONE);
    write_word(pipeline, 0x1000, GST_CLOCK_TIME_NONE);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    gst_sample_unref(pull(pipeline));
    const char *first = next_warning(pipeline);
    const char *second = next_warning(pipeline);
    assert_contains(first, "no input \"TRIG\"");
    assert_contains(second, "does not fit the 12 bits");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_last_write_wins);
    tcase_add_test(tests, a_timed_word_changes_the_mode_and_the_caps);
    ADD_TABLE_TEST(tests, standby_sends_gaps_and_the_stream_resumes, STANDBYS);
    tcase_add_loop_test(tests, a_stream_in_standby_can_be_stopped, 0, 4);
    tcase_add_test(tests, a_bad_write_gets_a_warning);
}
