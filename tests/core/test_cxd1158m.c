/* The CXD1158M's outputs against the broadcast standards, and its resets against its data sheet. */
#include "tests/support/scope.h"

/* Edges lie on ticks of the input clock, which sets the tolerance. */
static const double CL_NS = 71;

static const struct {
    const char *name;
    double line, porch, sync, blanking, equalising, burst_start, burst_cycles, subcarrier_hz;
    double part_lines, blanked_lines, field_lines;
} STANDARDS[] = {
    {"pal", 64000, 1650, 4700, 12050, 2350, 5600, 10, 4433618.75, 2.5, 25, 312.5},
    {"ntsc", 286e3 / 4.5, 1500, 4700, 10900, 2300, 5300, 9, 315e6 / 88, 3, 20, 262.5},
};

START_TEST(a_line_has_the_standards_widths)
{
    g_autoptr(Scope) scope =
        scope_on("HDO SYNC XBLK XBFO BSC SC1 XWHD CPO", "standard=%s", STANDARDS[_i].name);
    scope_run_until(scope, 10 * MS);
    const int64_t hd_ns = scope_next_fall(scope, "HDO", 5 * MS);
    const int64_t sync_ns = scope_next_fall(scope, "SYNC", hd_ns);
    assert_near((double)(scope_next_fall(scope, "HDO", hd_ns + 1) - hd_ns), STANDARDS[_i].line, 1);
    assert_near((double)(sync_ns - scope_next_fall(scope, "XBLK", hd_ns)), STANDARDS[_i].porch,
                CL_NS / 2);
    assert_near((double)scope_low_width(scope, "SYNC", hd_ns), STANDARDS[_i].sync, CL_NS / 2);
    assert_near((double)scope_low_width(scope, "XBLK", hd_ns), STANDARDS[_i].blanking, CL_NS / 2);
    assert_near((double)(scope_next_fall(scope, "XBFO", hd_ns) - sync_ns),
                STANDARDS[_i].burst_start, CL_NS / 2);
    assert_near((double)scope_low_width(scope, "XBFO", hd_ns) * STANDARDS[_i].subcarrier_hz / 1e9,
                STANDARDS[_i].burst_cycles, 0.15);
    assert_near(scope_count_falls(scope, "BSC", hd_ns, hd_ns + 60 * US),
                STANDARDS[_i].burst_cycles + 0.5, 0.5);
    assert_near(scope_count_falls(scope, "SC1", 1 * MS, 9 * MS),
                STANDARDS[_i].subcarrier_hz * 0.008, 1);
    ck_assert_int_gt(scope_low_width(scope, "XWHD", hd_ns), scope_low_width(scope, "HDO", hd_ns));
    ck_assert(!scope_level_at(scope, "XBLK", scope_next_rise(scope, "CPO", hd_ns)) &&
              !scope_level_at(scope, "XBLK", scope_next_fall(scope, "CPO", hd_ns)));
}
END_TEST

START_TEST(a_field_has_the_standards_pulses)
{
    const double line = STANDARDS[_i].line;
    const int32_t part = (int32_t)(2 * STANDARDS[_i].part_lines);
    g_autoptr(Scope) scope = scope_on("HDO VDO SYNC XBLK FLD", "standard=%s", STANDARDS[_i].name);
    scope_run_until(scope, 70 * MS);
    int64_t vd_ns = scope_next_fall(scope, "VDO", 1);
    for (int32_t field = 0; field < 2; field++) {
        assert_near((double)scope_low_width(scope, "VDO", vd_ns),
                    3 * STANDARDS[_i].part_lines * line, 1);
        int64_t time_ns = vd_ns;
        for (int32_t pulse = 0; pulse < 3 * part; pulse++) {
            assert_near((double)scope_low_width(scope, "SYNC", time_ns),
                        pulse / part == 1 ? line / 2 - 4700 : STANDARDS[_i].equalising,
                        CL_NS / 2 + 1);
            time_ns = scope_next_fall(scope, "SYNC", time_ns) + 1;
        }
        assert_near((double)(scope_next_rise(scope, "XBLK", vd_ns) - vd_ns),
                    STANDARDS[_i].blanked_lines * line + STANDARDS[_i].blanking / 2,
                    STANDARDS[_i].blanking / 2 + CL_NS);
        ck_assert(scope_level_at(scope, "FLD", vd_ns - 1) != scope_level_at(scope, "FLD", vd_ns));
        ck_assert_int_eq(scope_next_fall(scope, "HDO", vd_ns) == vd_ns, field == 1);
        const int64_t next_ns = scope_next_fall(scope, "VDO", vd_ns + 1);
        assert_near((double)(next_ns - vd_ns), STANDARDS[_i].field_lines * line, 1);
        vd_ns = next_ns;
    }
}
END_TEST

START_TEST(pals_burst_is_blanked_over_four_fields)
{
    g_autoptr(Scope) scope = scope_on("VDO FLD XBFO LALT", "standard=pal");
    scope_run_until(scope, 210 * MS);

    /* Line 1 starts with the first broad pulse of an odd field, 2.5 lines after VD. */
    const int64_t line_1_ns = scope_next_rise(scope, "FLD", 1) + 160 * US;
    g_autoptr(GString) gaps = g_string_new(NULL);
    bool had_burst = true;
    for (int64_t line = 20; line < 20 + 4 * 625; line++) {
        const int64_t start_ns = line_1_ns + line * 64 * US;
        const bool burst = scope_count_falls(scope, "XBFO", start_ns, start_ns + 64 * US) == 1;
        if (burst != had_burst)
            g_string_append_printf(gaps, burst ? "-%d " : "%d", (int)((line - burst) % 625 + 1));
        /* The point of the pattern: each field's bursts start and end with the same phase. */
        if (burst != had_burst)
            ck_assert(scope_level_at(scope, "LALT", start_ns + (burst ? 32 : -32) * US));
        had_burst = burst;
    }
    assert_contains(gaps->str, "623-6 310-318 622-5 311-319 ");
}
END_TEST

START_TEST(the_subcarriers_are_in_quadrature)
{
    g_autoptr(Scope) scope = scope_on("HDO SC1 SC2 LALT", "standard=%s", STANDARDS[_i].name);
    scope_run_until(scope, 10 * MS);
    double turns[2];
    for (int64_t line = 0; line < 2; line++) {
        const int64_t sc1_ns = scope_next_rise(
            scope, "SC1", scope_next_fall(scope, "HDO", 5 * MS + line * 64 * US) + 20 * US);
        turns[line] = (double)(scope_next_rise(scope, "SC2", sc1_ns) - sc1_ns) *
                      STANDARDS[_i].subcarrier_hz / 1e9;
        assert_near(fabs(turns[line] - 0.5), 0.25, 0.01);
    }
    assert_near(fabs(turns[0] - turns[1]), _i ? 0 : 0.5, 0.02);
}
END_TEST

START_TEST(ntsc_has_no_subcarrier_with_external_sync)
{
    g_autoptr(Scope) scope = scope_on("SC1 SC2 BSC", "standard=%s", STANDARDS[_i].name);
    scope_drive_pins(scope, 2 * MS, "EXT=H");
    scope_run_until(scope, 4 * MS);
    ck_assert_str_eq(scope_states_of(scope, "SC1 SC2 BSC", 3 * MS, 4 * MS), _i ? "LLL" : "AAA");
}
END_TEST

START_TEST(vint_starts_the_odd_field_only_with_internal_sync)
{
    const bool external = _i / 2;
    const int64_t vint_ns = 7 * MS + 11 * US;
    g_autoptr(Scope) scope = scope_on("VDO FLD", "standard=%s", STANDARDS[_i % 2].name);
    scope_drive_pins(scope, 2 * MS, "EXT=%d", external);
    scope_pulse_low(scope, "VINT", vint_ns, 5 * US);
    scope_run_until(scope, 30 * MS);
    const double field_ns = STANDARDS[_i % 2].field_lines * STANDARDS[_i % 2].line;
    assert_near((double)scope_next_fall(scope, "VDO", 2 * MS),
                external ? field_ns + (_i % 2 ? 0 : 32 * US) : (double)vint_ns + 50, 50);
    if (external)
        return;
    ck_assert(scope_level_at(scope, "FLD", vint_ns + MS));
    assert_near((double)scope_next_fall(scope, "VDO", vint_ns + MS),
                (double)vint_ns + 50 + field_ns, 50);
}
END_TEST

START_TEST(hr_resets_the_line_outside_its_dead_band)
{
    static const int64_t OFFSETS_NS[] = {0, 900, -900, 1100, -1100};
    const int64_t first_ns = 3 * MS + 17 * US;
    const int64_t second_ns = first_ns + 10 * 64 * US + OFFSETS_NS[_i];
    g_autoptr(Scope) scope = scope_on("HDO COMP COMP_DRIVEN", "standard=pal");
    scope_pulse_low(scope, "HR", 1 * MS, 2 * US);
    scope_drive_pins(scope, 2 * MS, "EXT=H");
    scope_pulse_low(scope, "HR", first_ns, 2 * US);
    scope_pulse_low(scope, "HR", second_ns, 2 * US);
    scope_run_until(scope, 5 * MS);
    ck_assert_int_eq(scope_next_fall(scope, "HDO", 2 * MS) % (64 * US), 0);

    /* HD comes 2.94 to 3.43 us before HR. */
    const int64_t locked_ns = scope_next_fall(scope, "HDO", first_ns + 70 * US);
    assert_near((double)(first_ns + 128 * US - locked_ns), 3185, 245);
    const int64_t moved_ns =
        scope_next_fall(scope, "HDO", second_ns + 70 * US) - locked_ns - 10 * 64 * US;
    const bool resets = ABS(OFFSETS_NS[_i]) > 980;
    assert_near((double)moved_ns, resets ? (double)OFFSETS_NS[_i] : 0, resets ? CL_NS : 0);
    ck_assert_int_eq(scope_count_falls(scope, "COMP_DRIVEN", locked_ns, 5 * MS), resets);
    ck_assert_int_eq(scope_count_falls(scope, "COMP", locked_ns, 5 * MS),
                     resets && OFFSETS_NS[_i] > 0);
    ck_assert_str_eq(scope->faults->str, "");
}
END_TEST

START_TEST(vr_puts_vd_three_and_a_half_lines_before_it)
{
    const double line = STANDARDS[_i % 2].line;
    const double vr_ns = (_i / 2 ? 100.5 : 100) * line + 2000;
    g_autoptr(Scope) scope = scope_on("VDO", "standard=%s", STANDARDS[_i % 2].name);
    scope_drive_pins(scope, 2 * MS, "EXT=H");
    scope_pulse_low(scope, "VR", (int64_t)vr_ns, 40 * US);
    scope_run_until(scope, 50 * MS);
    assert_near((double)scope_next_fall(scope, "VDO", 10 * MS),
                vr_ns - 2000 + (STANDARDS[_i % 2].field_lines - 3.5) * line, 1);
}
END_TEST

START_TEST(lalt_takes_the_phase_of_lr)
{
    g_autoptr(Scope) scope = scope_on("LALT LR VDO", "standard=pal");
    scope_drive_pins(scope, 2 * MS, "EXT=H");
    for (int64_t line = 40 + _i; line < 50; line += 2)
        scope_pulse_low(scope, "LR", line * 64 * US, 64 * US);
    scope_run_until(scope, 30 * MS);
    for (int64_t line = 44; line < 70; line++)
        ck_assert_int_eq(scope_level_at(scope, "LALT", line * 64 * US + 32 * US), (line + _i) % 2);
    ck_assert_int_eq(scope_next_fall(scope, "VDO", 2 * MS), 20 * MS + 32 * US);
}
END_TEST

START_TEST(short_resets_are_reported)
{
    g_autoptr(Scope) scope = scope_on("HDO", "standard=pal");
    scope_drive_pins(scope, 2 * MS, "EXT=H");
    scope_pulse_low(scope, "HR", 3 * MS, 970);
    scope_pulse_low(scope, "VR", 4 * MS, 31 * US);
    scope_pulse_low(scope, "LR", 5 * MS, 31 * US);
    scope_run_until(scope, 6 * MS);
    ck_assert_str_eq(scope->faults->str,
                     "3000970: the pulse width of HR is 970 ns, and must be at least 980\n"
                     "4031000: the pulse width of VR is 31000 ns, and must be at least 32000\n"
                     "5031000: the pulse width of LR is 31000 ns, and must be at least 32000\n");
}
END_TEST

START_TEST(the_subcarrier_rises_as_sync_falls_in_line_1)
{
    g_autoptr(Scope) scope = scope_on("SYNC FLD SC1", "standard=%s", STANDARDS[_i].name);
    scope_run_until(scope, 1 * MS);
    /* NTSC's line 1 starts with the field, and PAL's with its first broad pulse. */
    const int64_t sync_ns =
        scope_next_fall(scope, "SYNC", scope_next_rise(scope, "FLD", 0) + (_i ? 0 : 160 * US));
    const double turns = (double)(scope_next_rise(scope, "SC1", sync_ns + US) - sync_ns) *
                         STANDARDS[_i].subcarrier_hz / 1e9;
    assert_near(360 * (turns - round(turns)), 0, 3);
}
END_TEST

START_TEST(every_burst_has_whole_pulses)
{
    g_autoptr(Scope) scope = scope_on("BSC", "standard=%s", STANDARDS[_i].name);
    scope_run_until(scope, 5 * MS);
    int32_t pulses = 0;
    for (int64_t rise_ns = 2 * MS; (rise_ns = scope_next_rise(scope, "BSC", rise_ns + 1)) < 5 * MS;
         pulses++)
        assert_near((double)(scope_next_fall(scope, "BSC", rise_ns) - rise_ns),
                    0.5e9 / STANDARDS[_i].subcarrier_hz, 2);
    assert_near(pulses, 47 * STANDARDS[_i].burst_cycles, STANDARDS[_i].burst_cycles);
}
END_TEST

START_TEST(pal_blanks_25_lines_and_a_line_blanking_in_both_fields)
{
    g_autoptr(Scope) scope = scope_on("VDO XBLK", "standard=pal");
    scope_run_until(scope, 30 * MS);
    const int64_t vd_ns = scope_next_fall(scope, "VDO", 10 * MS * _i);
    assert_near((double)(scope_next_rise(scope, "XBLK", vd_ns) - vd_ns), 25 * 64000 + 12050, CL_NS);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, the_subcarrier_rises_as_sync_falls_in_line_1, STANDARDS);
    ADD_TABLE_TEST(tests, every_burst_has_whole_pulses, STANDARDS);
    tcase_add_loop_test(tests, pal_blanks_25_lines_and_a_line_blanking_in_both_fields, 0, 2);
    ADD_TABLE_TEST(tests, a_line_has_the_standards_widths, STANDARDS);
    ADD_TABLE_TEST(tests, a_field_has_the_standards_pulses, STANDARDS);
    tcase_add_test(tests, pals_burst_is_blanked_over_four_fields);
    ADD_TABLE_TEST(tests, the_subcarriers_are_in_quadrature, STANDARDS);
    ADD_TABLE_TEST(tests, ntsc_has_no_subcarrier_with_external_sync, STANDARDS);
    tcase_add_loop_test(tests, vint_starts_the_odd_field_only_with_internal_sync, 0, 4);
    tcase_add_loop_test(tests, hr_resets_the_line_outside_its_dead_band, 0, 5);
    tcase_add_loop_test(tests, vr_puts_vd_three_and_a_half_lines_before_it, 0, 4);
    tcase_add_loop_test(tests, lalt_takes_the_phase_of_lr, 0, 2);
    tcase_add_test(tests, short_resets_are_reported);
}
