/* Levels, colours and smear in raw frames, against the data sheets. */
#include "tests/support/shots.h"

static const struct {
    const char *settings;
    double millivolts;
    int32_t x_offset, step;
} SENSITIVITIES[] = {
    {"sensor=icx057ak f-number=5.6", 76, 0, 1},
    {"sensor=icx252aq f-number=5.6", 270 * 30 / 250.0, 1, 2},
    {"sensor=icx252ak f-number=5.6", 320 * 30 / 250.0, 0, 1},
    {"sensor=icx055ak f-number=5.6", 76 * 9.8 * 6.3 / (7.3 * 4.7), 0, 1},
    {"sensor=icx054ak f-number=5.6", 76 * 9.6 * 7.5 / (7.3 * 4.7), 0, 1},
    {"sensor=icx027cka f-number=5.6", 76 * 12.7 * 8.3 / (7.3 * 4.7), 0, 1},
    {"sensor=icx026cka f-number=5.6", 76 * 12.7 * 9.8 / (7.3 * 4.7), 0, 1},
    {"sensor=icx039 f-number=5.6", 2 * 76 * 8.6 * 8.3 / (7.3 * 4.7), 0, 1},
    {"sensor=icx059 f-number=5.6", 2 * 76 * 6.5 * 6.25 / (7.3 * 4.7), 0, 1},
    {"sensor=icx038 f-number=5.6", 2 * 76 * 8.4 * 9.8 / (7.3 * 4.7), 0, 1},
    {"sensor=icx058 f-number=5.6", 2 * 76 * 6.35 * 7.4 / (7.3 * 4.7), 0, 1},
    {"sensor=icx057ak", 200, 0, 1},
    {"sensor=icx056ak", 200, 0, 1},
    {"sensor=icx057ak mode=frame", 100, 0, 1},
    {"sensor=icx252aq", 150, 1, 2},
    {"sensor=icx252ak mode=draft", 300, 0, 1},
    {"sensor=icx057ak gain=6.02 bit-depth=10", 200, 0, 1},
};

START_TEST(white_gives_the_quoted_output_at_1_250)
{
    const Shot shot = first_raw("scene=flat effects=none %s", SENSITIVITIES[_i].settings);
    CcdtgRectangle area = centre_of(&shot);
    area.x += SENSITIVITIES[_i].x_offset;
    assert_within_percent(
        mean_millivolts(&shot, area, SENSITIVITIES[_i].step, SENSITIVITIES[_i].step),
        SENSITIVITIES[_i].millivolts, 2);
}
END_TEST

static const double EXPOSURES_S[] = {1e-4, 2.5e-4, 1e-3, 4e-3, 0.01, 0.02, 0.04, 0.25, 1, 2};

START_TEST(signal_is_luminance_times_exposure)
{
    for (int32_t millivolts = 100; millivolts <= 500; millivolts += 200) {
        const double luminance = 706 * (millivolts / 380.0) * 0.02 / EXPOSURES_S[_i];
        const Shot shot = first_raw("scene=flat effects=none f-number=5.6 shutter=%gs luminance=%g",
                                    EXPOSURES_S[_i], luminance);
        ck_assert(shot.facts.field[0].valid);
        const double exposure_s = (double)shot.facts.field[0].exposure_ns / 1e9;
        assert_within_percent(exposure_s, EXPOSURES_S[_i], 11);
        assert_within_percent(mean_millivolts(&shot, centre_of(&shot), 1, 2) /
                                  (luminance * exposure_s),
                              380 / (706 * 0.02), 0.5);
    }
}
END_TEST

/* How often each primary is in G+Cy, Mg+Ye, Mg+Cy and G+Ye. */
static const struct {
    const char *filter;
    double sums[4];
} PRIMARIES[] = {{"red", {0, 2, 1, 1}}, {"green", {2, 1, 1, 2}}, {"blue", {1, 1, 2, 0}}};

START_TEST(mixed_sums_fall_as_the_data_sheet_has_them)
{
    /* The first of each line's two sums. The even field's lines are A1 and A2; the odd field's
     * come in the other order. */
    static const int32_t FIRST_SUM[4] = {0, 2, 2, 0};
    const Shot shot = first_raw("scene=flat effects=none light-filter=%s", PRIMARIES[_i].filter);
    const CcdtgRectangle at = centre_of(&shot);
    const double *sums = PRIMARIES[_i].sums;
    const double unit = (millivolts_at(&shot, at.x, at.y) + millivolts_at(&shot, at.x + 1, at.y)) /
                        (sums[0] + sums[1]);
    ck_assert_double_gt(unit, 20);
    for (int32_t i = 0; i < 8; i++)
        assert_near(millivolts_at(&shot, at.x + i % 2, at.y + i / 2),
                    unit * sums[FIRST_SUM[i / 2] + i % 2], 0.4);
    /* Column 7 and line 14 are the first effective ones. */
    ck_assert_str_eq(shot.facts.cfa, "G+Ye Mg+Cy/Mg+Ye G+Cy/Mg+Ye G+Cy/G+Ye Mg+Cy");
}
END_TEST

START_TEST(field_mixing_leaves_two_lines_half_lit)
{
    const Shot shot = first_raw("scene=flat effects=none");
    static const double SHARES[][2] = {{12, 0},    {13, 0.4}, {14, 1}, {594, 1},
                                       {595, 0.6}, {596, 0},  {597, 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(SHARES); i++)
        assert_near(
            mean_millivolts(&shot, (CcdtgRectangle){7, (int32_t)SHARES[i][0], 500, 1}, 1, 1) / 200,
            SHARES[i][1], SHARES[i][1] == 0 || SHARES[i][1] == 1 ? 0.005 : 0.02);
    ck_assert_double_eq(mean_millivolts(&shot, (CcdtgRectangle){0, 0, 7, 598}, 1, 1), 0);
    ck_assert_double_eq(mean_millivolts(&shot, (CcdtgRectangle){507, 0, 31, 598}, 1, 1), 0);
}
END_TEST

static const char *const BAYER_SETTINGS[] = {"mode=frame",
                                             "mode=draft",
                                             "mode=af1",
                                             "mode=af1 af-shift=7",
                                             "mode=af2 standard=ntsc af-shift=200",
                                             "mode=frame-a",
                                             "mode=frame-b"};

START_TEST(cfa_names_the_true_colours)
{
    for (CcdtgArea area = CCDTG_AREA_PICTURE; area <= CCDTG_AREA_TOTAL; area++) {
        g_autoptr(CcdtgCamera) camera =
            camera_of("scene=flat effects=none light-filter=green %s", BAYER_SETTINGS[_i]);
        const Shot shot = shoot(camera, CCDTG_OUTPUT_RAW, area, CCDTG_PIXELS_RAW16);
        g_auto(GStrv) names = g_strsplit_set(shot.facts.cfa, " /", -1);
        for (guint i = 0; i < 4; i++)
            ck_assert_int_eq(millivolts_at(&shot, 100 + (int32_t)i % 2, 20 + (int32_t)i / 2) > 100,
                             strcmp(names[i % g_strv_length(names)], "G") == 0);
    }
}
END_TEST

START_TEST(af_lines_are_draft_lines)
{
    const char *common = "effects=none scene=zone-plate shutter=1/1000 bit-depth=16";
    const Shot draft = first_raw("mode=draft %s", common);
    const Shot band = first_raw("mode=af1 af-shift=41 %s", common);
    const double ratio =
        (double)band.facts.field[0].exposure_ns / (double)draft.facts.field[0].exposure_ns;
    ck_assert_int_eq(band.image.height, 132);
    for (int32_t y = 0; y < 132; y++)
        assert_near(millivolts_at(&band, 700, y), ratio * millivolts_at(&draft, 700, y + 41 + 3),
                    0.02);
}
END_TEST

START_TEST(a_short_af_sweep_leaves_charge_behind)
{
    /* 260 lines, less 131 that are read and 138 that are swept, leaves none at a shift of 30. At
     * NTSC's shift 0 it leaves 260 - 109 - 138 = 13. */
    const char *common = "effects=none scene=flat mode=af1 standard=ntsc shutter=1/1000";
    const Shot leftover = first_raw("af-shift=0 %s", common);
    const Shot clean = first_raw("af-shift=30 %s", common);
    const double level = mean_millivolts(&clean, (CcdtgRectangle){100, 0, 64, 2}, 1, 1);
    assert_within_percent(mean_millivolts(&leftover, (CcdtgRectangle){100, 0, 64, 2}, 1, 1),
                          2 * level, 1);
    assert_within_percent(mean_millivolts(&leftover, (CcdtgRectangle){100, 20, 64, 2}, 1, 1), level,
                          1);
}
END_TEST

static double stripe(const Shot *shot, int32_t y, int32_t lines)
{
    const int32_t x = shot->facts.effective.x + shot->facts.effective.width / 2 - 2;
    return mean_millivolts(shot, (CcdtgRectangle){x, y, 4, lines}, 1, 1) -
           mean_millivolts(shot, (CcdtgRectangle){x / 2, y, 4, lines}, 1, 1);
}

START_TEST(a_highlight_stripes_its_whole_column_whatever_the_shutter)
{
    static const char *const SHUTTERS[] = {"1/10000", "1/250", "off"};
    /* A lamp of 80 whites and 58 rows, each pair passed in 64 us; white gives 200 mV in 4 ms. */
    const double expected = 7.5e-4 * 80 * (200 / 4e-3) * (120.0 * 576 / 1200 / 2) * 64e-6;
    for (size_t i = 0; i < G_N_ELEMENTS(SHUTTERS); i++) {
        const Shot shot =
            first_raw("scene=highlight effects=smear bit-depth=16 shutter=%s", SHUTTERS[i]);
        assert_within_percent(stripe(&shot, 0, 12), expected, 1);
        assert_within_percent(stripe(&shot, 100, 8), expected, 1);
        assert_within_percent(stripe(&shot, 500, 8), expected, 1);
        ck_assert_double_eq(mean_millivolts(&shot, shot.facts.ob_columns, 1, 1), 0);
    }
}
END_TEST

START_TEST(in_frame_mode_the_stripe_lies_below_the_highlight)
{
    const Shot shot = first_raw("mode=frame scene=highlight effects=smear bit-depth=16");
    ck_assert_double_gt(stripe(&shot, 1200, 8), 10);
    assert_within_percent(stripe(&shot, 300, 8) / stripe(&shot, 1200, 8), 58.0 / 2288, 3);
}
END_TEST

START_TEST(saturation_clips_at_the_white_level)
{
    const Shot shot = first_raw("scene=flat effects=shot-noise luminance=1e7");
    assert_near(mean_millivolts(&shot, centre_of(&shot), 1, 1), 700, 0.1);
    ck_assert_double_eq(raw_at(&shot, 100, 100), shot.facts.white_level);
    ck_assert_int_eq(first_raw("gain=12").facts.white_level, 4095);
}
END_TEST

START_TEST(white_stays_above_black_however_low_the_saturation)
{
    for (int32_t bits = 8; bits <= 16; bits++) {
        g_autoptr(CcdtgSettings) settings = settings_of("saturation=1 bit-depth=%d", bits);
        for (CcdtgPixels pixels = CCDTG_PIXELS_RAW16; pixels <= CCDTG_PIXELS_RAW8; pixels++) {
            CcdtgFacts facts;
            ck_assert(ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, pixels,
                                           &facts, NULL));
            /* 1 mV to the nearest step, and one step at least. The ADC spans 819.2 mV. */
            const double step_mv = 819.2 / (pixels == CCDTG_PIXELS_RAW8 ? 256 : 1 << bits);
            ck_assert_uint_gt(facts.white_level, facts.black_level);
            assert_near((facts.white_level - facts.black_level) * facts.millivolts_per_code,
                        fmax(1, step_mv), 0.51 * step_mv);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, white_stays_above_black_however_low_the_saturation);
    ADD_TABLE_TEST(tests, white_gives_the_quoted_output_at_1_250, SENSITIVITIES);
    ADD_TABLE_TEST(tests, signal_is_luminance_times_exposure, EXPOSURES_S);
    ADD_TABLE_TEST(tests, mixed_sums_fall_as_the_data_sheet_has_them, PRIMARIES);
    tcase_add_test(tests, field_mixing_leaves_two_lines_half_lit);
    ADD_TABLE_TEST(tests, cfa_names_the_true_colours, BAYER_SETTINGS);
    tcase_add_test(tests, af_lines_are_draft_lines);
    tcase_add_test(tests, a_short_af_sweep_leaves_charge_behind);
    tcase_add_test(tests, a_highlight_stripes_its_whole_column_whatever_the_shutter);
    tcase_add_test(tests, in_frame_mode_the_stripe_lies_below_the_highlight);
    tcase_add_test(tests, saturation_clips_at_the_white_level);
}
