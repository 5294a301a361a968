/* The automatic modes, and the statistics that they work from. */
#include "image/mosaic.h"
#include "tests/support/shots.h"

enum { SETTLING_FRAMES = 15, WATCHED_FRAMES = 15 };

static CcdtgFacts next_facts(CcdtgCamera *camera)
{
    const CcdtgRectangle size = ccdtg_camera_advance(camera)->format.total;
    CcdtgImage image;
    g_autofree void *memory =
        g_malloc(ccdtg_image_init(&image, CCDTG_PIXELS_RAW8, size.width, size.height, NULL));
    ccdtg_image_init(&image, CCDTG_PIXELS_RAW8, size.width, size.height, memory);
    CcdtgFacts facts;
    ck_assert(ccdtg_camera_read(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, &image, &facts, NULL));
    return facts;
}

static void run_frames(CcdtgCamera *camera, int32_t count)
{
    while (count-- > 0)
        ccdtg_camera_advance(camera);
}

static double extra_number(CcdtgCamera *camera, const char *name)
{
    g_autoptr(CcdtgExtraFacts) extra = ccdtg_camera_extra_facts(camera);
    return *ccdtg_extra_facts_numbers(extra, name, NULL);
}

/* Returns the settled frame's facts, once no later one has differed. */
static CcdtgFacts settle(CcdtgCamera *camera)
{
    run_frames(camera, SETTLING_FRAMES - 1);
    const CcdtgFacts settled = next_facts(camera);
    run_frames(camera, 1);
    for (int32_t i = 0; i < WATCHED_FRAMES; i++) {
        const CcdtgFacts facts = next_facts(camera);
        ck_assert_uint_eq(facts.field[0].exposure_ns, settled.field[0].exposure_ns);
        assert_near(facts.gain_db, settled.gain_db, 0);
        for (int32_t channel = 0; channel < CCDTG_MOST_CHANNELS; channel++)
            assert_near(facts.white_balance[channel], settled.white_balance[channel], 0);
    }
    return settled;
}

/* Of the picture's balanced samples, where white is 1. */
static double mean_level(const Shot *raw)
{
    const CcdtgFacts *facts = &raw->facts;
    return mean_millivolts(raw, facts->picture, 1, 1) / facts->millivolts_per_code /
           facts->nominal_white;
}

static const char *const STEPS[][3] = {
    {"sensor=icx057ak", "706", "44.125"},
    {"sensor=icx057ak", "44.125", "706"},
    {"mode=af1", "100", "1600"},
    {"sensor=icx038 mode=frame scene=chart", "300", "4800"},
    {"mode=draft scene=chart", "706", "44.125"},
    {"sensor=icx252ak mode=frame mechanical-shutter=true scene=chart", "30", "480"},
    {"preset=cctv", "60", "3.75"},
};

START_TEST(exposure_settles_after_a_step_of_four_stops)
{
    const char *fixed =
        keep(g_strconcat(STEPS[_i][0], " auto-exposure=true color-temperature=6500", NULL));
    g_autoptr(CcdtgCamera) camera = camera_of("%s luminance=%s", fixed, STEPS[_i][1]);
    run_frames(camera, SETTLING_FRAMES);
    const Shot before = shoot_raw(camera);
    configure(camera, "%s luminance=%s", fixed, STEPS[_i][2]);
    const CcdtgFacts settled = settle(camera);
    const Shot after = shoot_raw(camera);
    assert_near(log2(mean_level(&after) / mean_level(&before)), 0, 0.1);
    ck_assert(settled.field[0].valid);
    /* Gain only makes up for a line of the shutter, until that is as long as it can be. */
    ck_assert(settled.gain_db < 1.2 || settled.field[0].exposure_ns > 19e6);
}
END_TEST

START_TEST(a_grey_card_comes_out_middle_grey_plus_the_bias)
{
    const double bias_stops = _i - 1;
    g_autoptr(CcdtgCamera) camera =
        camera_of("scene=flat effects=none auto-exposure=true shutter=1/5 gain=20 exposure-bias=%g",
                  bias_stops);
    run_frames(camera, 2 * SETTLING_FRAMES);
    const Shot raw = shoot_raw(camera);
    assert_near(log2(mean_level(&raw) / 0.18), bias_stops, 0.1);
    ck_assert_double_lt(raw.facts.gain_db, 2);
}
END_TEST

static const struct {
    const char *settings;
    double mains_hz;
} LAMPS[] = {
    {"standard=pal mains-frequency=60", 60}, {"standard=ntsc mains-frequency=50", 50},
    {"standard=pal mains-frequency=50", 50}, {"mode=af1 mains-frequency=60 flicker-depth=50", 60},
    {"standard=pal mains-frequency=0", 0},
};

START_TEST(flicker_gets_a_whole_number_of_its_periods)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("auto-exposure=true luminance=130 %s", LAMPS[_i].settings);
    const CcdtgFacts settled = settle(camera);
    assert_near(extra_number(camera, "detected-mains-frequency"), LAMPS[_i].mains_hz, 0);
    const double periods = (double)settled.field[0].exposure_ns / 1e9 * 2 * LAMPS[_i].mains_hz;
    assert_near(periods, LAMPS[_i].mains_hz ? fmax(round(periods), 1) : 0, 0.01);
    const Shot shots[2] = {shoot_raw(camera), shoot_raw(camera)};
    assert_within_percent(mean_level(&shots[0]), mean_level(&shots[1]), 1);
}
END_TEST

START_TEST(motion_and_a_fading_light_are_not_flicker)
{
    g_autoptr(CcdtgCamera) camera = camera_of("auto-exposure=true scene=wheel");
    for (int32_t i = 0; i < 40; i++) {
        configure(camera, "auto-exposure=true scene=wheel luminance=%g", 706 * pow(0.93, i));
        ccdtg_camera_advance(camera);
        assert_near(extra_number(camera, "detected-mains-frequency"), 0, 0);
    }
}
END_TEST

static const char *const INCURABLE[] = {"mains-frequency=60 luminance=700",
                                        "mains-frequency=57 luminance=150"};

START_TEST(flicker_that_no_speed_cures_is_not_chased)
{
    g_autoptr(CcdtgCamera) camera = camera_of("auto-exposure=true %s", INCURABLE[_i]);
    settle(camera);
}
END_TEST

static const char *const BALANCED[] = {"sensor=icx057ak", "mode=draft",
                                       "sensor=icx056ak scene=chart auto-exposure=true",
                                       "sensor=icx252ak mode=draft illuminant=blackbody"};

START_TEST(white_balance_follows_the_light_from_tungsten_to_daylight)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("%s wb-mode=auto color-temperature=2800", BALANCED[_i]);
    run_frames(camera, 4);
    configure(camera, "%s wb-mode=auto color-temperature=6500", BALANCED[_i]);
    const CcdtgFacts settled = settle(camera);
    const Shot ideal = first_raw("%s color-temperature=6500", BALANCED[_i]);
    for (int32_t i = 0; i < CCDTG_MOST_CHANNELS; i++)
        assert_within_percent(settled.white_balance[i], ideal.facts.white_balance[i], 5);
}
END_TEST

/* A loop that knew the light would not be fooled. */
START_TEST(white_balance_takes_a_cream_wall_for_white)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("scene=flat flat-color=#D0C0A8 color-temperature=5000 wb-mode=auto effects=none");
    run_frames(camera, 4);
    const Shot shot = shoot(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_PICTURE, CCDTG_PIXELS_BGRX);
    assert_near(colour_at(&shot, 200, 200, 0), colour_at(&shot, 200, 200, 2), 2);
}
END_TEST

static const struct {
    const char *settings;
    double sharp_um, tolerance_um;
} LENSES[] = {
    {"focus-offset=120", 120, 10},
    {"scene=flat luminance=300 defocus=33 focus-offset=200", 33, 0},
    {"mode=af1 focus-offset=-333", -333, 5},
    {"preset=cctv auto-exposure=true focus-offset=480", 480, 10},
    {"luminance=20 gain=30 focus-offset=-90", -90, 15},
    {"scene=highlight shutter=1/50 gain=6 focus-offset=150", 150, 40},
};

START_TEST(focus_finds_the_lens_and_rests)
{
    g_autoptr(CcdtgCamera) camera = camera_of("auto-focus=true %s", LENSES[_i].settings);
    run_frames(camera, 20);
    const double found_um = extra_number(camera, "defocus");
    assert_near(found_um, LENSES[_i].sharp_um, LENSES[_i].tolerance_um);
    for (int32_t i = 0; i < WATCHED_FRAMES; i++) {
        ccdtg_camera_advance(camera);
        g_autoptr(CcdtgExtraFacts) extra = ccdtg_camera_extra_facts(camera);
        ck_assert_str_eq(ccdtg_extra_facts_text(extra, "focus-state"), "resting");
    }
    if (_i > 0)
        return;
    configure(camera, "auto-focus=true focus-offset=-200");
    run_frames(camera, 25);
    assert_near(extra_number(camera, "defocus"), -200, 10);
}
END_TEST

#define ALL_LOOPS                                                                                  \
    "auto-exposure=true auto-focus=true wb-mode=auto luminance=90 focus-offset=70 "                \
    "mains-frequency=60"

static void count_gains(void *count, const CcdtgControlReport *report)
{
    *(int *)count += g_str_equal(report->name, "gain") && report->outcome == CCDTG_CONTROL_APPLIED;
}

START_TEST(the_queue_reports_the_choices_and_gives_the_same_bytes)
{
    int gains = 0;
    g_autoptr(CcdtgSettings) settings = settings_of(ALL_LOOPS " n-threads=3");
    g_autoptr(CcdtgControls) controls = ccdtg_controls_new(
        settings, &(CcdtgControlListener){.user = &gains, .report = count_gains});
    CcdtgCamera *queued = ccdtg_controls_start(controls, NULL, NULL);
    g_autoptr(CcdtgCamera) bare = camera_of(ALL_LOOPS " n-threads=1");
    Shot expected = {0};
    for (int32_t i = 0; i < 12; i++) {
        expected = shoot(bare, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_PICTURE, CCDTG_PIXELS_BGRX);
        ccdtg_controls_advance(controls);
    }
    Shot shot = expected;
    shot.image.planes[0] = keep(g_malloc(shot.bytes));
    ck_assert(ccdtg_camera_read(queued, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_PICTURE, &shot.image,
                                NULL, NULL));
    ck_assert(same_pixels(&shot, &expected));
    ck_assert_int_gt(gains, 0);
    CcdtgPlan plan;
    ccdtg_controls_plan(controls, &plan);
    ck_assert_uint_eq(plan.exposure_ns, expected.facts.field[0].exposure_ns);
    g_autoptr(CcdtgSettings) requested = ccdtg_controls_get_requested(controls);
    ck_assert_str_eq(keep(ccdtg_settings_get(requested, "shutter")), "1/250");
}
END_TEST

/* Frame 0 is judged, its answer is written during frame 1, and the chips' delay follows. */
START_TEST(a_choice_shows_as_late_as_any_other_change)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("auto-exposure=true luminance=200 %s", _i ? "mode=af1" : "");
    const uint64_t first_ns = next_facts(camera).field[0].exposure_ns;
    int32_t frame = 1;
    while (frame < 9 && next_facts(camera).field[0].exposure_ns == first_ns)
        frame++;
    ck_assert_int_eq(frame, _i ? 3 : 2);
}
END_TEST

START_TEST(what_follows_a_seek_does_not_depend_on_what_came_before)
{
    Shot shots[2];
    for (int32_t i = 0; i < 2; i++) {
        g_autoptr(CcdtgCamera) camera = camera_of(ALL_LOOPS);
        run_frames(camera, 7 * i);
        ccdtg_camera_seek(camera, 1000);
        assert_near((double)next_facts(camera).field[0].exposure_ns, 4e6, 1000);
        run_frames(camera, 5);
        shots[i] = shoot(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_PICTURE, CCDTG_PIXELS_BGRX);
    }
    ck_assert(same_pixels(&shots[0], &shots[1]));
}
END_TEST

START_TEST(switching_a_loop_off_returns_to_the_setting)
{
    g_autoptr(CcdtgCamera) camera = camera_of("auto-exposure=true luminance=20 gain=2");
    run_frames(camera, 6);
    ck_assert_double_gt(next_facts(camera).gain_db, 10);
    configure(camera, "luminance=20 gain=2");
    run_frames(camera, 1);
    const CcdtgFacts facts = next_facts(camera);
    assert_near(facts.gain_db, 2, 0);
    assert_near((double)facts.field[0].exposure_ns, 4e6, 1000);
}
END_TEST

START_TEST(the_statistics_are_those_of_the_raw_samples)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("mode=draft statistics=true disable-effects=dark-current+read-noise");
    const Shot raw = shoot(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_PICTURE, CCDTG_PIXELS_RAW16);
    const CcdtgFacts *facts = &raw.facts;
    g_autoptr(CcdtgExtraFacts) extra = ccdtg_camera_extra_facts(camera);
    const Mosaic mosaic = mosaic_of(facts);
    double sums[3] = {0};
    double counts[3] = {0};
    double histogram[64] = {0};
    for (int32_t i = 0; i < facts->width * facts->height; i++) {
        const int32_t x = i % facts->width;
        const int32_t y = i / facts->width;
        const double level = raw_at(&raw, x, y) - facts->black_level;
        histogram[(int32_t)CLAMP(level * 64 / (facts->white_level - facts->black_level), 0, 63)]++;
        /* The zone in column 5 of row 3, of 16 by 12. */
        const bool is_inside = x / 128 == 5 && y >= 64 && y < 84;
        sums[mosaic_at(&mosaic, x, y)] += is_inside * level;
        counts[mosaic_at(&mosaic, x, y)] += is_inside;
    }
    size_t count = 0;
    const double *means = ccdtg_extra_facts_numbers(extra, "zone-means", &count);
    ck_assert_uint_eq(count, 768);
    for (int32_t i = 0; i < 3; i++)
        assert_near(means[4 * (3 * 16 + 5) + i], sums[i] / counts[i], 1e-6);
    const double *bins = ccdtg_extra_facts_numbers(extra, "histogram", NULL);
    for (int32_t i = 0; i < 64; i++)
        assert_near(bins[i], histogram[i], 0);
}
END_TEST

static double sharpness_of(const char *settings)
{
    g_autoptr(CcdtgCamera) camera = camera_of("statistics=true %s", settings);
    ccdtg_camera_advance(camera);
    return extra_number(camera, "sharpness");
}

START_TEST(sharpness_follows_the_focus_and_neither_the_light_nor_the_noise)
{
    const double sharp = sharpness_of("");
    ck_assert_double_lt(sharpness_of("defocus=150"), sharp / 2);
    assert_within_percent(sharpness_of("luminance=200"), sharp, 3);
    assert_within_percent(sharpness_of("luminance=22 gain=30"), sharp, 8);
    ck_assert_double_lt(sharpness_of("scene=flat luminance=22 gain=24"), sharp / 100);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, exposure_settles_after_a_step_of_four_stops, 3, G_N_ELEMENTS(STEPS));
    tcase_add_loop_test(tests, a_grey_card_comes_out_middle_grey_plus_the_bias, 0, 3);
    ADD_TABLE_TEST(tests, flicker_gets_a_whole_number_of_its_periods, LAMPS);
    tcase_add_test(tests, motion_and_a_fading_light_are_not_flicker);
    ADD_TABLE_TEST(tests, flicker_that_no_speed_cures_is_not_chased, INCURABLE);
    ADD_LONG_LOOP_TEST(tests, white_balance_follows_the_light_from_tungsten_to_daylight, 1,
                       G_N_ELEMENTS(BALANCED));
    tcase_add_test(tests, white_balance_takes_a_cream_wall_for_white);
    ADD_LONG_LOOP_TEST(tests, focus_finds_the_lens_and_rests, 2, G_N_ELEMENTS(LENSES));
    tcase_add_test(tests, the_queue_reports_the_choices_and_gives_the_same_bytes);
    tcase_add_loop_test(tests, a_choice_shows_as_late_as_any_other_change, 0, 2);
    tcase_add_test(tests, what_follows_a_seek_does_not_depend_on_what_came_before);
    tcase_add_test(tests, switching_a_loop_off_returns_to_the_setting);
    tcase_add_test(tests, the_statistics_are_those_of_the_raw_samples);
    tcase_add_test(tests, sharpness_follows_the_focus_and_neither_the_light_nor_the_noise);
}
