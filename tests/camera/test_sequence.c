/* Frames over time: delays, slow shutters, seeks, and the same bytes however they are made. */
#include "support/instruction_set.h"
#include "tests/support/shots.h"

static const struct {
    const char *settings;
    int32_t shutter_delay;
} DELAYS[] = {{"sensor=icx057ak", 1}, {"sensor=icx056ak mode=frame", 1},
              {"mode=frame", 1},      {"mode=draft", 2},
              {"mode=af2", 2},        {"mode=frame mechanical-shutter=true", 1}};

START_TEST(changes_arrive_after_the_documented_frames)
{
    const char *common = keep(g_strconcat("scene=flat effects=none ", DELAYS[_i].settings, NULL));
    g_autoptr(CcdtgCamera) camera = camera_of("%s", common);
    const Shot before = shoot_raw(camera);
    const double per_light = mean_millivolts(&before, centre_of(&before), 1, 1) /
                             (706 * (double)before.facts.field[0].exposure_ns);
    configure(camera, "%s shutter=1/500 gain=3 luminance=500", common);
    for (int32_t frame = 0; frame < 4; frame++) {
        const Shot shot = shoot_raw(camera);
        ck_assert_double_eq(shot.facts.gain_db, frame < 1 ? 0 : 3);
        ck_assert_double_eq(shot.facts.luminance, frame < 1 ? 706 : 500);
        for (int32_t i = 0; i < shot.facts.fields; i++) {
            ck_assert(shot.facts.field[i].valid);
            assert_near((double)shot.facts.field[i].exposure_ns,
                        frame < DELAYS[_i].shutter_delay ? 4e6 : 2e6, 1.3e5);
        }
        assert_within_percent(
            mean_millivolts(&shot, centre_of(&shot), 1, 1),
            per_light * shot.facts.luminance * (double)shot.facts.field[0].exposure_ns, 0.3);
    }
}
END_TEST

START_TEST(time_runs_on_through_changes_of_mode_and_sensor)
{
    static const char *const STEPS[] = {"mode=draft",
                                        "mode=frame",
                                        "mode=af1 standard=ntsc",
                                        "mode=frame mechanical-shutter=true shutter=0.1s",
                                        "mode=draft shutter=0.1s",
                                        "mode=frame shutter=0.2s",
                                        "sensor=icx056ak",
                                        "sensor=icx057ak mode=frame shutter=off",
                                        "sensor=icx057ak shutter=0.08s",
                                        "sensor=icx252ak"};
    g_autoptr(CcdtgCamera) camera = camera_of("mode=af2");
    int64_t time_ns = 0;
    uint64_t sequence = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(STEPS); i++) {
        g_autoptr(CcdtgSettings) settings = settings_of("%s", STEPS[i]);
        CcdtgPlan plan;
        ck_assert(ccdtg_plan(settings, &plan, NULL) &&
                  ccdtg_camera_configure(camera, settings, NULL));
        const CcdtgFrame *frame = NULL;
        for (int32_t j = 0; j < 6; j++) {
            frame = ccdtg_camera_advance(camera);
            ck_assert_uint_eq(frame->sequence, sequence++);
            ck_assert_int_eq(frame->time_ns, time_ns);
            time_ns += frame->duration_ns;
        }
        ck_assert(ccdtg_format_equal(&frame->format, &plan.format));
        assert_near((double)frame->duration_ns,
                    1e9 * plan.format.frame_rate.denominator / plan.format.frame_rate.numerator, 1);
    }
}
END_TEST

START_TEST(a_change_of_mode_spoils_one_field)
{
    g_autoptr(CcdtgCamera) camera = camera_of("mode=draft");
    configure(camera, "mode=frame");
    ck_assert_str_eq(shoot_raw(camera).facts.mode, "draft");
    /* Draft's last SUB is followed by frame mode's sweep, before the A field is read. */
    const CcdtgFacts first = shoot_raw(camera).facts;
    ck_assert(!first.field[0].valid && first.field[1].valid);
    assert_near((double)first.field[0].exposure_ns, 4e6 + 27 * 127e3, 1e5);
    ck_assert(shoot_raw(camera).facts.field[0].valid);
}
END_TEST

START_TEST(a_slow_shutter_reads_one_field_and_processed_holds_it)
{
    const char *settings = "scene=flat shutter=0.12s luminance=20";
    g_autoptr(CcdtgCamera) raw = camera_of("%s", settings);
    g_autoptr(CcdtgCamera) processed = camera_of("%s", settings);
    Shot held = {0};
    for (int32_t frame = 0; frame < 7; frame++) {
        const Shot shot = shoot_raw(raw);
        ck_assert_int_eq(shot.facts.field[0].valid, frame % 3 == 0);
        ck_assert(!shot.facts.field[1].valid);
        assert_near(mean_millivolts(&shot, centre_of(&shot), 1, 2), frame % 3 ? 0 : 170, 3);

        const Shot picture =
            shoot(processed, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_AUTO, CCDTG_PIXELS_BGRX);
        ck_assert_int_eq(same_pixels(&picture, &held), frame % 3 != 0);
        ck_assert_mem_eq(picture.image.planes[0], (uint8_t *)picture.image.planes[0] + 2000, 2000);
        held = picture;
    }
}
END_TEST

START_TEST(one_field_of_a_slow_frame_shows_as_grey)
{
    g_autoptr(CcdtgCamera) camera = camera_of("mode=draft shutter=0.2s luminance=7 scene=flat");
    configure(camera, "mode=frame shutter=0.2s luminance=7 scene=flat");
    Shot shot;
    do
        shot = shoot(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_AUTO, CCDTG_PIXELS_BGRX);
    while (shot.facts.fields == 1);
    ck_assert(shot.facts.field[0].valid && !shot.facts.field[1].valid);
    for (int32_t i = 0; i < 6; i++)
        assert_near(colour_at(&shot, 1000, 700 + i / 3, i % 3), 188, 8);
}
END_TEST

static const char *const REPEATABLE[] = {
    "scene=wheel mains-frequency=50 standard=ntsc", "shutter=0.2s luminance=15",
    "sensor=icx057ak mode=frame shutter=off",       "mode=af1 af-shift=0 standard=ntsc",
    "mode=draft shutter=0.1s luminance=30",         "sensor=icx252ak shutter=0.2s luminance=15",
    "mode=frame mechanical-shutter=true",
};

START_TEST(a_seek_gives_the_bytes_of_a_run)
{
    for (CcdtgOutput output = CCDTG_OUTPUT_PROCESSED; output <= CCDTG_OUTPUT_RAW; output++) {
        const CcdtgPixels pixels =
            output == CCDTG_OUTPUT_RAW ? CCDTG_PIXELS_RAW16 : CCDTG_PIXELS_I420;
        g_autoptr(CcdtgCamera) running = camera_of("%s", REPEATABLE[_i]);
        g_autoptr(CcdtgCamera) seeking = camera_of("%s", REPEATABLE[_i]);
        for (uint64_t frame = 0; frame < 7; frame++) {
            const Shot expected = shoot(running, output, CCDTG_AREA_AUTO, pixels);
            ck_assert(ccdtg_camera_seek(seeking, frame));
            const Shot found = shoot(seeking, output, CCDTG_AREA_AUTO, pixels);
            ck_assert_msg(same_pixels(&found, &expected), "frame %d of output %d", (int)frame,
                          output);
            ck_assert_int_eq(found.facts.field[0].exposure_start_ns,
                             expected.facts.field[0].exposure_start_ns);
        }
    }
}
END_TEST

START_TEST(bytes_do_not_depend_on_the_cpu_or_the_threads)
{
    const InstructionSet best = instruction_set_best();
    Shot expected[2];
    for (InstructionSet set = INSTRUCTIONS_PLAIN; set <= best; set++) {
        g_setenv("CCDTG_CPU", instruction_set_name(set), TRUE);
        const char *settings =
            keep(g_strdup_printf("%s n-threads=%d", REPEATABLE[_i], 1 + 2 * set));
        const Shot shots[2] = {first_raw("%s", settings), first_picture("%s", settings)};
        if (set == INSTRUCTIONS_PLAIN)
            memcpy(expected, shots, sizeof shots);
        ck_assert(same_pixels(&shots[0], &expected[0]) && same_pixels(&shots[1], &expected[1]));
    }
    g_unsetenv("CCDTG_CPU");
}
END_TEST

START_TEST(the_billionth_frame_is_on_time)
{
    g_autoptr(CcdtgCamera) camera = camera_of("standard=ntsc");
    ck_assert(ccdtg_camera_seek(camera, 1000000000));
    ck_assert_int_eq(ccdtg_camera_advance(camera)->time_ns, 33366666666666666);
    ck_assert(!ccdtg_camera_seek(camera, UINT64_MAX));
}
END_TEST

/* The wheel turns once a second, and this flicker repeats after 500 s. Both divide 10^9 frames. */
START_TEST(the_scene_and_the_flicker_keep_their_precision)
{
    Shot shots[3];
    const uint64_t frames[] = {7, 1000000007, 1000000008};
    for (size_t i = 0; i < G_N_ELEMENTS(frames); i++) {
        g_autoptr(CcdtgCamera) camera =
            camera_of("scene=wheel effects=none bit-depth=16 mains-frequency=47.301");
        ck_assert(ccdtg_camera_seek(camera, frames[i]));
        shots[i] = shoot_raw(camera);
    }
    double worst[2] = {0};
    /* Below the lamp, which has a period of its own. */
    for (int32_t y = 150; y < shots[0].image.height; y++) {
        for (int32_t x = 0; x < shots[0].image.width; x++) {
            for (int32_t i = 0; i < 2; i++)
                worst[i] =
                    fmax(worst[i], fabs(raw_at(&shots[1 + i], x, y) - raw_at(&shots[0], x, y)));
        }
    }
    ck_assert_double_eq(worst[0], 0);
    ck_assert_double_gt(worst[1], 1000);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, changes_arrive_after_the_documented_frames, DELAYS);
    tcase_add_test(tests, time_runs_on_through_changes_of_mode_and_sensor);
    tcase_add_test(tests, a_change_of_mode_spoils_one_field);
    tcase_add_test(tests, a_slow_shutter_reads_one_field_and_processed_holds_it);
    tcase_add_test(tests, one_field_of_a_slow_frame_shows_as_grey);
    ADD_TABLE_TEST(tests, a_seek_gives_the_bytes_of_a_run, REPEATABLE);
    ADD_LONG_LOOP_TEST(tests, bytes_do_not_depend_on_the_cpu_or_the_threads, 2,
                       G_N_ELEMENTS(REPEATABLE));
    tcase_add_test(tests, the_billionth_frame_is_on_time);
    tcase_add_test(tests, the_scene_and_the_flicker_keep_their_precision);
}
