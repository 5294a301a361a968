/* The pixels against what their caps say, by the standards' own formulas. */
#include "tests/support/pipeline.h"

#define ALTERNATE "video/x-raw(format:Interlaced),interlace-mode=alternate"
#define INTERLEAVED "video/x-raw,interlace-mode=interleaved"
#define PROGRESSIVE "video/x-raw,interlace-mode=progressive"

/* A mapped frame that lasts until the end of its scope. */
typedef struct {
    GstSample *sample;
    GstVideoFrame frame;
} Mapped;

static void mapped_clear(Mapped *mapped)
{
    gst_video_frame_unmap(&mapped->frame);
    gst_sample_unref(mapped->sample);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Mapped, mapped_clear)

static Mapped pull_mapped(const Pipeline *pipeline)
{
    Mapped mapped = {.sample = pull(pipeline)};
    GstVideoInfo info;
    ck_assert(gst_video_info_from_caps(&info, gst_sample_get_caps(mapped.sample)));
    ck_assert(gst_video_frame_map(&mapped.frame, &info, gst_sample_get_buffer(mapped.sample),
                                  GST_MAP_READ));
    return mapped;
}

static double sample_at(const GstVideoFrame *frame, int component, int x, int y)
{
    return GST_VIDEO_FRAME_COMP_DATA(frame,
                                     component)[y * GST_VIDEO_FRAME_COMP_STRIDE(frame, component) +
                                                x * GST_VIDEO_FRAME_COMP_PSTRIDE(frame, component)];
}

/* sRGB (192, 32, 32). For BT.2020 that is (0.3361, 0.0499, 0.0229) in linear light, by ITU-R
 * BT.2087, so (156.7, 63.1, 41.6) in codes. */
static const struct {
    const char *colorimetry;
    double codes[3];
} YUV_CODES[] =
    {
        {"bt601", {84.6, 104.3, 198.3}},   {"bt709", {72.7, 111.9, 198.3}},
        {"1:4:7:1", {79.8, 101.0, 208.0}}, {"1:3:5:1", {66.0, 109.7, 208.0}},
        {"bt2020", {90.2, 107.1, 169.9}},  {"2:3:1:1", {43.0, 114.8, 185.4}},
},
  RGB_CODES[] = {
      {"sRGB", {192, 32, 32}},
      {"2:1:7:1", {180.9, 43.5, 43.5}},
      {"1:1:1:1", {134.4, 3.7, 3.7}},
      {"1:1:7:7", {156.7, 63.1, 41.6}},
};

static const char *const LAYOUTS[] = {
    ALTERNATE ",format=I420",
    ALTERNATE ",format=UYVY",
    INTERLEAVED ",format=I420",
    INTERLEAVED ",format=NV21,width=333,height=202",
    INTERLEAVED ",format=YUY2",
    INTERLEAVED ",format=Y444",
    PROGRESSIVE ",format=I420",
    PROGRESSIVE ",format=NV12,width=333,height=201",
    INTERLEAVED ",format=GRAY8",
    ALTERNATE ",format=GRAY8",
    ALTERNATE ",format=BGRx",
    INTERLEAVED ",format=BGRx",
    PROGRESSIVE ",format=RGB,width=333,height=201",
};

/* Every sample counts, as a missed last row of chroma is a green line. */
static void assert_flat(const GstVideoFrame *frame, const double codes[3])
{
    for (int i = 0; i < (int)MIN(GST_VIDEO_FRAME_N_COMPONENTS(frame), 3); i++) {
        const int width = GST_VIDEO_FRAME_COMP_WIDTH(frame, i);
        int height = GST_VIDEO_FRAME_COMP_HEIGHT(frame, i);
        if (frame->info.interlace_mode == GST_VIDEO_INTERLACE_MODE_INTERLEAVED)
            height = GST_ROUND_UP_2(height);
        double worst = 0;
        for (int at = 0; at < width * height; at++)
            worst = fmax(worst, fabs(sample_at(frame, i, at % width, at / width) - codes[i]));
        assert_near(worst, 0, 1.5);
    }
}

START_TEST(a_flat_colour_has_the_codes_that_its_caps_define)
{
    const bool rgb = strstr(LAYOUTS[_i], "GB") || strstr(LAYOUTS[_i], "BGR");
    for (size_t i = 0; i < (rgb ? G_N_ELEMENTS(RGB_CODES) : G_N_ELEMENTS(YUV_CODES)); i++) {
        const char *colorimetry = (rgb ? RGB_CODES : YUV_CODES)[i].colorimetry;
        /* The last effective line is half lit in field mode. 582 lines are no whole group of four.
         */
        g_autoptr(Pipeline) pipeline =
            play("scene=flat flat-color=0xC02020 output=truth sensor=icx057ak mode=frame area=%s ! "
                 "%s,colorimetry=(string)%s",
                 i % 2 ? "picture" : "effective", LAYOUTS[_i], colorimetry);
        g_auto(Mapped) mapped = pull_mapped(pipeline);
        assert_flat(&mapped.frame, (rgb ? RGB_CODES : YUV_CODES)[i].codes);
        const bool limited = mapped.frame.info.colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235;
        ck_assert_double_eq(fact_number(mapped.sample, "black-level"), limited ? 16 : 0);
    }
}
END_TEST

/* Where Cr lies from the first luma sample that it covers, in columns and in lines of the frame;
 * for the top field and the bottom field. */
static const struct {
    const char *caps;
    double right, down[2];
} SITES[] = {
    {PROGRESSIVE ",format=I420", 0.5, {0.5, 0.5}},
    {PROGRESSIVE ",format=NV12", 0.5, {0.5, 0.5}},
    {PROGRESSIVE ",format=I420,chroma-site=mpeg2", 0, {0.5, 0.5}},
    {PROGRESSIVE ",format=I420,chroma-site=cosited", 0, {0, 0}},
    {PROGRESSIVE ",format=YV12,chroma-site=dv", 0, {0, 0}},
    {INTERLEAVED ",format=I420", 0.5, {1, 1}},
    {INTERLEAVED ",format=NV12", 0.5, {1, 1}},
    {INTERLEAVED ",format=I420,chroma-site=mpeg2", 0, {0.5, 1.5}},
    {INTERLEAVED ",format=NV12,chroma-site=cosited", 0, {0, 0}},
    {INTERLEAVED ",format=YUY2", 0.5, {0, 0}},
    {INTERLEAVED ",format=YUY2,chroma-site=mpeg2", 0, {0, 0}},
    {INTERLEAVED ",format=Y42B", 0.5, {0, 0}},
    {ALTERNATE ",format=I420", 0.5, {1, 1}},
    {ALTERNATE ",format=I420,chroma-site=mpeg2", 0, {0.5, 1.5}},
    {ALTERNATE ",format=UYVY,chroma-site=mpeg2", 0, {0, 0}},
};

static double cr_of(const GstVideoFrame *rgb, int x, int y)
{
    return 128 + (112.0 * sample_at(rgb, 0, x, y) - 93.786 * sample_at(rgb, 1, x, y) -
                  18.214 * sample_at(rgb, 2, x, y)) /
                     255;
}

/* The line of the frame that is the first of a row of chroma. */
static int first_line(const GstVideoInfo *info, int row, int parity)
{
    const int lines = 1 << info->finfo->h_sub[1];
    if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
        return 2 * lines * row + parity;
    return GST_VIDEO_INFO_IS_INTERLACED(info) ? row / 2 * 2 * lines + row % 2 : row * lines;
}

/* In a blurred picture, a sample differs from its first luma sample's Cr by the slope times its
 * offset. A least-squares fit finds that offset. */
static void assert_site(const GstVideoFrame *yuv, const GstVideoFrame *rgb, int parity,
                        double right, double down)
{
    const bool alternate = yuv->info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
    double products[2] = {0};
    double squares[2] = {0};
    for (int row = 4 + parity; row < GST_VIDEO_FRAME_COMP_HEIGHT(yuv, 2) - 4;
         row += 2 - alternate) {
        const int y = first_line(&yuv->info, row, parity);
        for (int x = 4; x < yuv->info.width - 4; x += 2) {
            const double change = sample_at(yuv, 2, x / 2, row) - cr_of(rgb, x, y);
            const double slopes[2] = {(cr_of(rgb, x + 1, y) - cr_of(rgb, x - 1, y)) / 2,
                                      (cr_of(rgb, x, y + 1) - cr_of(rgb, x, y - 1)) / 2};
            for (int i = 0; i < 2; i++) {
                products[i] += change * slopes[i];
                squares[i] += slopes[i] * slopes[i];
            }
        }
    }
    assert_near(products[0] / squares[0], right, 0.12);
    assert_near(products[1] / squares[1], down, 0.12);
}

START_TEST(chroma_lies_where_its_caps_say)
{
    const char *camera = "scene=chart output=truth defocus=400";
    g_autoptr(Pipeline) reference = play("%s ! video/x-raw,format=BGRx", camera);
    g_autoptr(Pipeline) pipeline = play("%s ! %s", camera, SITES[_i].caps);
    g_auto(Mapped) rgb = pull_mapped(reference);
    for (int parity = 0; parity < 2; parity++) {
        g_auto(Mapped) yuv = pull_mapped(pipeline);
        assert_site(&yuv.frame, &rgb.frame, parity, SITES[_i].right, SITES[_i].down[parity]);
    }
}
END_TEST

static const int HEIGHTS[] = {240, 460, 464, 480, 720};

START_TEST(scaled_fields_look_like_the_scaled_frame)
{
    const char *camera = "scene=chart output=truth defocus=100";
    g_autoptr(Pipeline) fields =
        play("%s ! " INTERLEAVED ",format=BGRx,width=640,height=%d", camera, HEIGHTS[_i]);
    g_autoptr(Pipeline) frames =
        play("%s ! " PROGRESSIVE ",format=BGRx,width=640,height=%d", camera, HEIGHTS[_i]);
    g_auto(Mapped) found = pull_mapped(fields);
    g_auto(Mapped) expected = pull_mapped(frames);
    double worst = 0;
    for (int i = 0; i < 3 * 640 * HEIGHTS[_i]; i++)
        worst = fmax(worst, fabs(sample_at(&found.frame, i % 3, i / 3 % 640, i / 3 / 640) -
                                 sample_at(&expected.frame, i % 3, i / 3 % 640, i / 3 / 640)));
    /* A field has half the lines to draw an edge with. An overflow is off by nearly 255. */
    ck_assert_double_le(worst, 64);
}
END_TEST

static const char *const REFUSALS[][2] = {
    {"! video/x-raw,format=I420,colorimetry=bt2100-pq", "takes only PQ or HLG"},
    {"output=truth-linear ! video/x-raw,colorimetry=sRGB", "has the colorimetry 1:1:1:1"},
    {"! '" ALTERNATE ",field-order=bottom-field-first'", "no output that downstream takes"},
};

START_TEST(caps_that_cannot_be_true_are_refused)
{
    const Run result = run("gst-launch-1.0 ccdtgsrc num-buffers=1 %s ! fakesink", REFUSALS[_i][0]);
    ck_assert_int_ne(result.status, 0);
    assert_contains(result.err, REFUSALS[_i][1]);
}
END_TEST

START_TEST(of_several_colorimetries_a_true_one_is_taken)
{
    g_autoptr(Pipeline) pipeline = play("! video/x-raw,format=I420,colorimetry={bt2100-pq,bt709}");
    g_autoptr(GstSample) sample = pull(pipeline);
    assert_contains(caps_text(sample), "colorimetry=(string)bt709");
}
END_TEST

START_TEST(eight_single_fields_are_eight_frames_and_160_ms)
{
    g_autoptr(Pipeline) pipeline = play("num-buffers=8 ! " ALTERNATE ",format=I420 ! deinterlace");
    gst_sample_unref(pull(pipeline));
    gint64 duration = 0;
    ck_assert(gst_element_query_duration(pipeline->camera, GST_FORMAT_TIME, &duration));
    ck_assert_int_eq(duration, 160 * GST_MSECOND);
    int frames = 1;
    for (GstSample *sample = NULL;
         (sample = gst_app_sink_pull_sample(GST_APP_SINK(pipeline->sink))); frames++)
        gst_sample_unref(sample);
    ck_assert_int_eq(frames, 8);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_flat_colour_has_the_codes_that_its_caps_define, LAYOUTS);
    ADD_TABLE_TEST(tests, chroma_lies_where_its_caps_say, SITES);
    ADD_TABLE_TEST(tests, scaled_fields_look_like_the_scaled_frame, HEIGHTS);
    ADD_TABLE_TEST(tests, caps_that_cannot_be_true_are_refused, REFUSALS);
    tcase_add_test(tests, of_several_colorimetries_a_true_one_is_taken);
    tcase_add_test(tests, eight_single_fields_are_eight_frames_and_160_ms);
}
