/* The shutter tables of the CXD1257AR and CXD1261AR data sheets, measured from pin edges. */
#include "tests/support/scope.h"

enum { FLICKERLESS = 0, LOW_SPEED = 0x200, HIGH_SPEED = 0x400, NO_SHUTTER = 0x600 };

/* The first two have the CXD1257AR, and the others the CXD1261AR. */
static const char *const SENSORS[] = {"icx056ak", "icx057ak", "icx038", "icx039"};
static const double FIELD_NS[] = {1001e9 / 60000, 20e6};
static const double LINE_NS[] = {286e3 / 4.5, 64e3};

static Scope *scope_on_shutter(int sensor)
{
    return scope_on("XSG1 XSUB", "sensor=%s", SENSORS[sensor]);
}

/* The exposure of the second readout after the writes, since they only load at the first. */
static double settled_exposure_ns(Scope *scope, double longest_ns)
{
    scope_run_until(scope, 70 * MS + (int64_t)longest_ns);
    return (double)scope_video_exposure_ns(scope, "XSG1",
                                           scope_next_rise(scope, "XSG1", 5 * MS) + 1);
}

/* Load values, and the denominators of their printed times, by sensor. */
static const int32_t LOADS[][8] = {{0x0FA, 0x0FC, 0x100, 0x108, 0x118, 0x137, 0x176, 0x196},
                                   {0x0C8, 0x0CA, 0x0CE, 0x0D6, 0x0E6, 0x105, 0x143, 0x149}};
static const int32_t CALCULATED[][8] = {{10424, 4483, 2095, 1014, 499, 252, 125, 100},
                                        {10401, 4461, 2083, 1008, 496, 250, 125, 120},
                                        {10169, 4435, 2085, 1012, 499, 252, 125, 100},
                                        {10040, 4394, 2068, 1004, 495, 250, 125, 120}};

START_TEST(the_32_printed_rows_come_out_of_the_pins)
{
    const int sensor = _i / 8;
    g_autoptr(Scope) scope = scope_on_shutter(sensor);
    scope_send_word(scope, 3 * MS, HIGH_SPEED | LOADS[sensor % 2][_i % 8]);
    assert_near(1e9 / settled_exposure_ns(scope, 0), CALCULATED[sensor][_i % 8], 1);
    assert_near(1e9 / (double)scope_video_exposure_ns(scope, "XSG1", 45 * MS),
                CALCULATED[sensor][_i % 8], 1);
    ck_assert_str_eq(scope->faults->str, "");
}
END_TEST

/* ED0, ED1 and ED2, and the speed's denominator for each of SENSORS. */
static const struct {
    const char *levels;
    int32_t speeds[4];
    int32_t low_speed_fields;
} PARALLEL[] = {
    {"HHH", {60, 50, 60, 50}, 2},          {"LHH", {125, 125, 100, 120}, 4},
    {"HLH", {250, 250, 250, 250}, 6},      {"LLH", {500, 500, 500, 500}, 8},
    {"HHL", {1000, 1000, 1000, 1000}, 10}, {"LHL", {2000, 2000, 2000, 2000}, 12},
    {"HLL", {4000, 4000, 4000, 4000}, 14}, {"LLL", {10000, 10000, 10000, 10000}, 16},
};

static Scope *scope_on_parallel(int sensor, int row)
{
    Scope *scope = scope_on_shutter(sensor);
    const char *levels = PARALLEL[row].levels;
    scope_drive_pins(scope, 3 * MS, "PS=H ED0=%c ED1=%c ED2=%c", levels[0], levels[1], levels[2]);
    return scope;
}

START_TEST(both_parallel_tables_give_their_speeds)
{
    const int sensor = _i / 8;
    g_autoptr(Scope) scope = scope_on_parallel(sensor, _i % 8);
    if (sensor < 2)
        scope_drive_pins(scope, 3 * MS, "SMD1=L SMD2=H");
    /* The nearest whole line, but a whole field has no line left for its XSUB. */
    assert_near(settled_exposure_ns(scope, 0), 1e9 / PARALLEL[_i % 8].speeds[sensor],
                LINE_NS[sensor % 2] * (_i % 8 ? 0.5 : 1.01));
    ck_assert_str_eq(scope->faults->str, "");
}
END_TEST

START_TEST(the_parallel_low_speed_table_gives_its_fields)
{
    g_autoptr(Scope) scope = scope_on_parallel(_i / 8, _i % 8);
    scope_drive_pins(scope, 3 * MS, "SMD1=H SMD2=L");
    const double expected_ns = PARALLEL[_i % 8].low_speed_fields * FIELD_NS[_i / 8];
    assert_near(settled_exposure_ns(scope, expected_ns), expected_ns, 1);
}
END_TEST

static const int32_t SERIAL_LOW_SPEED[][2] = {{0x1FE, 2}, {0x1FD, 4}, {0x101, 508}, {0x100, 510}};

START_TEST(the_serial_low_speed_tables_give_their_fields)
{
    g_autoptr(Scope) scope = scope_on_shutter(_i / 4);
    scope_send_word(scope, 3 * MS, LOW_SPEED | SERIAL_LOW_SPEED[_i % 4][0]);
    const double expected_ns = SERIAL_LOW_SPEED[_i % 4][1] * FIELD_NS[_i / 4 % 2];
    assert_near(settled_exposure_ns(scope, expected_ns), expected_ns, 1);
}
END_TEST

START_TEST(flickerless_and_off_ignore_the_load_value)
{
    const int sensor = _i / 2;
    const bool off = _i % 2;
    const double expected_ns = off ? FIELD_NS[sensor % 2] : 1e9 / (sensor % 2 ? 120 : 100);
    g_autoptr(Scope) serial = scope_on_shutter(sensor);
    scope_send_word(serial, 3 * MS, (off ? NO_SHUTTER : FLICKERLESS) | 0x105);
    assert_near(settled_exposure_ns(serial, 0), expected_ns, LINE_NS[sensor % 2] * 0.501);

    g_autoptr(Scope) parallel = scope_on_parallel(sensor, sensor < 2 ? 5 : 1);
    if (sensor < 2)
        scope_drive_pins(parallel, 3 * MS, "SMD1=%d SMD2=%d", off, off);
    else
        scope_drive_pins(parallel, 3 * MS, "ENB=%d", !off);
    assert_near(settled_exposure_ns(parallel, 0), expected_ns, LINE_NS[sensor % 2] * 0.501);
    ck_assert_int_eq(scope_count_falls(parallel, "XSUB", 25 * MS, 70 * MS) == 0, off);
}
END_TEST

START_TEST(a_word_loads_at_the_next_xsg)
{
    g_autoptr(Scope) scope = scope_on_shutter(1 + 2 * _i);
    scope_send_word(scope, 3 * MS, HIGH_SPEED | 0x0E6);
    scope_run_until(scope, 70 * MS);
    assert_near(1e9 / (double)scope_video_exposure_ns(scope, "XSG1", 20 * MS), 250, 1);
    assert_near(1e9 / (double)scope_video_exposure_ns(scope, "XSG1", 40 * MS), 495.5, 1);
    assert_near((double)scope_low_width(scope, "XSG1", 0), 2500, 18);
    assert_near((double)scope_low_width(scope, "XSUB", 0), 1650, 18);
}
END_TEST

START_TEST(htsg_has_opposite_senses_on_the_two_chips)
{
    const bool halting_level = _i;
    g_autoptr(Scope) scope = scope_on_shutter(1 + 2 * _i);
    scope_drive_pins(scope, 5 * MS, "HTSG=%d", halting_level);
    scope_drive_pins(scope, 65 * MS, "HTSG=%d", !halting_level);
    scope_run_until(scope, 90 * MS);
    ck_assert_int_eq(scope_count_falls(scope, "XSG1", 5 * MS, 80 * MS), 0);
    ck_assert_int_eq(scope_count_falls(scope, "XSG1", 80 * MS, 90 * MS), 1);
}
END_TEST

START_TEST(load_values_out_of_range_are_reported)
{
    g_autoptr(Scope) scope = scope_on_shutter(1);
    scope_send_word(scope, 3 * MS, HIGH_SPEED | 0x010);
    assert_near(settled_exposure_ns(scope, 0), 32140, 5);
    assert_contains(scope->faults->str, "010h is shorter than one line");
    scope_send_word(scope, CCDTG_NOW, LOW_SPEED | 0x1FF);
    scope_run_until(scope, 150 * MS);
    assert_contains(scope->faults->str, "1FFh is illegal");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_32_printed_rows_come_out_of_the_pins, 0, 32);
    tcase_add_loop_test(tests, both_parallel_tables_give_their_speeds, 0, 32);
    tcase_add_loop_test(tests, the_parallel_low_speed_table_gives_its_fields, 0, 16);
    tcase_add_loop_test(tests, the_serial_low_speed_tables_give_their_fields, 0, 16);
    tcase_add_loop_test(tests, flickerless_and_off_ignore_the_load_value, 0, 8);
    tcase_add_loop_test(tests, a_word_loads_at_the_next_xsg, 0, 2);
    tcase_add_loop_test(tests, htsg_has_opposite_senses_on_the_two_chips, 0, 2);
    tcase_add_test(tests, load_values_out_of_range_are_reported);
}
