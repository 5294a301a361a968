/* Each effect's cause and size, against physics and the figures in docs/sensor-model.md. */
#include "tests/support/shots.h"

static const char *const EFFECTS[] = {"shot-noise", "read-noise",   "prnu",
                                      "shading",    "dark-current", "defects",
                                      "smear",      "blooming",     "lag"};

START_TEST(each_effect_works_alone_and_can_be_taken_away)
{
    const char *common =
        "scene=wheel shutter=1/10000 luminance=7060 bit-depth=16 sensor-temperature=60";
    const Shot none = first_raw("%s effects=none", common);
    const Shot alone = first_raw("%s effects=%s", common, EFFECTS[_i]);
    const Shot all = first_raw("%s", common);
    const Shot without = first_raw("%s disable-effects=%s", common, EFFECTS[_i]);
    const Shot cancelled =
        first_raw("%s effects=%s disable-effects=%s", common, EFFECTS[_i], EFFECTS[_i]);
    ck_assert(!same_pixels(&alone, &none) && !same_pixels(&all, &without) &&
              same_pixels(&cancelled, &none));
}
END_TEST

START_TEST(dark_current_doubles_every_8_degrees_and_shows_in_ob)
{
    const char *common = "scene=dark effects=dark-current dark-shading=0 bit-depth=16 gain=20";
    const Shot warm = first_raw("%s shutter=1s sensor-temperature=52", common);
    const Shot hot = first_raw("%s shutter=1s sensor-temperature=60", common);
    /* Two photosites for a second, and a packet for 299 lines, at 1400 electrons a second. */
    const double expected = (2 + 299 * 64e-6) * 1400 * 0.012;
    assert_within_percent(mean_millivolts(&hot, hot.facts.picture, 1, 2), expected, 0.5);
    assert_within_percent(mean_millivolts(&hot, hot.facts.ob_columns, 1, 2), expected, 1);
    assert_within_percent(mean_millivolts(&warm, warm.facts.picture, 1, 2), expected / 2, 0.5);
    CcdtgRectangle unread = hot.facts.picture;
    unread.y++;
    assert_within_percent(mean_millivolts(&hot, unread, 1, 2), 299 * 64e-6 * 1400 * 0.012, 1);
}
END_TEST

START_TEST(prnu_is_one_percent)
{
    const Shot shot = first_raw("mode=frame scene=flat effects=prnu bit-depth=16");
    const CcdtgRectangle greens = {101, 100, 600, 600};
    const double mean = mean_millivolts(&shot, greens, 2, 2);
    double variance = 0;
    for (int32_t i = 0; i < 300 * 300; i++)
        variance +=
            pow(millivolts_at(&shot, 101 + i % 300 * 2, 100 + i / 300 * 2) - mean, 2) / (300 * 300);
    assert_within_percent(sqrt(variance) / mean, 0.01, 2);
}
END_TEST

START_TEST(the_listed_defects_are_the_ones_that_show)
{
    const char *common = "mode=frame scene=flat seed=7 sensor-temperature=40 bit-depth=16";
    g_autoptr(CcdtgSettings) settings = settings_of("%s", common);
    g_autoptr(GArray) defects = ccdtg_defects(settings, NULL);
    const Shot clean = first_raw("%s effects=none", common);
    const Shot shot = first_raw("%s effects=defects", common);
    ck_assert_uint_eq(defects->len, 65); /* 20 in a million of 2088 by 1550 */

    guint found = 0;
    for (int32_t i = 0; i < 2140 * 1560; i++) {
        const double change =
            raw_at(&shot, i % 2140, i / 2140) - raw_at(&clean, i % 2140, i / 2140);
        if (change == 0)
            continue;
        const CcdtgDefect *defect =
            &g_array_index(defects, CcdtgDefect, MIN(found, defects->len - 1));
        ck_assert(defect->x == i % 2140 && defect->y == i / 2140 && defect->hot == (change > 0));
        ck_assert(defect->hot || millivolts_at(&shot, defect->x, defect->y) == 0);
        found++;
    }
    ck_assert_uint_eq(found, defects->len);
}
END_TEST

START_TEST(blooming_starts_at_a_thousand_times_the_standard_light)
{
    /* With the shutter off, white gives 200 mV at 141 cd/m2. The lamp is 80 whites, and yellow
     * has 1.3 times the mean response. */
    const double onset = 1000 * 141.2 / 80 / 1.3;
    const CcdtgRectangle above = {250, 100, 12, 8};
    const Shot below = first_raw("scene=highlight effects=blooming luminance=%g", 0.95 * onset);
    const Shot beyond =
        first_raw("scene=highlight effects=blooming luminance=%g shutter=1/10000", 3 * onset);
    const Shot none = first_raw("scene=highlight effects=none luminance=%g", 0.95 * onset);
    ck_assert(same_pixels(&below, &none));
    ck_assert_double_gt(mean_millivolts(&beyond, above, 1, 1), 500);
    ck_assert_double_lt(mean_millivolts(&beyond, (CcdtgRectangle){200, 100, 12, 8}, 1, 1), 1);
}
END_TEST

START_TEST(a_strobe_lags_once_and_through_sub)
{
    g_autoptr(CcdtgCamera) camera = camera_of("scene=flat effects=lag luminance=0 bit-depth=16");
    /* Within the exposure of frame 0's second field, and as much light as 706 cd/m2 gives in 4 ms.
     */
    ccdtg_camera_flash(camera, 19000000, 706 * 0.004);
    const Shot lit = shoot_raw(camera);
    const Shot next = shoot_raw(camera);
    CcdtgRectangle odd = centre_of(&lit);
    odd.y++;
    assert_near(mean_millivolts(&lit, centre_of(&lit), 1, 2), 0, 0.001);
    assert_within_percent(mean_millivolts(&lit, odd, 1, 2), 199.5, 0.1);
    assert_within_percent(mean_millivolts(&next, centre_of(&lit), 1, 2), 0.5, 2);
    assert_near(mean_millivolts(&next, odd, 1, 2), 0, 0.001);
}
END_TEST

static const struct {
    const char *settings;
    double least_percent, most_percent;
} FLICKERS[] = {
    {"standard=ntsc mains-frequency=50 shutter=1/1000", 150, 200},
    {"standard=ntsc mains-frequency=50 shutter=1/100", 0, 0.5},
    {"standard=pal mains-frequency=60 shutter=1/1000", 150, 200},
    {"standard=pal mains-frequency=60 shutter=1/120", 0, 0.5},
    {"standard=pal mains-frequency=50 shutter=1/1000", 0, 0.01},
};

START_TEST(mains_flicker_beats_against_the_fields)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("scene=flat effects=none bit-depth=16 %s", FLICKERS[_i].settings);
    double least = INFINITY;
    double most = 0;
    for (int32_t frame = 0; frame < 15; frame++) {
        const Shot shot = shoot_raw(camera);
        const double level = mean_millivolts(&shot, centre_of(&shot), 1, 2);
        least = fmin(least, level);
        most = fmax(most, level);

        /* 1 + cos 4 pi f t, integrated over the exposure that the facts give. */
        const double omega = 4 * G_PI * (strstr(FLICKERS[_i].settings, "=60") ? 60 : 50);
        const double start = (double)shot.facts.field[0].exposure_start_ns / 1e9;
        const double seconds = (double)shot.facts.field[0].exposure_ns / 1e9;
        assert_near(level,
                    200 / 0.004 *
                        (seconds + (sin(omega * (start + seconds)) - sin(omega * start)) / omega),
                    0.05);
    }
    const double percent = (most - least) / ((most + least) / 2) * 100;
    ck_assert(percent >= FLICKERS[_i].least_percent && percent <= FLICKERS[_i].most_percent);
}
END_TEST

typedef struct {
    double centre, variance;
} Profile;

/* Of what stands out from the left end of a line, in pairs of columns. */
static Profile profile_of(const Shot *shot, int32_t y)
{
    double sums[3] = {0};
    for (int32_t x = 21; x < 160; x += 2) {
        const double excess = mean_millivolts(shot, (CcdtgRectangle){x, y, 2, 1}, 1, 1) -
                              mean_millivolts(shot, (CcdtgRectangle){9, y, 2, 1}, 1, 1);
        for (int32_t i = 0; i < 3; i++)
            sums[i] += excess * pow(x, i);
    }
    return (Profile){sums[1] / sums[0], sums[2] / sums[0] - pow(sums[1] / sums[0], 2)};
}

/* The wheel scene's lamp moves 1600 units a second, and a pixel is 3.236 of them. */
static const double LAMP_PX_PER_S = 1600 / (1200.0 / 576 * 73 / 47);

START_TEST(a_moving_lamp_blurs_by_speed_times_exposure_and_combs)
{
    const Shot sharp =
        first_raw("scene=wheel effects=none bit-depth=16 shutter=1/10000 luminance=700");
    const Shot blurred =
        first_raw("scene=wheel effects=none bit-depth=16 shutter=0.04s luminance=1.8");
    assert_within_percent(
        sqrt(12 * (profile_of(&blurred, 92).variance - profile_of(&sharp, 92).variance)),
        LAMP_PX_PER_S * 0.04, 3);
    assert_near(profile_of(&sharp, 93).centre - profile_of(&sharp, 92).centre, LAMP_PX_PER_S * 0.02,
                0.3);
}
END_TEST

START_TEST(a_moving_lamps_smear_slants)
{
    /* Packets pass the lamp 64 us apart, for every two lines of the frame. */
    const Shot shot =
        first_raw("scene=wheel effects=smear bit-depth=16 shutter=1/10000 luminance=7000");
    assert_within_percent(profile_of(&shot, 580).centre - profile_of(&shot, 140).centre,
                          LAMP_PX_PER_S * 220 * 64e-6, 3);
}
END_TEST

/* The variance of the slanted square's left edge, in square pixels. */
static double edge_spread(const char *lens)
{
    g_autoptr(CcdtgCamera) camera = camera_of("mode=frame scene=edge shutter=1/2000 %s", lens);
    const Shot shot =
        shoot(camera, CCDTG_OUTPUT_TRUTH_LINEAR, CCDTG_AREA_PICTURE, CCDTG_PIXELS_RGBA64);
    double sums[3] = {0};
    for (int32_t x = -60; x < 60; x++) {
        const double slope = colour_at(&shot, 575 + x, 768, 1) - colour_at(&shot, 576 + x, 768, 1);
        for (int32_t i = 0; i < 3; i++)
            sums[i] += slope * pow(x, i);
    }
    return sums[2] / sums[0] - pow(sums[1] / sums[0], 2);
}

START_TEST(the_lens_blurs_by_diffraction_and_defocus)
{
    const double sharp = edge_spread("f-number=1 luminance=1000");
    assert_within_percent(sqrt(edge_spread("f-number=32 luminance=1e6") - sharp),
                          0.42 * 0.55 * 32 / 3.45, 3);
    assert_within_percent(sqrt(edge_spread("f-number=2 luminance=4000 defocus=-200") - sharp),
                          200 / 2.0 / 4 / 3.45, 3);
}
END_TEST

static const double DEFOCUSES_UM[] = {100, 180, 500};

/* Down through the square's top edge: 448 pixels from the centre, and turned by 5 degrees. */
START_TEST(a_blurred_edge_is_the_error_function)
{
    g_autoptr(CcdtgCamera) camera = camera_of(
        "mode=frame scene=edge shutter=1/2000 f-number=1 luminance=1000 n-threads=5 defocus=%g",
        DEFOCUSES_UM[_i]);
    const Shot shot =
        shoot(camera, CCDTG_OUTPUT_TRUTH_LINEAR, CCDTG_AREA_EFFECTIVE, CCDTG_PIXELS_RGBA64);
    const double outside = colour_at(&shot, 1044, 0, 1);
    const double inside = colour_at(&shot, 1044, 775, 1);
    const double sigma_px = DEFOCUSES_UM[_i] / 4 / 3.45;
    for (int32_t y = 0; y < 775; y++) {
        const double depth_px = 448 - (775 - (y + 0.5)) * cos(5 * G_PI / 180);
        const double level = (colour_at(&shot, 1043, y, 1) + colour_at(&shot, 1044, y, 1)) / 2;
        assert_near((level - inside) / (outside - inside), erfc(depth_px / sigma_px / G_SQRT2) / 2,
                    0.002);
    }
}
END_TEST

static double false_colour(const char *settings)
{
    const Shot shot = first_picture("scene=zone-plate effects=none %s", settings);
    double worst = 0;
    for (int32_t x = 0; x < shot.image.width; x++)
        worst = fmax(worst, fabs(colour_at(&shot, x, 288, 0) - colour_at(&shot, x, 288, 2)));
    return worst;
}

START_TEST(fine_grey_detail_aliases_into_colour)
{
    ck_assert_double_gt(false_colour(""), 100);
    ck_assert_double_lt(false_colour("defocus=400"), 20);
    ck_assert_double_eq(false_colour("output=truth"), 0);
}
END_TEST

static const double STILL_EXPOSURES_S[] = {0.0005, 0.004, 0.039, 0.1, 1};

START_TEST(the_mechanical_shutter_gives_one_exposure_and_no_smear)
{
    const double wanted_s = STILL_EXPOSURES_S[_i];
    const char *settings =
        keep(g_strdup_printf("mode=frame mechanical-shutter=true scene=highlight bit-depth=16 "
                             "shutter=%gs luminance=%g",
                             wanted_s, 706 * 0.004 / wanted_s));
    g_autoptr(CcdtgCamera) camera = camera_of("%s effects=smear+blooming", settings);
    const Shot shot = shoot_raw(camera);
    const Shot none = first_raw("%s effects=none", settings);
    ck_assert(same_pixels(&shot, &none));
    ck_assert_int_eq(shot.facts.field[0].exposure_start_ns, shot.facts.field[1].exposure_start_ns);
    ck_assert_uint_eq(shot.facts.field[0].exposure_ns, shot.facts.field[1].exposure_ns);
    /* SUB cannot fire from the last whole line of one period to the readout line of the next. */
    assert_near((double)shot.facts.field[0].exposure_ns / 1e9, wanted_s,
                (1568 + 2 * 2288) / 18e6 / 2);
    assert_within_percent(millivolts_at(&shot, 101, 100),
                          0.02 * 150 * (double)shot.facts.field[0].exposure_ns / 1e9 / wanted_s,
                          0.5);
    /* Draft periods of 40 ms hold the exposure, and each field takes 120 ms. */
    assert_near((double)ccdtg_camera_next_time_ns(camera) / 1e9,
                0.04 * ceil((wanted_s + 2e-4) / 0.04) + 0.24, 1e-9);
}
END_TEST

START_TEST(steps_are_one_stop_apart_and_flat_takes_a_colour)
{
    const Shot steps = first_raw("scene=steps effects=none bit-depth=16");
    for (int32_t i = 0; i < 12; i++)
        assert_near(
            mean_millivolts(&steps, (CcdtgRectangle){7 + 500 * i / 12 + 16, 100, 8, 4}, 1, 1),
            i < 11 ? 200 / pow(2, i) : 0, 200 / pow(2, i) * 0.002 + 0.01);
    const Shot flat = first_picture("scene=flat effects=none flat-color=0x4080C0");
    for (int32_t i = 0; i < 3; i++)
        assert_near(colour_at(&flat, 200, 200, i), 0x40 * (i + 1), 1);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, each_effect_works_alone_and_can_be_taken_away, EFFECTS);
    tcase_add_test(tests, dark_current_doubles_every_8_degrees_and_shows_in_ob);
    tcase_add_test(tests, prnu_is_one_percent);
    tcase_add_test(tests, the_listed_defects_are_the_ones_that_show);
    tcase_add_test(tests, blooming_starts_at_a_thousand_times_the_standard_light);
    tcase_add_test(tests, a_strobe_lags_once_and_through_sub);
    ADD_TABLE_TEST(tests, mains_flicker_beats_against_the_fields, FLICKERS);
    tcase_add_test(tests, a_moving_lamp_blurs_by_speed_times_exposure_and_combs);
    tcase_add_test(tests, a_moving_lamps_smear_slants);
    tcase_add_test(tests, the_lens_blurs_by_diffraction_and_defocus);
    ADD_TABLE_TEST(tests, a_blurred_edge_is_the_error_function, DEFOCUSES_UM);
    tcase_add_test(tests, fine_grey_detail_aliases_into_colour);
    ADD_TABLE_TEST(tests, the_mechanical_shutter_gives_one_exposure_and_no_smear,
                   STILL_EXPOSURES_S);
    tcase_add_test(tests, steps_are_one_stop_apart_and_flat_takes_a_colour);
}
