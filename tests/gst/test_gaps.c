/* Gap events keep the pace, the order and the manners of frames. */
#include "tests/support/pipeline.h"

/* Long enough for thousands of gaps, if nothing held them. No test needs anything done within it.
 */
static const gulong WHILE_US = 300000;

/* What has passed a pad, as words such as "caps segment gap:0 40". */
typedef struct {
    GMutex lock;
    GString *words;
    int gaps;
    guint32 segment_seqnum;
} Log;

static GstPadProbeReturn note(GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
    (void)pad;
    Log *log = data;
    GstClockTime time = 0;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&log->lock);
    if (info->type & GST_PAD_PROBE_TYPE_BUFFER) {
        g_string_append_printf(log->words, "%d ",
                               (int)GST_TIME_AS_MSECONDS(GST_BUFFER_PTS(info->data)));
    } else if (GST_EVENT_TYPE(info->data) == GST_EVENT_GAP) {
        gst_event_parse_gap(info->data, &time, NULL);
        g_string_append_printf(log->words, "gap:%d ", (int)GST_TIME_AS_MSECONDS(time));
        log->gaps++;
    } else if (GST_EVENT_TYPE(info->data) == GST_EVENT_CAPS) {
        g_string_append(log->words, "caps ");
    } else if (GST_EVENT_TYPE(info->data) == GST_EVENT_SEGMENT) {
        g_string_append(log->words, "segment ");
        log->segment_seqnum = gst_event_get_seqnum(info->data);
    }
    return GST_PAD_PROBE_OK;
}

static void log_free(gpointer data)
{
    Log *log = data;
    g_string_free(log->words, TRUE);
    g_free(log);
}

/* It lasts as long as the pad. */
static Log *watch(GstPad *pad)
{
    Log *log = g_new0(Log, 1);
    log->words = g_string_new(NULL);
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, note, log, log_free);
    return log;
}

static int gaps_of(Log *log)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&log->lock);
    return log->gaps;
}

static void await_gaps(Log *log, int count)
{
    while (gaps_of(log) < count)
        g_usleep(2000);
}

static void set_reset(const Pipeline *pipeline, bool held, GstClockTime time)
{
    g_signal_emit_by_name(pipeline->camera, "set-pin", "RST", (gboolean)!held, time);
}

static void drain(const Pipeline *pipeline)
{
    for (GstSample *sample = NULL;
         (sample = gst_app_sink_pull_sample(GST_APP_SINK(pipeline->sink)));)
        gst_sample_unref(sample);
}

#define SOURCE "ccdtgsrc name=camera mode=draft scene=dark output=raw"
#define FILTER "videotestsrc ! video/x-raw,width=8,height=6 ! ccdtgfilter name=camera mode=draft"

static const char *const QUEUED[] = {
    SOURCE " ! queue", SOURCE " ! multiqueue", SOURCE " ! queue ! ccdtgisp ! queue",
    SOURCE " ! tee name=t t. ! queue ! fakesink t. ! queue", FILTER " ! queue"};

START_TEST(gaps_that_wait_downstream_keep_real_time_and_stop_in_paused)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("%s", QUEUED[_i]);
    g_object_set(pipeline->sink, "sync", TRUE, NULL);
    Log *log = watch(pipeline->camera->srcpads->data);
    set_reset(pipeline, true, 0);
    set_reset(pipeline, false, 3600 * GST_SECOND);
    const gint64 start_us = g_get_monotonic_time();
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    await_gaps(log, 8);
    const int gaps = gaps_of(log);
    ck_assert_int_le(gaps, 3 + (g_get_monotonic_time() - start_us) / 40000);

    gst_element_set_state(pipeline->pipeline, GST_STATE_PAUSED);
    gst_element_get_state(pipeline->pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
    const int before = gaps_of(log);
    g_usleep(WHILE_US);
    ck_assert_int_le(gaps_of(log), before + 1);
}
END_TEST

START_TEST(an_encoder_that_keeps_gaps_does_not_stall_another_branch)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera mode=draft standard=ntsc "
                                                "scene=dark num-buffers=2 is-live=%d ! tee name=t "
                                                "t. ! queue ! fakesink t. ! queue ! jpegenc",
                                                _i);
    set_reset(pipeline, true, 0);
    set_reset(pipeline, false, 400 * GST_MSECOND);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    g_autoptr(GstSample) sample = pull(pipeline);
    ck_assert_uint_ge(GST_BUFFER_PTS(gst_sample_get_buffer(sample)), 360 * GST_MSECOND);
}
END_TEST

START_TEST(an_open_ended_halt_goes_no_faster_than_real_time_and_ends)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("%s", _i ? FILTER : SOURCE);
    Log *log = watch(pipeline->camera->srcpads->data);
    set_reset(pipeline, true, 0);
    const gint64 start_us = g_get_monotonic_time();
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    await_gaps(log, 8);
    set_reset(pipeline, false, GST_CLOCK_TIME_NONE);
    g_autoptr(GstSample) sample = pull(pipeline);
    const gint64 spent_us = g_get_monotonic_time() - start_us;
    ck_assert_int_le(GST_TIME_AS_USECONDS(GST_BUFFER_PTS(gst_sample_get_buffer(sample))),
                     spent_us + 80000);
}
END_TEST

START_TEST(live_gaps_stop_while_paused)
{
    g_autoptr(Pipeline) pipeline = pipeline_new(SOURCE " is-live=true ! queue");
    /* This sink never blocks, so only the source can stop them. */
    g_object_set(pipeline->sink, "async", FALSE, NULL);
    gst_element_set_locked_state(pipeline->sink, TRUE);
    gst_element_set_state(pipeline->sink, GST_STATE_PLAYING);
    Log *log = watch(pipeline->camera->srcpads->data);
    set_reset(pipeline, true, 0);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    await_gaps(log, 2);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PAUSED);
    const int before = gaps_of(log);
    g_usleep(WHILE_US);
    ck_assert_int_le(gaps_of(log), before + 1);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    await_gaps(log, before + 3);
    gst_element_set_locked_state(pipeline->sink, FALSE);
}
END_TEST

static GstPadProbeReturn halt_after_flush(GstPad *pad, GstPadProbeInfo *info, gpointer pipeline)
{
    (void)pad;
    if (GST_EVENT_TYPE(info->data) == GST_EVENT_FLUSH_STOP)
        set_reset(pipeline, true, 0);
    return GST_PAD_PROBE_OK;
}

START_TEST(a_seek_in_a_halt_has_its_segment_and_its_end)
{
    g_autoptr(Pipeline) pipeline = pipeline_new(SOURCE " ! queue");
    GstPad *pad = pipeline->camera->srcpads->data;
    Log *log = watch(pad);
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_FLUSH, halt_after_flush, pipeline, NULL);
    set_reset(pipeline, true, 0);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PAUSED);
    gst_element_get_state(pipeline->pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);

    GstEvent *seek = gst_event_new_seek(1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET,
                                        GST_SECOND, GST_SEEK_TYPE_SET, 1080 * GST_MSECOND);
    const guint32 seqnum = gst_event_get_seqnum(seek);
    ck_assert(gst_element_send_event(pipeline->pipeline, seek));
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    drain(pipeline);
    ck_assert_msg(g_str_has_suffix(log->words->str, " segment gap:1000 gap:1040 "), "%s",
                  log->words->str);
    ck_assert_uint_eq(log->segment_seqnum, seqnum);
}
END_TEST

START_TEST(gaps_into_an_unlinked_pad_are_an_error)
{
    gst_init(NULL, NULL);
    g_autoptr(GstElement) top = gst_object_ref_sink(gst_pipeline_new(NULL));
    GstElement *camera = gst_parse_launch(SOURCE, NULL);
    gst_bin_add(GST_BIN(top), camera);
    set_reset(&(Pipeline){.camera = camera}, true, 0);
    gst_element_set_state(top, GST_STATE_PLAYING);
    g_autoptr(GstMessage) message =
        gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(top), 60 * GST_SECOND, GST_MESSAGE_ERROR);
    ck_assert_ptr_nonnull(message);
    gst_element_set_state(top, GST_STATE_NULL);
}
END_TEST

START_TEST(ccdtgisp_sends_caps_and_a_segment_before_a_gap)
{
    g_autoptr(Pipeline) pipeline =
        pipeline_new(SOURCE " num-buffers=1 ! ccdtgisp name=isp ! compositor");
    g_autoptr(GstElement) isp = gst_bin_get_by_name(GST_BIN(pipeline->pipeline), "isp");
    const Log *log = watch(isp->srcpads->data);
    set_reset(pipeline, true, 0);
    set_reset(pipeline, false, 85 * GST_MSECOND);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    drain(pipeline);
    ck_assert_msg(g_str_has_prefix(log->words->str, "caps segment gap:0 gap:40 "), "%s",
                  log->words->str);
}
END_TEST

/* Each is 80 ms long, and a capital letter is a picture. */
static const char *const INPUTS[][2] = {
    {"PgP", "caps segment 0 40 80 120 160 200 "},
    {"gPg", "caps segment gap:0 80 120 160 200 "},
};

START_TEST(ccdtgfilter_fills_a_gap_or_forwards_it_but_not_both)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgfilter name=camera");
    const Log *log = watch(pipeline->camera->srcpads->data);
    g_object_set(pipeline->sink, "max-buffers", 0, NULL);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    GstPad *input = pipeline->camera->sinkpads->data;
    g_autoptr(GstCaps) caps =
        gst_caps_from_string("video/x-raw,format=GRAY8,width=4,height=4,framerate=0/1");
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    gst_pad_send_event(input, gst_event_new_stream_start("input"));
    gst_pad_send_event(input, gst_event_new_caps(caps));
    gst_pad_send_event(input, gst_event_new_segment(&segment));
    const GstClockTime length = 80 * GST_MSECOND;
    for (guint i = 0; INPUTS[_i][0][i]; i++) {
        if (INPUTS[_i][0][i] == 'g') {
            ck_assert(gst_pad_send_event(input, gst_event_new_gap(i * length, length)));
            continue;
        }
        GstBuffer *buffer = gst_buffer_new_wrapped(g_malloc0(16), 16);
        GST_BUFFER_PTS(buffer) = i * length;
        GST_BUFFER_DURATION(buffer) = length;
        ck_assert_int_eq(gst_pad_chain(input, buffer), GST_FLOW_OK);
    }
    ck_assert_str_eq(log->words->str, INPUTS[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, gaps_that_wait_downstream_keep_real_time_and_stop_in_paused, QUEUED);
    tcase_add_loop_test(tests, an_encoder_that_keeps_gaps_does_not_stall_another_branch, 0, 2);
    tcase_add_loop_test(tests, an_open_ended_halt_goes_no_faster_than_real_time_and_ends, 0, 2);
    tcase_add_test(tests, live_gaps_stop_while_paused);
    tcase_add_test(tests, a_seek_in_a_halt_has_its_segment_and_its_end);
    tcase_add_test(tests, gaps_into_an_unlinked_pad_are_an_error);
    tcase_add_test(tests, ccdtgisp_sends_caps_and_a_segment_before_a_gap);
    ADD_TABLE_TEST(tests, ccdtgfilter_fills_a_gap_or_forwards_it_but_not_both, INPUTS);
}
