/* Y4M videos as the scene. FFmpeg makes them. */
#include "tests/support/shots.h"

/* A fifth of a second each of red, green and blue. */
static const char *clip_of(const char *options)
{
    run_ok("printf '\\310\\50\\50\\50\\310\\50\\50\\50\\310' | ffmpeg -y -f rawvideo -pix_fmt "
           "rgb24 -s 1x1 -r 5 -i - -s 65x49 %s clip.y4m",
           options);
    return keep(g_strconcat("scene-location=", scratch_path("clip.y4m"), NULL));
}

static const char *const KINDS[] = {"-pix_fmt yuv420p", "-pix_fmt yuv422p -r 30000/1001",
                                    "-pix_fmt yuv444p -r 240", "-pix_fmt yuvj420p"};

START_TEST(it_plays_at_its_own_rate_in_its_own_colours_and_loops)
{
    g_autoptr(CcdtgCamera) camera = camera_of("effects=none %s", clip_of(KINDS[_i]));
    for (uint64_t frame = 2; frame < 25; frame += 5) {
        ccdtg_camera_seek(camera, frame);
        const Shot shot = shoot(camera, CCDTG_OUTPUT_TRUTH, CCDTG_AREA_PICTURE, CCDTG_PIXELS_BGRX);
        for (int32_t channel = 0; channel < 3; channel++)
            assert_near(colour_at(&shot, 250, 288, channel),
                        (int32_t)(frame / 5 % 3) == channel ? 200 : 40, 4);
    }
}
END_TEST

/* Draft mode leaves rows unread. A slow shutter holds a field while new pictures come, and needs
 * dim light, or saturation would hide any difference. */
static const struct {
    const char *settings;
    int32_t pictures_per_s;
} PLAYS[] = {{"shutter=off luminance=140", 60},
             {"shutter=1/6 luminance=16", 60},
             {"shutter=1/2 luminance=5", 11},
             {"sensor=icx252aq mode=draft", 3},
             {"sensor=icx252aq mode=draft shutter=1/4 luminance=10", 60}};

START_TEST(a_frames_bytes_do_not_depend_on_the_way_to_it)
{
    /* The clip loops before the last frames. */
    run_ok("ffmpeg -y -f lavfi -i testsrc2=s=160x120:r=%d:d=0.4 -pix_fmt yuv420p moving.y4m",
           PLAYS[_i].pictures_per_s);
    const char *settings = keep(
        g_strdup_printf("%s scene-location=%s", PLAYS[_i].settings, scratch_path("moving.y4m")));
    g_autoptr(CcdtgCamera) played = camera_of("%s", settings);
    for (uint64_t frame = 0; frame < 15; frame++) {
        const Shot a = shoot_deep(played, CCDTG_OUTPUT_PROCESSED);
        if (frame % 3 != 2)
            continue;
        g_autoptr(CcdtgCamera) sought = camera_of("%s", settings);
        ccdtg_camera_seek(sought, frame);
        const Shot b = shoot_deep(sought, CCDTG_OUTPUT_PROCESSED);
        ck_assert_msg(same_pixels(&a, &b), "frame %d", (int)frame);
    }
}
END_TEST

/* Of a black clip at 30 pictures a second, in which one picture is white. */
static Shot shoot_blink(const char *settings, uint64_t frame, int32_t white)
{
    run_ok("ffmpeg -y -f lavfi -i \"nullsrc=s=16x12:r=30:d=3,format=gray,geq='255*eq(N,%d)'\" "
           "-color_range pc blink.y4m",
           white);
    g_autoptr(CcdtgCamera) camera = camera_of("effects=none luminance=10 %s scene-location=%s",
                                              settings, scratch_path("blink.y4m"));
    ccdtg_camera_seek(camera, frame);
    return shoot_raw(camera);
}

static const struct {
    const char *settings;
    uint64_t frame;
} SLOW[] = {{"shutter=1/5", 30}, {"shutter=1s", 50}, {"sensor=icx252aq shutter=1s", 9}};

START_TEST(a_slow_shutter_sees_each_picture_for_as_long_as_it_lasts_and_no_other)
{
    const Shot any = shoot_blink(SLOW[_i].settings, SLOW[_i].frame, 0);
    const CcdtgFieldFacts field = any.facts.field[0];
    ck_assert(field.valid);
    const double opens = (double)field.exposure_start_ns * 30 / 1e9;
    const double closes = opens + (double)field.exposure_ns * 30 / 1e9;
    const int32_t first = (int32_t)opens;
    const int32_t last = (int32_t)closes;
    const Shot whole = shoot_blink(SLOW[_i].settings, SLOW[_i].frame, first + 2);
    const double whole_mv = mean_millivolts(&whole, centre_of(&whole), 1, 2);
    ck_assert(whole_mv > 5);

    const int32_t pictures[] = {first - 1, first, first + 1, first + 3, last - 1, last, last + 1};
    for (size_t i = 0; i < G_N_ELEMENTS(pictures); i++) {
        const double share = MAX(MIN(pictures[i] + 1, closes) - MAX(pictures[i], opens), 0);
        const Shot shot = shoot_blink(SLOW[_i].settings, SLOW[_i].frame, pictures[i]);
        assert_near(mean_millivolts(&shot, centre_of(&shot), 1, 2) / whole_mv, share, 0.02);
    }
}
END_TEST

START_TEST(a_pipe_is_refused_with_the_cause)
{
    clip_of(KINDS[0]);
    assert_contains(run("cat clip.y4m | ccdtg capture -o piped --scene-location /dev/stdin").err,
                    "a video must be a file");
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"YUV4MPEG2 W2 H2 F25:1 C420p10\nFRAME\n123456789012", "-pix_fmt yuv420p"},
    {"YUV4MPEG2 W2 H2 F25:1\n", "no frame"},
    {"YUV4MPEG2 W2 H2 F25:1\nFRAME\n123", "within its first frame"},
    {"YUV4MPEG2 W2 H2 F25:0\nFRAME\n123456", "frame rate"},
    {"YUV4MPEG2 W9000 H2 F25:1\nFRAME\n123456", "8192"},
};

START_TEST(a_bad_one_is_refused_with_the_cause)
{
    g_file_set_contents(scratch_path("bad.y4m"), MISTAKES[_i][0], -1, NULL);
    g_autoptr(CcdtgSettings) settings = settings_of("scene-location=%s", scratch_path("bad.y4m"));
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(ccdtg_camera_new(settings, &error));
    assert_contains(error->message, MISTAKES[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, it_plays_at_its_own_rate_in_its_own_colours_and_loops, KINDS);
    ADD_LONG_LOOP_TEST(tests, a_frames_bytes_do_not_depend_on_the_way_to_it, 1,
                       G_N_ELEMENTS(PLAYS));
    ADD_LONG_LOOP_TEST(tests, a_slow_shutter_sees_each_picture_for_as_long_as_it_lasts_and_no_other,
                       1, G_N_ELEMENTS(SLOW));
    tcase_add_test(tests, a_pipe_is_refused_with_the_cause);
    ADD_TABLE_TEST(tests, a_bad_one_is_refused_with_the_cause, MISTAKES);
}
