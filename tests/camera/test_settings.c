#include "tests/support/shots.h"

static const struct {
    const char *text;
    double ns;
    const char *canonical;
} SPEEDS[] = {
    {"1/250", 4e6, "1/250"},  {"1/59.94", 16683350, "1/59.94"}, {"0.002", 2e6, "1/500"},
    {"2ms", 2e6, "1/500"},    {"500us", 5e5, "1/2000"},         {"2s", 2e9, "2s"},
    {" OFF\r\n", 0, "off"},   {"1 / 500 s", 2e6, "1/500"},      {"3 MS", 3e6, "3ms"},
    {"7\u00B5s", 7e3, "7us"}, {"1e-3", 1e6, "1/1000"},          {"1e-30", 1, "1ns"},
};

START_TEST(speeds_are_read_as_people_write_them)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    ck_assert(ccdtg_settings_set(settings, "shutter", SPEEDS[_i].text, NULL));
    ck_assert_double_eq(ccdtg_settings_get_number(settings, "exposure-time"), SPEEDS[_i].ns);
    ck_assert_str_eq(keep(ccdtg_settings_get(settings, "shutter")), SPEEDS[_i].canonical);
}
END_TEST

static const struct {
    const char *name, *text;
    double kept;
} FRACTIONS[] = {
    {"exposure-time", "442997.77", 442998}, {"exposure-time", "442997.2", 442997},
    {"exposure-time", "1e-9", 1},           {"exposure-time", "0", 0},
    {"oscillator", "28636363.6", 28636364}, {"oscillator", "36000000.00000001", 36e6},
};

START_TEST(times_and_frequencies_are_rounded_but_never_to_off)
{
    const char *name = FRACTIONS[_i].name;
    g_autoptr(CcdtgSettings) from_text = settings_of("%s=%s", name, FRACTIONS[_i].text);
    ck_assert_double_eq(ccdtg_settings_get_number(from_text, name), FRACTIONS[_i].kept);

    g_autoptr(CcdtgSettings) from_number = ccdtg_settings_new();
    ck_assert(ccdtg_settings_set_number(from_number, name, g_ascii_strtod(FRACTIONS[_i].text, NULL),
                                        NULL));
    ck_assert_double_eq(ccdtg_settings_get_number(from_number, name), FRACTIONS[_i].kept);
}
END_TEST

START_TEST(colours_are_read_as_in_css)
{
    static const char *const TEXTS[] = {"#11AAFF", " #11aaff\u00A0\n", "#1aF"};
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    ck_assert(ccdtg_settings_set(settings, "flat-color", TEXTS[_i], NULL));
    ck_assert_double_eq(ccdtg_settings_get_number(settings, "flat-color"), 0x11AAFF);
}
END_TEST

static const char *const REFUSED[][3] = {
    {"shutter", "500", "1/500 or 500s"},
    {"shutter", "1/0", "not a speed"},
    {"shutter", "-2ms", "not a speed"},
    {"shutter", "nan", "not a speed"},
    {"shutter", "", "not a speed"},
    {"shutter", "0,002", "not a speed"},
    {"gain", "37", "0 to 36"},
    {"gain", "nan", "0 to 36"},
    {"gain", "1,5", "point"},
    {"seed", "1.5", "whole"},
    {"seed", "#123456", "takes a number"},
    {"bit-depth", "10.5", "whole"},
    {"exposure-time", "-0.2", "a number from 0"},
    {"exposure-time", "nan", "a number from 0"},
    {"flat-color", "#FF000080", "#RRGGBB"},
    {"flat-color", "#FF0000 red", "#RRGGBB"},
    {"flat-color", "FF0000", "#RRGGBB"},
    {"mode", "fast", "draft"},
    {"effects", "smear+glow", "\"glow\""},
    {"iris", "2", "no setting"},
};

START_TEST(bad_values_name_the_cause_and_change_nothing)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    g_autoptr(GError) error = NULL;
    const char *before = keep(ccdtg_settings_get(settings, REFUSED[_i][0]));
    ck_assert(!ccdtg_settings_set(settings, REFUSED[_i][0], REFUSED[_i][1], &error));
    assert_contains(error->message, REFUSED[_i][2]);
    ck_assert_pstr_eq(keep(ccdtg_settings_get(settings, REFUSED[_i][0])), before);
}
END_TEST

/* Sizes are total, effective and picture. */
static const char *const FORMATS[][2] = {
    {"", "icx057ak field pal 538x598 500x582 500x576 73/47 25/1"},
    {"standard=ntsc", "icx056ak field ntsc 538x506 510x492 510x480 143/111 30000/1001"},
    {"mode=frame", "icx252aq frame pal 2140x1560 2088x1550 2048x1536 1/1 25/6"},
    {"sensor=icx252 standard=ntsc",
     "icx252aq frame ntsc 2140x1560 2088x1550 2048x1536 1/1 30000/7007"},
    {"mode=frame-b", "icx252aq frame-b pal 2140x780 2088x775 2048x768 1/2 25/3"},
    {"mode=draft", "icx252aq draft pal 2140x260 2088x258 2048x256 1/6 25/1"},
    {"mode=af1", "icx252aq af1 pal 2140x132 2088x132 2048x132 1/6 50/1"},
    {"mode=af1 standard=ntsc", "icx252aq af1 ntsc 2140x106 2088x106 2048x106 1/6 60000/1001"},
    {"mode=af2", "icx252aq af2 pal 2140x44 2088x44 2048x44 1/6 100/1"},
    {"mode=af2 standard=ntsc", "icx252aq af2 ntsc 2140x36 2088x36 2048x36 1/6 120000/1001"},
    {"mode=frame mechanical-shutter=true",
     "icx252aq frame pal 2140x1560 2088x1550 2048x1536 1/1 25/7"},
};

START_TEST(settings_resolve_to_the_documented_formats)
{
    g_autoptr(CcdtgSettings) settings = settings_of("%s", FORMATS[_i][0]);
    CcdtgPlan plan;
    ck_assert(ccdtg_plan(settings, &plan, NULL));
    const CcdtgFormat f = plan.format;
    ck_assert_str_eq(
        keep(g_strdup_printf("%s %s %s %dx%d %dx%d %dx%d %d/%d %d/%d", f.sensor, f.mode, f.standard,
                             f.total.width, f.total.height, f.effective.width, f.effective.height,
                             f.picture.width, f.picture.height, f.pixel_aspect.numerator,
                             f.pixel_aspect.denominator, f.frame_rate.numerator,
                             f.frame_rate.denominator)),
        FORMATS[_i][1]);
}
END_TEST

static const struct {
    const char *settings;
    double f_number, exposure_s;
    bool clamped;
} PLANS[] = {
    {"sensor=icx057ak shutter=1us", 3.45, 1 / 10401.0, true},
    {"sensor=icx057ak shutter=60s", 3.45, 10.2, true},
    {"sensor=icx057ak shutter=1/50", 3.45, 0.02, false},
    {"sensor=icx057ak mode=frame shutter=1s", 3.45, 0.04, true},
    {"sensor=icx252aq shutter=off", 2.60, 0.24, false},
    {"sensor=icx252ak shutter=1000s", 2.83, 1024 * 0.12, true},
};

START_TEST(plans_give_the_f_number_and_clamp_the_speed)
{
    g_autoptr(CcdtgSettings) settings = settings_of("%s", PLANS[_i].settings);
    CcdtgPlan plan;
    ck_assert(ccdtg_plan(settings, &plan, NULL));
    assert_near(plan.f_number, PLANS[_i].f_number, 0.005);
    assert_within_percent((double)plan.exposure_ns / 1e9, PLANS[_i].exposure_s, 0.02);
    ck_assert_int_eq(plan.exposure_clamped, PLANS[_i].clamped);
}
END_TEST

START_TEST(settings_differ_only_where_they_were_changed)
{
    g_autoptr(CcdtgSettings) plain = settings_of("gain=0");
    g_autoptr(CcdtgSettings) changed = settings_of("gain=6 wb-gains=2,1,2");
    size_t i = 0;
    for (; ccdtg_setting_at(i); i++) {
        const char *name = ccdtg_setting_at(i)->name;
        ck_assert_msg(ccdtg_settings_differ(plain, changed, i) ==
                          (g_str_equal(name, "gain") || g_str_equal(name, "wb-gains")),
                      "%s", name);
    }
    ck_assert(!ccdtg_settings_differ(plain, changed, i));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, settings_differ_only_where_they_were_changed);
    ADD_TABLE_TEST(tests, speeds_are_read_as_people_write_them, SPEEDS);
    ADD_TABLE_TEST(tests, times_and_frequencies_are_rounded_but_never_to_off, FRACTIONS);
    tcase_add_loop_test(tests, colours_are_read_as_in_css, 0, 3);
    ADD_TABLE_TEST(tests, bad_values_name_the_cause_and_change_nothing, REFUSED);
    ADD_TABLE_TEST(tests, settings_resolve_to_the_documented_formats, FORMATS);
    ADD_TABLE_TEST(tests, plans_give_the_f_number_and_clamp_the_speed, PLANS);
}
