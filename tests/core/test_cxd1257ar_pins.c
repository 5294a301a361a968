/* The CXD1257AR's own pins: signal modes, standby, WEN, and HD and VD from outside. */
#include "tests/support/scope.h"

/* The data sheet's table of signals in each mode. */
static const char MODE_SIGNALS[] = "XSP1 XSP2 XSH1 XSH2 XDL1 XDL2 BFG CLP2 CLP3 ID";
static const char *const MODES[][2] = {
    {"GM=L TEST2=L", "AAAAAAAAAA"}, {"GM=H TEST2=L", "HHLLHLAHHA"}, {"GM=H TEST2=H", "AAAAHLAHHA"}};

START_TEST(the_signal_modes_halt_what_they_should)
{
    g_autoptr(Scope) scope = scope_on(MODE_SIGNALS, "sensor=icx057ak");
    scope_drive_pins(scope, 2 * MS, "%s", MODES[_i][0]);
    scope_run_until(scope, 4 * MS);
    ck_assert_str_eq(scope_states_of(scope, MODE_SIGNALS, 3 * MS, 4 * MS), MODES[_i][1]);
}
END_TEST

#define HALTED_LOW                                                                                 \
    "XCK XSG1 XSG2 XV1 XV2 XV3 XV4 XSUB H1 H2 RG XSHD XSHP XSP1 XSP2 XSH1 XSH2 XDL1 XDL2"
#define HELD "MCK CLP1 CLP4 PBLK ID WEN BFG"

START_TEST(both_standby_levels_halt_the_printed_pins)
{
    /* Within CLP1's pulse, so that a held level differs from a resting one. */
    const int64_t halt_ns = 50 * 64 * US + 2 * US;
    g_autoptr(Scope) scope = scope_on(HALTED_LOW " " HELD " CL HDO", "sensor=icx057ak");
    scope_drive_pins(scope, 2 * MS, "GM=H CLP3=%d", _i);
    scope_drive_pins(scope, halt_ns, "CLP2=L");
    scope_run_until(scope, 30 * MS);
    ck_assert_str_eq(scope_states_of(scope, HALTED_LOW, halt_ns + 40, 30 * MS),
                     "LLLLLLLLLLLLLLLLLLL");
    const char *before = scope_states_of(scope, HELD, halt_ns - 1, halt_ns - 1);
    ck_assert_str_eq(scope_states_of(scope, HELD, halt_ns + 40, 30 * MS), before);
    ck_assert_int_eq(before[1], 'H');
    ck_assert_int_eq(scope_state_of(scope, "CL", halt_ns + 40, 30 * MS) == 'A', _i);
    ck_assert_int_eq(scope_state_of(scope, "HDO", halt_ns + 40, 30 * MS) == 'A', _i);
}
END_TEST

START_TEST(standby_leaves_gaps_and_the_picture_returns)
{
    g_autoptr(Scope) scope = scope_on("XSG1", "scene=flat effects=none");
    scope_drive_pins(scope, 50 * MS, "GM=H CLP3=%d CLP2=L", _i);
    scope_drive_pins(scope, 207 * MS, "CLP2=H");
    int64_t time_ns = 0;
    for (int32_t i = 0; i < 8; i++) {
        const CcdtgFrame *frame = ccdtg_camera_advance(scope->camera);
        ck_assert_int_eq(frame->time_ns, time_ns);
        time_ns += frame->duration_ns;
        if (i < 5 || i > 5)
            ck_assert_int_eq(frame->gap, i >= 1 && i < 5);
    }
    const Shot shot = shoot_raw(scope->camera);
    assert_within_percent(mean_millivolts(&shot, centre_of(&shot), 1, 1), 200, 1);
}
END_TEST

START_TEST(wen_marks_the_field_that_holds_a_slow_picture)
{
    g_autoptr(Scope) scope = scope_on("XSG1 WEN", "shutter=0.12s");
    scope_run_until(scope, 250 * MS);
    for (int64_t field = 0; field < 12; field++)
        ck_assert_int_eq(scope_level_at(scope, "WEN", field * 20 * MS + 10 * MS), field % 6 == 0);
    ck_assert_int_eq(scope_count_falls(scope, "XSG1", 0, 240 * MS), 2);
}
END_TEST

START_TEST(each_line_clocks_out_its_pixels_with_clp1_on_optical_black)
{
    g_autoptr(Scope) scope = scope_on("HD H1 CLP1 XBLK", "standard=%s", _i ? "ntsc" : "pal");
    scope_run_until(scope, 10 * MS);
    const int64_t hd_ns = scope_next_fall(scope, "HD", 5 * MS);
    const int64_t start_ns = scope_next_fall(scope, "H1", hd_ns + 5 * US);
    const int64_t next_hd_ns = scope_next_fall(scope, "HD", hd_ns + 1);
    ck_assert_int_eq(scope_count_falls(scope, "H1", hd_ns, next_hd_ns), 16 + 537);
    assert_near((double)(start_ns - scope_last_rise(scope, "H1", start_ns)), 5600, 120);

    /* 16 dummies, the front black and the effective pixels come before the rear black. */
    const int32_t front = 16 + (_i ? 2 : 7);
    const int32_t lit = front + (_i ? 510 : 500);
    ck_assert_int_ge(
        scope_count_falls(scope, "H1", start_ns, scope_next_rise(scope, "CLP1", next_hd_ns)), lit);
    ck_assert_int_le(
        scope_count_falls(scope, "H1", start_ns, scope_next_fall(scope, "CLP1", next_hd_ns)),
        16 + 537);
    assert_near(scope_count_falls(scope, "H1", start_ns, scope_next_rise(scope, "XBLK", hd_ns)),
                front + 4, 6);
}
END_TEST

START_TEST(it_follows_hd_and_vd_from_outside)
{
    /* A PAL raster whose lines are 1 % long. */
    const int64_t line_ns = 64640;
    g_autoptr(Scope) scope = scope_on("XSG1 XSUB", "shutter=1/500 scene=flat effects=none");
    for (int64_t half = 0; half < 625 * 12; half++) {
        const int64_t time_ns = 7 * MS + half * line_ns / 2;
        if (half % 2 == 0)
            scope_pulse_low(scope, "HD", time_ns, 6 * US);
        if (half % 625 == 0)
            scope_pulse_low(scope, "VD", time_ns, 15 * line_ns / 2);
    }
    scope_run_until(scope, 130 * MS);
    assert_near((double)scope_video_exposure_ns(scope, "XSG1", 90 * MS),
                31 * (double)line_ns + 32140, 40);
    const Shot shot = shoot_raw(scope->camera);
    assert_near((double)shot.facts.field[0].exposure_ns, 31 * (double)line_ns + 32140, 40);
    assert_within_percent(mean_millivolts(&shot, centre_of(&shot), 1, 1), 200 * 2.036 / 4, 0.3);
}
END_TEST

START_TEST(mck_keeps_in_step_with_h1_and_has_no_short_pulse)
{
    g_autoptr(Scope) scope = scope_on("H1 MCK", "standard=%s", _i ? "ntsc" : "pal");
    scope_run_until(scope, 1 * MS);
    for (int64_t ns = 500 * US; (ns = scope_next_fall(scope, "H1", ns + 1)) < 700 * US;)
        assert_near((double)scope_next_fall(scope, "MCK", ns - 1), (double)ns, 1);
    for (int64_t ns = 500 * US; (ns = scope_next_fall(scope, "MCK", ns + 1)) < 700 * US;) {
        ck_assert_int_ge(ns - scope_last_rise(scope, "MCK", ns), 51);
        ck_assert_int_ge(scope_next_rise(scope, "MCK", ns) - ns, 51);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, mck_keeps_in_step_with_h1_and_has_no_short_pulse, 0, 2);
    ADD_TABLE_TEST(tests, the_signal_modes_halt_what_they_should, MODES);
    tcase_add_loop_test(tests, both_standby_levels_halt_the_printed_pins, 0, 2);
    tcase_add_loop_test(tests, standby_leaves_gaps_and_the_picture_returns, 0, 2);
    tcase_add_test(tests, wen_marks_the_field_that_holds_a_slow_picture);
    tcase_add_loop_test(tests, each_line_clocks_out_its_pixels_with_clp1_on_optical_black, 0, 2);
    tcase_add_test(tests, it_follows_hd_and_vd_from_outside);
}
