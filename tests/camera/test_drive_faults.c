/* What each fault of the drive, and a wrong VSUB, does to the picture. */
#include "tests/support/recording.h"

#define PLAIN "scene=chart effects=none"

static double mean_mv(const Shot *shot)
{
    return mean_millivolts(shot, shot->facts.picture, 1, 1);
}

/* The signal, as a share of that with no fault. The default exposure is a fifth of a field. */
static const struct {
    const char *faults;
    double share;
} LEVELS[] = {
    {"lost-xsg1+lost-xsg2", 0},
    {"stuck-xsub", 0},
    {"stuck-v1", 0},
    {"reversed-v", 0},
    {"no-rg", 0},
    {"lost-xsub", 5},
    {"short-xsg", 705.0 / 2300},
    /* What stays behind is read with the next field. */
    {"short-xsg+lost-xsub", 5},
};

START_TEST(a_fault_gives_its_level)
{
    const Shot right = first_raw(PLAIN " luminance=300");
    const Shot wrong = first_raw(PLAIN " luminance=300 drive-faults=%s", LEVELS[_i].faults);
    assert_within_percent(mean_mv(&wrong) / mean_mv(&right), LEVELS[_i].share, 2);
}
END_TEST

static const char *const SMEAR_ONLY[] = {"lost-xsg1+lost-xsg2", "stuck-xsub"};

START_TEST(smear_comes_with_no_signal)
{
    /* The lines above the picture have nothing else. */
    const Shot right = first_raw("scene=highlight effects=smear luminance=5000");
    const Shot wrong =
        first_raw("scene=highlight effects=smear luminance=5000 drive-faults=%s", SMEAR_ONLY[_i]);
    const double smear_mv = mean_millivolts(&right, right.facts.ob_lines, 1, 1);
    ck_assert_double_gt(smear_mv, 0.5);
    assert_within_percent(mean_millivolts(&wrong, wrong.facts.picture, 1, 1), smear_mv, 2);
}
END_TEST

START_TEST(one_gate_gives_one_row_of_each_pair)
{
    const Shot even = first_raw(PLAIN " drive-faults=lost-xsg2");
    const Shot odd = first_raw(PLAIN " drive-faults=lost-xsg1");
    const Shot rows = first_raw(PLAIN " sensor=icx057ak mode=frame");
    for (int32_t y = 0; y < 590; y++) {
        for (int32_t x = 100; x < 102; x++) {
            ck_assert_double_eq(raw_at(&even, x, y), raw_at(&rows, x, y + y % 2));
            ck_assert_double_eq(raw_at(&odd, x, y), raw_at(&rows, x, y + 1 - y % 2));
        }
    }
}
END_TEST

static const char *const MERGING[] = {"drive-faults=holding-v1", "drive-faults=swapped-v",
                                      "mode=draft drive-faults=holding-v1"};

START_TEST(merged_packets_are_streaks_with_their_columns_charge)
{
    const Shot wrong = first_raw(PLAIN " %s", MERGING[_i]);
    const Shot right = first_raw(PLAIN " %s drive-faults=none", MERGING[_i]);
    for (int32_t x = 20; x < 500; x += 33) {
        const double column_mv =
            mean_millivolts(&right, (CcdtgRectangle){x, 0, 1, right.image.height}, 1, 1);
        for (int32_t y = 0; y < right.image.height - 4; y += 11)
            assert_near(millivolts_at(&wrong, x, y), column_mv, 0.02 * column_mv + 0.2);
    }
}
END_TEST

static const struct {
    const char *fault;
    int32_t pixels;
} SHIFTS[] = {{"extra-h", 1}, {"h-in-transfer", 20}, {"extra-h+h-in-transfer", 21}};

START_TEST(early_clocks_move_the_line_and_empty_pixels_follow)
{
    const char *hot = "scene=chart effects=dark-current sensor-temperature=90";
    const Shot right = first_raw("%s", hot);
    const Shot wrong = first_raw("%s drive-faults=%s", hot, SHIFTS[_i].fault);
    for (int32_t x = 0; x < 537; x++) {
        const int32_t from = x + SHIFTS[_i].pixels;
        ck_assert_double_eq(raw_at(&wrong, x, 301), from < 537 ? raw_at(&right, from, 301) : 256);
    }
}
END_TEST

START_TEST(too_few_clocks_leave_a_tail_for_the_next_line_and_spoil_the_black)
{
    enum { CLOCKED = 537 - 64, DUMMIES = 16, Y = 300 };
    const Shot right = first_raw("effects=none");
    const Shot wrong = first_raw("effects=none drive-faults=few-h");
    for (int32_t x = 0; x < 537; x++) {
        const double tail_mv =
            x + DUMMIES < 64 ? millivolts_at(&right, CLOCKED + DUMMIES + x, Y - 2) : 0;
        assert_near(millivolts_at(&wrong, x, Y),
                    millivolts_at(&right, MIN(x, CLOCKED - 1), Y) + tail_mv, 0.21);
    }
    ck_assert_double_gt(mean_millivolts(&wrong, wrong.facts.ob_columns, 1, 1), 20);
}
END_TEST

START_TEST(a_lost_readout_doubles_the_next_exposure)
{
    g_autoptr(Recording) recording = recording_new(3, "", "shutter=off");
    for (guint i = 0; i < recording->edges->len; i++) {
        Edge *edge = &g_array_index(recording->edges, Edge, i);
        edge->high |= g_str_has_prefix(edge->pin, "XSG") && edge->time_ns / 20000000 == 2;
    }
    const Played played = recording_play(recording, PLAIN " luminance=100");
    CcdtgRectangle lines = played.frames[0].facts.picture;
    ck_assert_double_eq(mean_millivolts(&played.frames[1], lines, 1, 2), 0);
    lines.y++;
    assert_within_percent(mean_millivolts(&played.frames[1], lines, 1, 2),
                          2 * mean_millivolts(&played.frames[0], lines, 1, 2), 0.5);
}
END_TEST

static const char *const TRACED[][2] = {
    {"lost-xsg1", "XSG1 readout-missing"},
    {"lost-xsg2", "XSG2 readout-missing"},
    {"lost-xsg1+lost-xsg2", "XSG1 no-readout"},
    {"short-xsg", "XSG2 readout-width"},
    {"lost-xsub", ""},
    {"stuck-xsub", "XSUB sub-at-readout"},
    {"stuck-v1", "XV1 stuck"},
    {"holding-v1", "v-many"},
    {"reversed-v", "v-order"},
    {"few-h", "H1 h-few"},
    {"extra-h", "H1 h-lead"},
    {"h-in-transfer", "H1 h-in-transfer"},
    {"no-rg", "RG rg-missing"},
};

START_TEST(a_faults_trace_gives_its_picture_and_its_breach)
{
    g_autoptr(Recording) recording =
        recording_new(2, _i < 9 ? "" : "XV1 XV2 XV3 XV4 XSG1 XSG2 XSUB HD VD H1 H2 RG",
                      "drive-faults=%s", TRACED[_i][0]);
    const Played played = recording_play(recording, "%s", "");
    assert_contains(played.breaches, TRACED[_i][1]);
    ck_assert(*TRACED[_i][1] || !*played.breaches);
    const Shot live = first_raw("drive-faults=%s", TRACED[_i][0]);
    ck_assert(same_pixels(&played.frames[0], &live));
}
END_TEST

START_TEST(a_fault_comes_and_goes_while_the_camera_runs)
{
    const CcdtgChoice *fault = &ccdtg_setting_named("drive-faults")->choices[1 + _i / 2];
    const char *format = _i % 2 ? "mode=af2 scene=flat" : "scene=chart";
    g_autoptr(CcdtgCamera) right = camera_of("%s", format);
    g_autoptr(CcdtgCamera) camera = camera_of("%s", format);
    for (int32_t frame = 0; frame < 9; frame++) {
        if (frame == 1 || frame == 4)
            configure(camera, "%s drive-faults=%s", format, frame == 1 ? fault->name : "none");
        const Shot expected =
            shoot(right, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_EFFECTIVE, CCDTG_PIXELS_BGRX);
        const Shot shot =
            shoot(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_EFFECTIVE, CCDTG_PIXELS_BGRX);
        if (frame < 2 || frame == 3 || frame == 4 || frame == 8)
            ck_assert_msg(same_pixels(&shot, &expected) == (frame < 2 || frame == 8),
                          "%s, frame %d", fault->name, frame);
    }
}
END_TEST

static double right_vsub(uint32_t seed)
{
    /* From the ICX057AK's data sheet: 5 V, and 0.25 V more for each. */
    static const char CODES[] = "-=012346789ACdEfGhJKLmNPRSUVWXYZ";
    g_autoptr(CcdtgSettings) settings = settings_of("seed=%u", seed);
    double volts = 0;
    const char *code = ccdtg_vsub_code(settings, &volts);
    ck_assert_uint_eq(strlen(code), 1);
    ck_assert_double_eq(volts, 5 + 0.25 * (double)(strchr(CODES, *code) - CODES));
    return volts;
}

START_TEST(each_device_has_its_own_vsub_within_a_tenth_of_a_volt)
{
    int32_t others = 0;
    for (uint32_t seed = 1; seed <= 40; seed++)
        others += right_vsub(seed) != right_vsub(0);
    ck_assert_int_gt(others, 30);

    const Shot usual = first_raw("seed=3 luminance=3000");
    for (int32_t tenths = -2; tenths <= 2; tenths++) {
        const Shot set =
            first_raw("seed=3 luminance=3000 vsub=%.2f", right_vsub(3) + tenths / 10.0);
        ck_assert(same_pixels(&set, &usual) == (abs(tenths) < 2));
    }
}
END_TEST

START_TEST(a_low_vsub_blooms_and_a_high_one_loses_saturation)
{
    double saturation_mv[3];
    double streak_mv[3];
    for (int32_t i = 0; i < 3; i++) {
        const double volts = right_vsub(0) + 1.5 * (i - 1);
        const Shot flat = first_raw("scene=flat effects=none luminance=20000 vsub=%g", volts);
        saturation_mv[i] = mean_mv(&flat);
        ck_assert_double_eq(raw_at(&flat, 200, 200), flat.facts.white_level);
        const Shot lamp =
            first_raw("scene=highlight effects=blooming luminance=300 vsub=%g", volts);
        streak_mv[i] = mean_millivolts(&lamp, lamp.facts.ob_lines, 1, 1);
    }
    assert_near(saturation_mv[1], 700, 0.2);
    ck_assert(saturation_mv[0] > 750 && saturation_mv[2] < 630);
    ck_assert(streak_mv[0] > 1 && streak_mv[1] == 0 && streak_mv[2] == 0);
}
END_TEST

START_TEST(vsub_has_the_data_sheets_range)
{
    g_autoptr(CcdtgSettings) settings = settings_of("vsub=4.9");
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(ccdtg_camera_new(settings, &error));
    assert_contains(error->message, "the least is 5");
    ck_assert(!ccdtg_settings_set(settings, "vsub", "12.8", NULL));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_fault_gives_its_level, LEVELS);
    ADD_TABLE_TEST(tests, smear_comes_with_no_signal, SMEAR_ONLY);
    tcase_add_test(tests, one_gate_gives_one_row_of_each_pair);
    ADD_TABLE_TEST(tests, merged_packets_are_streaks_with_their_columns_charge, MERGING);
    ADD_TABLE_TEST(tests, early_clocks_move_the_line_and_empty_pixels_follow, SHIFTS);
    tcase_add_test(tests, too_few_clocks_leave_a_tail_for_the_next_line_and_spoil_the_black);
    tcase_add_test(tests, a_lost_readout_doubles_the_next_exposure);
    ADD_LONG_LOOP_TEST(tests, a_faults_trace_gives_its_picture_and_its_breach, 10,
                       G_N_ELEMENTS(TRACED));
    ADD_LONG_LOOP_TEST(tests, a_fault_comes_and_goes_while_the_camera_runs, 12, 26);
    tcase_add_test(tests, each_device_has_its_own_vsub_within_a_tenth_of_a_volt);
    tcase_add_test(tests, a_low_vsub_blooms_and_a_high_one_loses_saturation);
    tcase_add_test(tests, vsub_has_the_data_sheets_range);
}
