/* The CXD1261AR's own pins: sync, TRIG, frame readout and the external resets. */
#include "tests/support/scope.h"

/* The edges of the data sheet's charts, in CL after the fall of HD. */
static const struct {
    const char *sensor;
    double line_ns, line_cl, field_lines;
    double second_eq[2], broad_ends[2], cblk_end;
} STANDARDS[] = {{"icx038", 286e3 / 4.5, 910, 262.5, {476, 511}, {406, 861}, 154},
                 {"icx039", 64000, 908, 312.5, {475, 510}, {405, 859}, 167}};

static double cl_after(int standard, int64_t time_ns, int64_t hd_ns)
{
    return (double)(time_ns - hd_ns) / STANDARDS[standard].line_ns * STANDARDS[standard].line_cl;
}

START_TEST(sync_has_the_printed_edges)
{
    g_autoptr(Scope) scope = scope_on("HD SYNC CBLK", "sensor=%s", STANDARDS[_i].sensor);
    scope_run_until(scope, 10 * MS);
    const int64_t plain_ns = scope_next_fall(scope, "HD", 5 * MS);
    assert_near(cl_after(_i, scope_next_rise(scope, "HD", plain_ns), plain_ns), 91, 0.05);
    assert_near(cl_after(_i, scope_next_fall(scope, "SYNC", plain_ns), plain_ns), 21, 0.05);
    assert_near(cl_after(_i, scope_next_rise(scope, "SYNC", plain_ns), plain_ns), 91, 0.05);
    ck_assert_int_eq(scope_next_fall(scope, "CBLK", plain_ns), plain_ns);
    assert_near(cl_after(_i, scope_next_rise(scope, "CBLK", plain_ns), plain_ns),
                STANDARDS[_i].cblk_end, 0.05);

    const int64_t equalising_ns = scope_next_fall(scope, "HD", 10 * US);
    const int64_t broad_ns = scope_next_fall(scope, "HD", 220 * US);
    assert_near(cl_after(_i, scope_next_rise(scope, "SYNC", equalising_ns), equalising_ns), 56,
                0.05);
    assert_near(cl_after(_i, scope_next_fall(scope, "SYNC", equalising_ns + 9 * US), equalising_ns),
                STANDARDS[_i].second_eq[0], 0.05);
    assert_near(cl_after(_i, scope_next_rise(scope, "SYNC", equalising_ns + 9 * US), equalising_ns),
                STANDARDS[_i].second_eq[1], 0.05);
    for (int64_t half = 0; half < 2; half++)
        assert_near(
            cl_after(_i, scope_next_rise(scope, "SYNC", broad_ns + half * 32 * US), broad_ns),
            STANDARDS[_i].broad_ends[half], 0.05);
}
END_TEST

START_TEST(the_vr_pin_is_fld_with_internal_sync)
{
    g_autoptr(Scope) scope = scope_on("VD FLD VR", "sensor=%s", STANDARDS[_i].sensor);
    scope_run_until(scope, 70 * MS);
    for (int64_t vd_ns = scope_next_fall(scope, "VD", 1); vd_ns < 70 * MS;
         vd_ns = scope_next_fall(scope, "VD", vd_ns + 1)) {
        ck_assert(scope_level_at(scope, "FLD", vd_ns) != scope_level_at(scope, "FLD", vd_ns - 1));
        ck_assert(scope_level_at(scope, "VR", vd_ns + MS) ==
                  scope_level_at(scope, "FLD", vd_ns + MS));
    }
}
END_TEST

START_TEST(trig_starts_the_exposure)
{
    g_autoptr(Scope) scope =
        scope_on("XSG1 XSUB", "sensor=icx039 shutter=1/10000 scene=flat effects=none");
    const int64_t trig_ns = (8 + 4 * _i) * MS;
    scope_pulse_low(scope, "TRIG", trig_ns, 10 * US);
    const Shot shot = shoot_raw(scope->camera);
    scope_run_until(scope, 50 * MS);
    const int64_t exposure_ns = scope_video_exposure_ns(scope, "XSG1", trig_ns);
    assert_near((double)(exposure_ns - (scope_next_rise(scope, "XSG1", trig_ns) - trig_ns)), 32e3,
                34e3);
    assert_near((double)shot.facts.field[1].exposure_ns, (double)exposure_ns, 1);
    assert_near(1e9 / (double)scope_video_exposure_ns(scope, "XSG1", 30 * MS), 10040, 1);
}
END_TEST

START_TEST(frame_readout_integrates_two_fields_unless_xsub_fires)
{
    g_autoptr(Scope) scope = scope_on("XSG1 XSG2 XSUB", "sensor=icx039");
    scope_drive_pins(scope, 3 * MS, "D2=H PS=H ED0=H ED1=H ED2=H ENB=%d", _i);
    scope_run_until(scope, 170 * MS);
    ck_assert_int_eq(scope_count_falls(scope, "XSG1", 80 * MS, 160 * MS), 2);
    assert_near(
        (double)(scope_next_fall(scope, "XSG2", 80 * MS) - scope_next_fall(scope, "XSG1", 80 * MS)),
        20e6, 32e3);
    assert_near((double)scope_video_exposure_ns(scope, "XSG1", 100 * MS), _i ? 20e6 : 40e6, 65e3);
    assert_near((double)scope_video_exposure_ns(scope, "XSG2", 120 * MS), _i ? 20e6 : 40e6, 65e3);
    ck_assert_str_eq(shoot_raw(scope->camera).facts.mode, "frame");
}
END_TEST

START_TEST(low_speed_with_frame_readout_is_reported)
{
    g_autoptr(Scope) scope = scope_on("XSG1", "sensor=icx039 mode=frame");
    scope_send_word(scope, 3 * MS, 0x3FE);
    scope_run_until(scope, 50 * MS);
    assert_contains(scope->faults->str, "low speed does not work with frame readout");
}
END_TEST

START_TEST(htsg_is_not_heeded_with_external_sync)
{
    g_autoptr(Scope) scope = scope_on("XSG1", "sensor=icx039");
    scope_drive_pins(scope, 3 * MS, "HTSG=H EXT=H");
    scope_run_until(scope, 90 * MS);
    ck_assert_int_eq(scope_count_falls(scope, "XSG1", 5 * MS, 85 * MS), 4);
}
END_TEST

START_TEST(hr_resets_the_line_from_two_clocks_of_error)
{
    static const int64_t OFFSETS_NS[] = {70, -70, 150, -150};
    const int64_t first_ns = 3 * MS + 17 * US;
    const int64_t second_ns = first_ns + 10 * 64 * US + OFFSETS_NS[_i];
    g_autoptr(Scope) scope = scope_on("HD", "sensor=icx039");
    scope_drive_pins(scope, 2 * MS, "EXT=H");
    scope_pulse_low(scope, "HR", first_ns, 350);
    scope_pulse_low(scope, "HR", second_ns, 349);
    scope_run_until(scope, 5 * MS);
    const int64_t locked_ns = scope_next_fall(scope, "HD", first_ns + 70 * US);
    assert_near((double)(first_ns + 128 * US - locked_ns), 2310, 36);
    assert_near(
        (double)(scope_next_fall(scope, "HD", second_ns + 70 * US) - locked_ns - 10 * 64 * US),
        _i < 2 ? 0 : (double)OFFSETS_NS[_i], _i < 2 ? 0 : 36);
    ck_assert_str_eq(strchr(scope->faults->str, ' '),
                     " the pulse width of HR is 349 ns, and must be at least 350\n");
}
END_TEST

START_TEST(vd_comes_a_field_after_vr_and_a_line_more_for_ccir)
{
    const int standard = _i % 2;
    const double line_ns = STANDARDS[standard].line_ns;
    const double vr_ns = (_i / 2 ? 100.5 : 100) * line_ns;
    g_autoptr(Scope) scope = scope_on("HD VD", "sensor=%s", STANDARDS[standard].sensor);
    scope_drive_pins(scope, 2 * MS, "EXT=H");
    scope_pulse_low(scope, "VR", (int64_t)vr_ns + 100, 64 * US);
    scope_run_until(scope, 50 * MS);
    const int64_t vd_ns = scope_next_fall(scope, "VD", 10 * MS);
    assert_near((double)vd_ns, vr_ns + (standard ? 313.5 : 262.5) * line_ns, 1);
    /* VR's place in its line picks the field. */
    ck_assert_int_eq(scope_next_fall(scope, "HD", vd_ns) == vd_ns, _i / 2);
    ck_assert_str_eq(scope->faults->str, "");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, sync_has_the_printed_edges, STANDARDS);
    ADD_TABLE_TEST(tests, the_vr_pin_is_fld_with_internal_sync, STANDARDS);
    tcase_add_loop_test(tests, trig_starts_the_exposure, 0, 3);
    tcase_add_loop_test(tests, frame_readout_integrates_two_fields_unless_xsub_fires, 0, 2);
    tcase_add_test(tests, low_speed_with_frame_readout_is_reported);
    tcase_add_test(tests, htsg_is_not_heeded_with_external_sync);
    tcase_add_loop_test(tests, hr_resets_the_line_from_two_clocks_of_error, 0, 4);
    tcase_add_loop_test(tests, vd_comes_a_field_after_vr_and_a_line_more_for_ccir, 0, 4);
}
