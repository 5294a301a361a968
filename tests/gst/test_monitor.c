/* Composite video through ccdtgtv. tests/python/test_composite.py holds both to the standards. */
#include "tests/support/pipeline.h"

static const char *const CAMERAS[] = {"standard=pal ! ccdtgtv",
                                      "standard=ntsc ! ccdtgtv filter=comb"};

START_TEST(a_flat_colour_comes_back)
{
    g_autoptr(Pipeline) pipeline =
        play("output=composite scene=flat flat-color=0xC08040 effects=none %s", CAMERAS[_i]);
    gst_sample_unref(pull(pipeline));
    g_autoptr(GstSample) sample = pull(pipeline);
    GstVideoInfo info;
    ck_assert(gst_video_info_from_caps(&info, gst_sample_get_caps(sample)));
    ck_assert_int_eq(GST_VIDEO_INFO_FORMAT(&info), GST_VIDEO_FORMAT_BGRx);
    uint8_t pixel[3];
    gst_buffer_extract(gst_sample_get_buffer(sample), (gsize)info.stride[0] * 240 + (gsize)4 * 320,
                       pixel, 3);
    assert_near(pixel[2], 0xC0, 8);
    assert_near(pixel[1], 0x80, 8);
    assert_near(pixel[0], 0x40, 8);
}
END_TEST

/* The subcarrier repeats after four frames, so the seeks leave from each of them. */
START_TEST(a_frame_is_the_same_after_a_seek)
{
    g_autoptr(Pipeline) pipeline = play("output=composite %s", CAMERAS[_i]);
    gst_sample_unref(pull(pipeline));
    g_autoptr(GstSample) played = pull(pipeline);
    for (int32_t before = 0; before < 4; before++) {
        for (int32_t i = 0; i < before; i++)
            gst_sample_unref(pull(pipeline));
        ck_assert(gst_element_seek_simple(pipeline->pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                          (gint64)GST_BUFFER_PTS(gst_sample_get_buffer(played))));
        g_autoptr(GstSample) sought = pull(pipeline);
        ck_assert_str_eq(checksum(sought), checksum(played));
    }
}
END_TEST

START_TEST(the_isp_sends_composite_video_to_the_monitor)
{
    assert_contains(
        run("gst-launch-1.0 ccdtgsrc output=composite num-buffers=1 ! ccdtgisp ! fakesink").err,
        "composite video needs ccdtgtv");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_flat_colour_comes_back, CAMERAS);
    ADD_TABLE_TEST(tests, a_frame_is_the_same_after_a_seek, CAMERAS);
    tcase_add_test(tests, the_isp_sends_composite_video_to_the_monitor);
}
