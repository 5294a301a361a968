/* The progressive timing generator, from its pins to the picture. */
#include "tests/support/recording.h"
#include "tests/support/scope.h"

#define SMALL sensor_file_of(SMALL_SENSOR "mosaic=none")
#define FRAME_NS (20 * MS)

static CcdtgFormat format_of(const char *sensor, const char *more)
{
    g_autoptr(CcdtgSettings) settings = settings_of("%s %s", sensor, more);
    CcdtgPlan plan;
    ck_assert(ccdtg_plan(settings, &plan, NULL));
    return plan.format;
}

static double rate_of(const char *more)
{
    const CcdtgFraction rate = format_of(SMALL, more).frame_rate;
    return (double)rate.numerator / rate.denominator;
}

static const struct {
    const char *keys;
    CcdtgFraction rate;
} RATES[] = {{"width=1280|height=960|frame-rate=30", {30, 1}},
             {"width=64|height=64|frame-rate=10000", {10000, 1}},
             {"width=720|height=486|frame-rate=30000/1001", {30000, 1001}},
             {"width=8192|height=6144|frame-rate=7.5", {15, 2}}};

START_TEST(the_rate_is_the_files)
{
    const CcdtgFormat format =
        format_of(sensor_file_of("timing=progressive|%s", RATES[_i].keys), "");
    ck_assert_int_eq(format.frame_rate.numerator, RATES[_i].rate.numerator);
    ck_assert_int_eq(format.frame_rate.denominator, RATES[_i].rate.denominator);
    ck_assert(!format.interlaced && format.fields == 1);
}
END_TEST

static const char *const SPEEDS[] = {"1/100000", "1/1000", "1/60", "off", "1/12"};

START_TEST(the_exposure_lies_between_the_pulses_and_is_whole_lines)
{
    g_autoptr(Scope) scope = scope_on("XSG XSUB HD VD", "%s shutter=%s", SMALL, SPEEDS[_i]);
    scope_run_until(scope, 14 * FRAME_NS);
    const int64_t readout_ns = scope_next_rise(scope, "XSG", 6 * FRAME_NS);
    const int64_t exposure_ns = readout_ns - MAX(scope_last_rise(scope, "XSUB", readout_ns),
                                                 scope_last_rise(scope, "XSG", readout_ns));
    ck_assert_int_eq(scope_count_falls(scope, "VD", FRAME_NS / 2, 21 * FRAME_NS / 2), 10);
    const double line_ns =
        (double)FRAME_NS / scope_count_falls(scope, "HD", FRAME_NS - US, 2 * FRAME_NS - US);
    const double wanted_ns[] = {line_ns, 1e6, 1e9 / 60, FRAME_NS, 1e9 / 12};
    assert_near((double)exposure_ns, wanted_ns[_i], line_ns / 2);
    assert_near(remainder((double)exposure_ns, line_ns), 0, 2);
    assert_near((double)ccdtg_camera_exposure_ns(scope->camera), (double)exposure_ns, 2);
}
END_TEST

START_TEST(a_slow_shutter_leaves_readouts_out)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s shutter=70ms", SMALL);
    for (int32_t i = 0; i < 9; i++)
        ck_assert_int_eq(shoot_raw(camera).facts.field[0].valid, i % 4 == 0);
}
END_TEST

START_TEST(a_scan_shows_after_one_frame_and_a_speed_after_two)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s", SMALL);
    shoot_raw(camera);
    configure(camera, "%s shutter=1/1000", SMALL);
    for (int32_t i = 0; i < 3; i++)
        assert_near((double)shoot_raw(camera).facts.field[0].exposure_ns, i < 2 ? 4e6 : 1e6, 5e4);
    configure(camera, "%s shutter=1/1000 binning=2", SMALL);
    ck_assert_int_eq(ccdtg_camera_advance(camera)->format.picture.width, 320);
    ck_assert_int_eq(ccdtg_camera_advance(camera)->format.picture.width, 160);
}
END_TEST

START_TEST(words_write_the_registers_and_bad_ones_are_faults)
{
    g_autoptr(Scope) scope = scope_on("XSUB XSG HD", "%s", SMALL);
    scope_send_word(scope, MS, 10 << 4);
    scope_send_word(scope, 2 * MS, 3 << 4 | 1);
    scope_send_word(scope, 3 * MS, 9);
    scope_run_until(scope, 4 * FRAME_NS);
    const int64_t readout_ns = scope_next_rise(scope, "XSG", 2 * FRAME_NS);
    ck_assert_int_eq(
        scope_count_falls(scope, "HD", scope_last_rise(scope, "XSUB", readout_ns), readout_ns), 10);
    assert_contains(scope->faults->str, "a binning of 3");
    assert_contains(scope->faults->str, "address 9");
}
END_TEST

static double spread_mv(const Shot *shot)
{
    const CcdtgRectangle area = shot->facts.picture;
    const double mean = mean_millivolts(shot, area, 1, 1);
    double sum = 0;
    for (int32_t i = 0; i < area.width * area.height; i++)
        sum += pow(millivolts_at(shot, area.x + i % area.width, area.y + i / area.width) - mean, 2);
    return sqrt(sum / area.width / area.height);
}

/* Adding after the ADC would multiply the read noise by the binning. */
START_TEST(binning_adds_charge_before_the_amplifier)
{
    const int32_t binning = 2 << _i;
    const char *dim =
        keep(g_strdup_printf("%s scene=flat luminance=100 effects=read-noise", SMALL));
    const Shot plain = first_raw("%s", dim);
    const Shot binned = first_raw("%s binning=%d", dim, binning);
    ck_assert_int_eq(binned.facts.picture.height, 240 / binning);
    assert_within_percent(mean_millivolts(&binned, binned.facts.picture, 1, 1),
                          binning * binning * mean_millivolts(&plain, plain.facts.picture, 1, 1),
                          0.5);
    assert_within_percent(spread_mv(&binned), spread_mv(&plain), 4);
    ck_assert(rate_of(keep(g_strdup_printf("binning=%d", binning))) > 0.85 * 50 * binning);
}
END_TEST

START_TEST(binned_quad_bayer_is_bayer_and_binned_bayer_is_grey)
{
    const char *quad = sensor_file_of(SMALL_SENSOR "mosaic=R R G G/R R G G/G G B B/G G B B");
    ck_assert_str_eq(first_raw("%s binning=2", quad).facts.cfa, "R G/G B");
    ck_assert_str_eq(first_raw("%s binning=2", sensor_file_of(SMALL_SENSOR)).facts.cfa, "Y");
}
END_TEST

START_TEST(a_partial_scan_is_those_rows_at_a_higher_rate)
{
    const char *still = keep(g_strdup_printf("%s scene=zone-plate effects=prnu+shading", SMALL));
    const Shot whole = first_raw("%s", still);
    const Shot part = first_raw("%s partial-scan-height=40 partial-scan-start=31", still);
    ck_assert_int_eq(part.image.height, 40);
    for (int32_t i = 0; i < 40 * part.image.width; i++)
        assert_near(
            raw_at(&part, i % part.image.width, i / part.image.width),
            raw_at(&whole, i % part.image.width, whole.facts.picture.y + 31 + i / part.image.width),
            0);
    ck_assert(rate_of("partial-scan-height=40") > 3 * 50 &&
              rate_of("partial-scan-height=40") < 6 * 50);
}
END_TEST

/* A packet passes every row once, and waits a line at each. */
START_TEST(smear_grows_with_the_time_of_a_line)
{
    double smears_mv[2];
    for (int32_t i = 0; i < 2; i++) {
        const Shot shot =
            first_raw("%s scene=flat effects=smear smear=0.2 bit-depth=16",
                      sensor_file_of(SMALL_SENSOR "mosaic=none|frame-rate=%d", i ? 25 : 50));
        smears_mv[i] = mean_millivolts(&shot, shot.facts.ob_lines, 1, 1);
    }
    ck_assert(smears_mv[0] > 1);
    assert_within_percent(smears_mv[1], 2 * smears_mv[0], 1);
}
END_TEST

static const char *const SCANS[] = {"", "binning=2", "binning=4", "partial-scan-height=64",
                                    "binning=2 partial-scan-height=64 partial-scan-start=0"};

START_TEST(its_trace_drives_the_sensor_to_the_same_bytes)
{
    const char *camera_settings =
        keep(g_strdup_printf("%s scene=wheel %s", sensor_file_of(SMALL_SENSOR), SCANS[_i]));
    g_autoptr(Recording) recording = recording_new(3, "", "%s shutter=1/700", camera_settings);
    const Played played = recording_play(recording, "%s", camera_settings);
    ck_assert_str_eq(played.breaches, "");
    ck_assert_int_ge(played.frame_count, 2);
    g_autoptr(CcdtgCamera) camera = camera_of("%s shutter=1/700", camera_settings);
    shoot_raw(camera);
    const Shot direct = shoot_raw(camera);
    ck_assert(same_pixels(&direct, &played.frames[1]));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, the_rate_is_the_files, RATES);
    ADD_TABLE_TEST(tests, the_exposure_lies_between_the_pulses_and_is_whole_lines, SPEEDS);
    tcase_add_test(tests, a_slow_shutter_leaves_readouts_out);
    tcase_add_test(tests, a_scan_shows_after_one_frame_and_a_speed_after_two);
    tcase_add_test(tests, words_write_the_registers_and_bad_ones_are_faults);
    tcase_add_loop_test(tests, binning_adds_charge_before_the_amplifier, 0, 2);
    tcase_add_test(tests, binned_quad_bayer_is_bayer_and_binned_bayer_is_grey);
    tcase_add_test(tests, a_partial_scan_is_those_rows_at_a_higher_rate);
    tcase_add_test(tests, smear_grows_with_the_time_of_a_line);
    ADD_TABLE_TEST(tests, its_trace_drives_the_sensor_to_the_same_bytes, SCANS);
}
