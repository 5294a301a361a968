/* ccdtgscore, the cameras' truth pads, and the colour settings of ccdtgisp. */
#include "tests/support/pipeline.h"

#define SCORED " ! ccdtgscore name=score"
#define WITH_TRUTH "ccdtgsrc name=camera %s camera.truth ! score.truth camera.src"

static GstStructure *next_scores(const Pipeline *pipeline)
{
    g_autoptr(GstMessage) message =
        gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline->pipeline), 20 * GST_SECOND,
                                   GST_MESSAGE_ELEMENT | GST_MESSAGE_ERROR);
    ck_assert(message && gst_message_has_name(message, "ccdtgscore"));
    return gst_structure_copy(gst_message_get_structure(message));
}

static double next_score(const Pipeline *pipeline, const char *key)
{
    g_autoptr(GstStructure) scores = next_scores(pipeline);
    return g_value_get_double(gst_structure_get_value(scores, key));
}

static Pipeline *start(Pipeline *pipeline)
{
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    return pipeline;
}

START_TEST(it_gives_the_commands_scores_and_passes_the_picture_through)
{
    run_ok("for output in processed truth; do gst-launch-1.0 -q ccdtgsrc num-buffers=1 "
           "output=$output ! "
           "video/x-raw,format=RGB ! pngenc ! filesink location=$output.png; done");
    char *expected = (char *)run_ok(
        "ccdtg score truth.png processed.png --border 3 --json | jq '.psnr, .ssim, .\"delta-e\"'");
    g_autoptr(Pipeline) plain = play("%s", "");
    g_autoptr(Pipeline) pipeline =
        start(pipeline_new(WITH_TRUTH " ! ccdtgisp" SCORED " border=3", "output=raw"));
    g_autoptr(GstSample) wanted = pull(plain);
    g_autoptr(GstSample) sample = pull(pipeline);
    ck_assert_str_eq(checksum(sample), checksum(wanted));
    ck_assert_str_eq(fact_text(sample, "sensor"), "icx057ak");
    g_autoptr(GstStructure) scores = next_scores(pipeline);
    static const char *const KEYS[] = {"psnr", "ssim", "delta-e"};
    for (size_t i = 0; i < G_N_ELEMENTS(KEYS); i++)
        assert_near(g_value_get_double(gst_structure_get_value(scores, KEYS[i])),
                    g_ascii_strtod(expected, &expected), 1e-9);
}
END_TEST

/* The wheel turns, so only the truth of the very same frame equals the picture. */
static const char *const PAIRINGS[] = {
    "ccdtgsrc name=camera scene=wheel output=truth camera.truth ! score.truth camera.src",
    "ccdtgsrc name=camera scene=wheel output=truth is-live=true camera.truth ! score.truth "
    "camera.src ! queue",
    "ccdtgsrc scene=wheel output=truth ! score.truth ccdtgsrc name=camera scene=wheel output=truth "
    "! identity drop-probability=0.5",
    "videotestsrc pattern=ball ! ccdtgfilter name=camera output=truth camera.truth ! queue ! "
    "score.truth camera.src",
};

START_TEST(frames_are_paired_by_time_even_after_a_seek)
{
    g_autoptr(Pipeline) pipeline = start(pipeline_new("%s" SCORED, PAIRINGS[_i]));
    for (int32_t i = 0; i < 6; i++) {
        if (i == 3 && _i != 1)
            ck_assert(gst_element_seek_simple(pipeline->pipeline, GST_FORMAT_TIME,
                                              GST_SEEK_FLAG_FLUSH, 7300 * GST_MSECOND));
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert(_i == 1 ||
                  (GST_BUFFER_PTS(gst_sample_get_buffer(sample)) > 7 * GST_SECOND) == (i >= 3));
        GstClockTime time = GST_CLOCK_TIME_NONE;
        while (time != GST_BUFFER_PTS(gst_sample_get_buffer(sample))) {
            g_autoptr(GstStructure) scores = next_scores(pipeline);
            ck_assert_double_infinite(g_value_get_double(gst_structure_get_value(scores, "psnr")));
            gst_structure_get_uint64(scores, "timestamp", &time);
        }
    }
}
END_TEST

START_TEST(the_truth_follows_the_loops_and_a_change_of_size)
{
    g_autoptr(Pipeline) pipeline =
        start(pipeline_new(WITH_TRUTH SCORED, "scene=chart luminance=90 auto-exposure=true"));
    for (int32_t i = 0; i < 8; i++) {
        if (i == 4)
            set(pipeline, "standard", "ntsc");
        gst_sample_unref(pull(pipeline));
        ck_assert_double_gt(next_score(pipeline, "psnr"), 24);
    }
    gst_sample_unref(pull_until(pipeline, "standard", "ntsc"));
}
END_TEST

static const struct {
    const char *pipeline;
    int status;
    const char *said;
} GATES[] = {
    {"ccdtgsrc name=c num-buffers=2 ! ccdtgscore name=s min-psnr=23 min-ssim=0.9 max-delta-e=5 ! "
     "fakesink c.truth ! s.truth",
     0, ""},
    {"ccdtgsrc name=c num-buffers=2 output=raw ! ccdtgisp matrix=false ! ccdtgscore name=s "
     "max-delta-e=4.5 ! fakesink c.truth ! s.truth",
     1, "frame 0: dE2000 is"},
    {"ccdtgsrc name=c num-buffers=1 mode=draft area=picture effects=none output=raw ! bayer2rgb ! "
     "ccdtgscore name=s linear=true "
     "min-psnr=30 ! fakesink c.truth-linear ! s.truth",
     0, ""},
    {"ccdtgsrc name=c num-buffers=2 ! queue ! fakesink c.truth ! queue ! fakesink c.truth-linear ! "
     "queue ! fakesink",
     0, ""},
    {"ccdtgsrc name=c num-buffers=4 ! deinterlace ! ccdtgscore name=s max-lost=1 ! fakesink "
     "c.truth ! s.truth",
     0, ""},
    {"ccdtgsrc name=c num-buffers=40 ! identity drop-probability=1 ! ccdtgscore name=s ! fakesink "
     "c.truth ! s.truth",
     1, "no frame was scored"},
    {"ccdtgsrc name=c num-buffers=60 ! videorate drop-only=true max-rate=1 ! ccdtgscore name=s "
     "max-lost=9 ! fakesink c.truth ! queue ! s.truth",
     1, "had no picture, and max-lost is 9"},
    {"ccdtgsrc num-buffers=2 ! ccdtgscore ! fakesink", 1, "nothing is linked to the truth pad"},
    {"ccdtgsrc num-buffers=2 ! ccdtgscore name=s ! fakesink ccdtgsrc standard=ntsc ! s.truth", 1,
     "the truth is 510x480"},
    {"ccdtgsrc num-buffers=2 ! ccdtgscore name=s ! fakesink ccdtgsrc timestamp-offset=9000000000 ! "
     "s.truth",
     1, "no frame was scored"},
    {"ccdtgsrc name=c num-buffers=2 ! ccdtgscore name=s border=250 ! fakesink c.truth ! s.truth", 1,
     "the border must leave"},
};

START_TEST(gst_launch_alone_is_a_gate)
{
    const Run result = run("timeout 60 gst-launch-1.0 -q %s", GATES[_i].pipeline);
    assert_contains(result.err, GATES[_i].said);
    ck_assert_msg(!strstr(result.err, "GStreamer-WARNING"), "%s", result.err);
    ck_assert_int_eq(result.status, GATES[_i].status);
}
END_TEST

static const char *const COLOURS[] = {"wb-mode=temperature wb-temperature=5000",
                                      "wb-mode=manual wb-gains=1.2,0.9,1,1.05",
                                      "flat-field-location=flat/frame-000000.png"};

START_TEST(ccdtgisp_takes_the_cameras_colour_settings)
{
    run_ok("ccdtg capture -o flat --scene flat --vignetting 80");
    const char *launch = "gst-launch-1.0 -q ccdtgsrc num-buffers=1 illuminant=f2";
    const char *expected = run_ok("%s %s ! fdsink | md5sum", launch, COLOURS[_i]);
    ck_assert_str_ne(run_ok("%s ! fdsink | md5sum", launch), expected);
    ck_assert_str_eq(run_ok("%s output=raw ! ccdtgisp %s ! fdsink | md5sum", launch, COLOURS[_i]),
                     expected);
    if (_i < 2)
        ck_assert_str_eq(
            run_ok("%s %s output=raw ! ccdtgisp ! fdsink | md5sum", launch, COLOURS[_i]), expected);
}
END_TEST

static double gain_of(GstSample *sample, guint channel)
{
    return g_value_get_double(gst_value_array_get_value(
        gst_structure_get_value(meta_of(sample), "white-balance"), channel));
}

START_TEST(ccdtgisp_finds_the_light_from_the_samples_alone)
{
    g_autoptr(Pipeline) ideal = play("scene=chart color-temperature=2800");
    g_autoptr(Pipeline) found = play("scene=chart color-temperature=2800 wb-mode=temperature "
                                     "output=raw ! ccdtgisp wb-mode=auto statistics=true");
    g_autoptr(GstSample) expected = pull(ideal);
    g_autoptr(GstSample) sample = pull(found);
    for (guint i = 0; i < 4; i++)
        assert_within_percent(gain_of(sample, i), gain_of(expected, i), 3);
    ck_assert_uint_eq(
        gst_value_array_get_size(gst_structure_get_value(meta_of(sample), "histogram")), 64);
}
END_TEST

START_TEST(a_users_loop_reads_statistics_and_writes_gains)
{
    g_autoptr(Pipeline) pipeline = play("statistics=true lockstep=true wb-mode=manual");
    g_autoptr(GstStructure) controls =
        gst_structure_from_string("controls, wb-gains=<1.5, 1.0, 1.0, 0.5>", NULL);
    for (guint64 i = 1; i <= 3; i++) {
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert_uint_eq(
            gst_value_array_get_size(gst_structure_get_value(meta_of(sample), "zone-means")), 768);
        ck_assert((gain_of(sample, 0) == 1.5) == (i == 3));
        gboolean taken = FALSE;
        g_signal_emit_by_name(pipeline->camera, "set-controls", i, controls, &taken);
        ck_assert(taken);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_gives_the_commands_scores_and_passes_the_picture_through);
    ADD_TABLE_TEST(tests, frames_are_paired_by_time_even_after_a_seek, PAIRINGS);
    tcase_add_test(tests, the_truth_follows_the_loops_and_a_change_of_size);
    ADD_TABLE_TEST(tests, gst_launch_alone_is_a_gate, GATES);
    ADD_LONG_LOOP_TEST(tests, ccdtgisp_takes_the_cameras_colour_settings, 1, G_N_ELEMENTS(COLOURS));
    tcase_add_test(tests, ccdtgisp_finds_the_light_from_the_samples_alone);
    tcase_add_test(tests, a_users_loop_reads_statistics_and_writes_gains);
}
