#include "tests/support/pipeline.h"

static const char *const CAMERAS[][2] = {
    {"", ""},
    {"standard=ntsc gain=9 bit-depth=10", "! video/x-raw,format=I420"},
    {"shutter=0.12s luminance=20", ""},
    {"sensor=icx057ak mode=frame", "! video/x-raw,width=320,format=RGB"},
    {"mode=frame", ""},
    {"sensor=icx252ak mode=draft shutter=0.1s luminance=20", "! video/x-raw,format=YUY2"},
    {"mode=af1 af-shift=9 color-temperature=6000", ""},
    {"mode=frame-b", ""},
    {"preset=realistic second-illuminant=f11", ""},
};

START_TEST(ccdtgisp_gives_the_bytes_of_processed)
{
    g_autoptr(Pipeline) direct = play("%s output=processed %s", CAMERAS[_i][0], CAMERAS[_i][1]);
    g_autoptr(Pipeline) split = play("%s output=raw ! ccdtgisp %s", CAMERAS[_i][0], CAMERAS[_i][1]);
    for (int frame = 0; frame < 5; frame++) {
        g_autoptr(GstSample) expected = pull(direct);
        g_autoptr(GstSample) found = pull(split);
        ck_assert_str_eq(checksum(found), checksum(expected));
        ck_assert(gst_caps_is_equal(gst_sample_get_caps(found), gst_sample_get_caps(expected)));
        ck_assert_uint_eq(GST_BUFFER_PTS(gst_sample_get_buffer(found)),
                          GST_BUFFER_PTS(gst_sample_get_buffer(expected)));
        ck_assert_str_eq(keep(gst_structure_to_string(meta_of(found))),
                         keep(gst_structure_to_string(meta_of(expected))));
    }
}
END_TEST

START_TEST(it_follows_a_change_of_mode)
{
    g_autoptr(Pipeline) pipeline = play("mode=af2 output=raw ! ccdtgisp");
    gst_sample_unref(pull(pipeline));
    set(pipeline, "mode", "draft");
    g_autoptr(GstSample) sample = pull_until(pipeline, "mode", "draft");
    assert_contains(caps_text(sample), "height=(int)256");
}
END_TEST

static double mean_at(const char *description, int x, int y, int channel)
{
    g_autoptr(Pipeline) pipeline = play("output=raw %s", description);
    g_autoptr(GstSample) sample = pull(pipeline);
    const gsize width = (gsize)fact_number(sample, "width");
    double sum = 0;
    for (gsize i = 0; i < 4; i++) {
        guint8 value = 0;
        gst_buffer_extract(gst_sample_get_buffer(sample),
                           4 * (((gsize)y + i / 2) * width + (gsize)x + i % 2) + 2 - (gsize)channel,
                           &value, 1);
        sum += value / 4.0;
    }
    return sum;
}

/* A place, what it shows with the stage on, and the range of what it shows with the stage off. */
static const struct {
    const char *camera, *stage;
    int x, y, channel;
    double on, off_least, off_most;
} STAGES[] = {
    {"scene=flat luminance=30.5 effects=dark-current dark-shading=0 sensor-temperature=90 "
     "shutter=off",
     "ob-clamp", 200, 200, 1, 128, 140, 160},
    {"scene=highlight effects=smear", "smear-removal", 250, 100, 1, 39, 55, 70},
    {"scene=flat effects=none mode=draft luminance=353", "white-balance", 200, 200, 2, 188, 0, 130},
    {"scene=bars effects=none mode=draft", "matrix", 1400, 200, 1, 0, 45, 70},
    {"scene=flat effects=none luminance=353", "gamma", 200, 200, 1, 188, 126, 129},
};

START_TEST(each_stage_can_be_switched)
{
    for (int on = 0; on < 2; on++) {
        const double value = mean_at(
            keep(g_strdup_printf("%s ! ccdtgisp %s=%d", STAGES[_i].camera, STAGES[_i].stage, on)),
            STAGES[_i].x, STAGES[_i].y, STAGES[_i].channel);
        if (on)
            assert_near(value, STAGES[_i].on, 3);
        else
            ck_assert_msg(value >= STAGES[_i].off_least && value <= STAGES[_i].off_most, "%g",
                          value);
    }
}
END_TEST

START_TEST(defect_repair_removes_the_defects)
{
    const char *camera = _i ? "mode=frame" : "mode=field";
    const char *common = "scene=flat luminance=200 sensor-temperature=60 output=raw";
    g_autoptr(Pipeline) clean = play("%s %s effects=none ! ccdtgisp", camera, common);
    g_autoptr(Pipeline) spotted = play("%s %s effects=defects ! ccdtgisp", camera, common);
    g_autoptr(Pipeline) repaired =
        play("%s %s effects=defects ! ccdtgisp defect-repair=true", camera, common);
    g_autoptr(GstSample) expected = pull(clean);
    g_autoptr(GstSample) before = pull(spotted);
    g_autoptr(GstSample) after = pull(repaired);
    ck_assert_str_ne(checksum(before), checksum(expected));
    ck_assert_str_eq(checksum(after), checksum(expected));
}
END_TEST

/* The camera, the dump's caps, and what the ISP must be told. */
static const char *const DUMPS[][3] = {
    {"standard=ntsc", "video/x-raw,format=GRAY16_LE,width=538,height=506", ""},
    {"sensor=icx252ak mode=draft color-temperature=5000",
     "video/x-raw,format=GRAY16_LE,width=2140,height=260",
     "sensor=icx252ak color-temperature=5000"},
    {"mode=af2", "video/x-bayer,format=rggb,width=2140,height=44", ""},
};

START_TEST(properties_stand_in_for_a_lost_meta)
{
    run_ok("gst-launch-1.0 ccdtgsrc %s num-buffers=1 ! %s ! filesink location=dump", DUMPS[_i][0],
           DUMPS[_i][1]);
    g_autoptr(Pipeline) with_meta = play("%s ! %s ! ccdtgisp", DUMPS[_i][0], DUMPS[_i][1]);
    g_autoptr(Pipeline) without =
        pipeline_new("filesrc location=%s blocksize=9999999 ! %s,framerate=25/1 ! ccdtgisp %s",
                     scratch_path("dump"), DUMPS[_i][1], DUMPS[_i][2]);
    gst_element_set_state(without->pipeline, GST_STATE_PLAYING);
    g_autoptr(GstSample) expected = pull(with_meta);
    g_autoptr(GstSample) found = pull(without);
    ck_assert_str_eq(checksum(found), checksum(expected));
    assert_contains(caps_text(found), _i ? "pixel-aspect-ratio=(fraction)1/6" : "interleaved");
}
END_TEST

START_TEST(foreign_frames_develop_or_get_a_message)
{
    run_ok("gst-launch-1.0 videotestsrc num-buffers=2 ! video/x-bayer,format=grbg ! ccdtgisp "
           "black-level=0 ! fakesink");
    const Run unknown = run("timeout 20 gst-launch-1.0 videotestsrc ! video/x-raw,format=GRAY16_LE "
                            "! identity sleep-time=200000 ! ccdtgisp ! fakesink");
    assert_contains(unknown.err, "no CcdtgMeta");
    const Run scaled =
        run("timeout 20 gst-launch-1.0 ccdtgsrc output=raw ! videoscale ! video/x-raw,width=100 ! "
            "identity sleep-time=200000 ! ccdtgisp ! fakesink");
    assert_contains(scaled.err, "must update the meta or drop it");
    const Run developed = run("timeout 20 gst-launch-1.0 ccdtgsrc output=processed ! videoconvert "
                              "! identity sleep-time=200000 ! ccdtgisp ! fakesink");
    assert_contains(developed.err, "already developed");
}
END_TEST

/* What capssetter makes the input say, the output's caps, and whether the top field leads. */
static const struct {
    const char *input, *output;
    bool top_first;
} FIELD_ORDERS[] = {
    {"field-order=bottom-field-first",
     "video/x-raw,interlace-mode=interleaved,field-order=bottom-field-first", false},
    {"field-order=bottom-field-first", "video/x-raw(format:Interlaced)", false},
    {"field-order=top-field-first",
     "video/x-raw,interlace-mode=interleaved,field-order=top-field-first", true},
};

START_TEST(the_inputs_field_order_is_kept)
{
    g_autoptr(Pipeline) pipeline =
        play("output=raw ! capssetter caps=video/x-raw,%s ! ccdtgisp ! %s", FIELD_ORDERS[_i].input,
             FIELD_ORDERS[_i].output);
    g_autoptr(GstSample) sample = pull(pipeline);
    ck_assert(GST_BUFFER_FLAG_IS_SET(gst_sample_get_buffer(sample), GST_VIDEO_BUFFER_FLAG_TFF) ==
              FIELD_ORDERS[_i].top_first);
}
END_TEST

static GstPadProbeReturn add_metas(GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
    (void)pad;
    (void)unused;
    GstBuffer *buffer = info->data = gst_buffer_make_writable(info->data);
    gst_buffer_add_video_time_code_meta_full(buffer, 25, 1, NULL, 0, 1, 2, 3, 4, 0);
    gst_buffer_add_video_region_of_interest_meta(buffer, "face", 10, 10, 20, 20);
    return GST_PAD_PROBE_OK;
}

START_TEST(other_metas_pass_while_they_hold)
{
    const bool cropped = _i;
    g_autoptr(Pipeline) pipeline = pipeline_new(
        "ccdtgsrc name=camera output=raw area=%s ! ccdtgisp", cropped ? "total" : "picture");
    gst_pad_add_probe(pipeline->camera->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, add_metas, NULL,
                      NULL);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    g_autoptr(GstSample) sample = pull(pipeline);
    GstBuffer *buffer = gst_sample_get_buffer(sample);
    const GstVideoTimeCodeMeta *code = gst_buffer_get_video_time_code_meta(buffer);
    ck_assert_ptr_nonnull(code);
    ck_assert_uint_eq(code->tc.seconds, 3);
    ck_assert_uint_eq(gst_buffer_get_n_meta(buffer, GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE),
                      !cropped);
    ck_assert_uint_eq(gst_buffer_get_n_meta(buffer, gst_meta_get_info("CcdtgMeta")->api), 1);
}
END_TEST

START_TEST(bayer_rows_are_as_long_as_gstreamer_makes_them)
{
    gst_init(NULL, NULL);
    const bool deep = _i && GST_CHECK_VERSION(1, 24, 0);
    /* A wrong stride shears the edges of the bars, so that rows differ. */
    g_autoptr(Pipeline) pipeline =
        pipeline_new("videotestsrc pattern=smpte100 ! "
                     "video/x-bayer,format=rggb%s,width=142,height=40 ! ccdtgisp "
                     "black-level=0 ! video/x-raw,format=BGRx",
                     deep ? "10le" : "");
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    g_autoptr(GstSample) sample = pull(pipeline);
    guint8 rows[2][4 * 142];
    for (gsize i = 0; i < 2; i++)
        gst_buffer_extract(gst_sample_get_buffer(sample), (10 + 10 * i) * sizeof rows[0], rows[i],
                           sizeof rows[0]);
    ck_assert_mem_eq(rows[0], rows[1], sizeof rows[0]);
    ck_assert_uint_gt(rows[0][4 * 10 + 1], rows[0][4 * 130 + 1] + 100);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, the_inputs_field_order_is_kept, FIELD_ORDERS);
    tcase_add_loop_test(tests, other_metas_pass_while_they_hold, 0, 2);
    tcase_add_loop_test(tests, bayer_rows_are_as_long_as_gstreamer_makes_them, 0, 2);
    ADD_TABLE_TEST(tests, ccdtgisp_gives_the_bytes_of_processed, CAMERAS);
    tcase_add_test(tests, it_follows_a_change_of_mode);
    ADD_TABLE_TEST(tests, each_stage_can_be_switched, STAGES);
    tcase_add_loop_test(tests, defect_repair_removes_the_defects, 0, 2);
    ADD_TABLE_TEST(tests, properties_stand_in_for_a_lost_meta, DUMPS);
    tcase_add_test(tests, foreign_frames_develop_or_get_a_message);
}
