#include "tests/support/pipeline.h"

static const char *const NEGOTIATIONS[][2] = {
    {"", "video/x-raw,format=BGRx,width=500,height=576,pixel-aspect-ratio=73/47,framerate=25/1,"
         "interlace-mode=interleaved,field-order=top-field-first"},
    {"! video/x-raw,pixel-aspect-ratio=1/1", "video/x-raw,width=776,height=576"},
    {"! video/x-raw,interlace-mode=progressive", "video/x-raw,width=500,pixel-aspect-ratio=73/47"},
    {"! video/x-raw,width=640", "video/x-raw,height=476"},
    {"mode=frame ! video/x-raw,width=640", "video/x-raw,height=480,pixel-aspect-ratio=1/1"},
    {"mode=draft ! video/x-raw,height=240,format=NV12",
     "video/x-raw,width=320,pixel-aspect-ratio=1/1"},
    {"mode=draft ! video/x-raw,width=600,height=600", "video/x-raw,pixel-aspect-ratio=4/3"},
    {"! video/x-raw,format=GRAY16_LE", "video/x-raw,width=538,height=598"},
    {"! video/x-raw,format=GRAY16_LE,height=582", "video/x-raw,width=500"},
    {"output=raw area=picture standard=ntsc", "video/x-raw,format=GRAY16_LE,width=510,height=480"},
    {"! video/x-bayer,format=rggb", "video/x-bayer,width=2140,height=1560,framerate=25/6"},
    {"mode=draft ! video/x-bayer,format=gbrg", "video/x-bayer,height=260"},
    {"mode=draft ! video/x-bayer,format=rggb", "video/x-bayer,height=258"},
    {"mode=af1 af-shift=1 ! video/x-bayer,format=gbrg", "video/x-bayer,height=132"},
    {"output=truth-linear area=total", "video/x-raw,format=RGBA64_LE,width=538"},
    {"output=truth-linear ! video/x-raw,format=ARGB64", "video/x-raw,width=500,height=576"},
    {"! video/x-raw,format={GRAY8,RGB16}", "video/x-raw,format=RGB16"},
    {"! videoconvert ! pngenc ! pngdec", "video/x-raw,format=RGBA"},
    {"! deinterlace", "video/x-raw,framerate=50/1,interlace-mode=progressive"},
    {"standard=ntsc ! deinterlace", "video/x-raw,framerate=60000/1001"},
};

START_TEST(caps_are_negotiated_as_documented)
{
    g_autoptr(Pipeline) pipeline = play("%s", NEGOTIATIONS[_i][0]);
    g_autoptr(GstSample) sample = pull(pipeline);
    g_autoptr(GstCaps) expected = gst_caps_from_string(NEGOTIATIONS[_i][1]);
    ck_assert_msg(gst_caps_is_subset(gst_sample_get_caps(sample), expected), "%s",
                  caps_text(sample));
}
END_TEST

START_TEST(every_offered_format_shows_the_picture)
{
    gst_init(NULL, NULL);
    g_autoptr(GstElement) source = gst_object_ref_sink(gst_element_factory_make("ccdtgsrc", NULL));
    g_autoptr(GstCaps) caps = gst_pad_query_caps(source->srcpads->data, NULL);
    const GValue *formats = gst_structure_get_value(gst_caps_get_structure(caps, 0), "format");
    ck_assert_uint_ge(gst_value_list_get_size(formats), 12);
    for (guint i = 0; i < gst_value_list_get_size(formats); i++) {
        const char *format = g_value_get_string(gst_value_list_get_value(formats, i));
        g_autoptr(Pipeline) pipeline =
            play("scene=bars output=truth ! video/x-raw,format=%s ! videoconvert "
                 "! video/x-raw,format=RGBx",
                 format);
        g_autoptr(GstSample) sample = pull(pipeline);
        guint8 red_bar[3];
        gst_buffer_extract(gst_sample_get_buffer(sample), (gsize)4 * (300 * 500 + 344), red_bar, 3);
        const bool grey = strcmp(format, "GRAY8") == 0;
        assert_near(red_bar[0], grey ? 76 : 255, 5);
        assert_near(red_bar[1], grey ? 76 : 0, 5);
        assert_near(red_bar[2], grey ? 76 : 0, 5);
    }
}
END_TEST

START_TEST(every_value_of_every_enum_streams)
{
    static const char *const PROPERTIES[] = {"sensor", "mode", "standard",    "scene",
                                             "output", "area", "light-filter"};
    g_autoptr(Pipeline) any = pipeline_new("ccdtgsrc name=camera");
    const GParamSpec *spec =
        g_object_class_find_property(G_OBJECT_GET_CLASS(any->camera), PROPERTIES[_i]);
    for (const GEnumValue *value = G_PARAM_SPEC_ENUM(spec)->enum_class->values; value->value_nick;
         value++) {
        g_autoptr(Pipeline) pipeline = play("%s=%s", PROPERTIES[_i], value->value_nick);
        g_autoptr(GstSample) sample = pull(pipeline);
        ck_assert_str_eq(fact_text(sample, "valid"), "true");
    }
}
END_TEST

static const char *const REFUSALS[][2] = {
    {"sensor=icx057ak mode=draft", "icx057ak has no mode draft: its modes are field, frame"},
    {"sensor=icx057ak ! bayer2rgb", "has no Bayer mosaic"},
    {"sensor=icx252ak ! bayer2rgb", "use sensor=icx252aq"},
    {"mode=frame output=processed ! bayer2rgb", "set output=raw"},
    {"shutter=500", "did you mean 1/500 or 500s?"},
    {"! video/x-raw,framerate=30/1", "runs at 25/1 frames a second"},
    {"sensor=icx057ak standard=ntsc", "made for standard pal only"},
    {"output=raw ! video/x-raw,format=I420", "Raw is GRAY16_LE at 538x598"},
    {"mechanical-shutter=true", "needs sensor=icx252aq mode=frame"},
    {"scene-location=absent.png", "\"absent.png\": No such file"},
};

START_TEST(gst_launch_prints_our_own_message)
{
    const Run result = run("gst-launch-1.0 ccdtgsrc num-buffers=1 %s ! fakesink", REFUSALS[_i][0]);
    ck_assert_int_ne(result.status, 0);
    assert_contains(result.err, REFUSALS[_i][1]);
}
END_TEST

START_TEST(interlaced_buffers_say_that_the_top_field_is_first)
{
    g_autoptr(Pipeline) pipeline = play("standard=%s", _i ? "ntsc" : "pal");
    g_autoptr(GstSample) sample = pull(pipeline);
    ck_assert(GST_BUFFER_FLAG_IS_SET(gst_sample_get_buffer(sample), GST_VIDEO_BUFFER_FLAG_TFF));
    ck_assert(
        GST_BUFFER_FLAG_IS_SET(gst_sample_get_buffer(sample), GST_VIDEO_BUFFER_FLAG_INTERLACED));
    assert_near(fact_number(sample, "exposure-start-2") - fact_number(sample, "exposure-start"),
                _i ? 262 * 286 / 4.5e-3 : 312 * 64e3, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, caps_are_negotiated_as_documented, NEGOTIATIONS);
    tcase_add_test(tests, every_offered_format_shows_the_picture);
    tcase_add_loop_test(tests, every_value_of_every_enum_streams, 0, 7);
    ADD_TABLE_TEST(tests, gst_launch_prints_our_own_message, REFUSALS);
    tcase_add_loop_test(tests, interlaced_buffers_say_that_the_top_field_is_first, 0, 2);
}
