#include <json-glib/json-glib.h>

#include "tests/support/suite.h"

static JsonNode *measure(const char *options, int status)
{
    const Run result = run("ccdtg measure --json %s", options);
    ck_assert_msg(status < 0 || result.status == status, "%s", result.err);
    return json_from_string(result.out, NULL);
}

static double value_of(JsonNode *results, const char *symbol)
{
    return json_object_get_double_member(
        json_object_get_object_member(json_node_get_object(results), symbol), "value");
}

/* The data sheet's maxima. */
static const struct {
    const char *symbol;
    double most;
} MAXIMA[] = {{"SHy", 20}, {"SHy2", 25}, {"dSr", 10}, {"dSb", 10}, {"Ydt", 2},
              {"dYdt", 1}, {"Fy", 2},    {"Fcr", 5},  {"Fcb", 5},  {"Lcr", 3},
              {"Lcg", 3},  {"Lcb", 3},   {"Lcw", 3},  {"Lag", 0.5}};

START_TEST(every_device_meets_its_data_sheet)
{
    g_autoptr(JsonNode) results = measure(
        keep(g_strdup_printf("--seed %d --noise %s", _i / 2, _i % 2 ? "fast" : "exact")), 0);
    assert_within_percent(value_of(results, "S"), 380, 2);
    assert_within_percent(value_of(results, "Sm"), 0.007, 5);
    ck_assert_double_gt(value_of(results, "Ysat"), 630);
    for (size_t i = 0; i < G_N_ELEMENTS(MAXIMA); i++)
        assert_near(value_of(results, MAXIMA[i].symbol), 0.55 * MAXIMA[i].most,
                    0.45 * MAXIMA[i].most);
}
END_TEST

/* The other figures that a result depends on are held at zero. */
static const struct {
    const char *symbols, *figure;
    double typical;
    const char *others;
} CAUSES[] = {
    {"S", "sensitivity", 380, ""},
    {"Ysat", "saturation", 700, ""},
    {"Sm", "smear", 0.007, ""},
    {"SHy SHy2", "shading", 12, "--prnu 0"},
    {"dSr dSb", "color-shading", 4, "--shading 0 --effects shading"},
    {"Ydt", "dark-current", 1400, ""},
    {"dYdt", "dark-shading", 70, ""},
    /* Large, beside the 0.3 % that fields of 312 and 313 lines add. */
    {"Fy Fcr Fcb", "field-imbalance", 5, "--line-imbalance 0"},
    {"Lcr Lcg Lcb Lcw", "line-imbalance", 4, ""},
    {"Lag", "lag", 0.25, ""},
};

START_TEST(a_doubled_figure_doubles_its_results)
{
    JsonNode *results[2];
    for (int i = 0; i < 2; i++)
        results[i] = measure(keep(g_strdup_printf("--%s %g %s", CAUSES[_i].figure,
                                                  (i + 1) * CAUSES[_i].typical, CAUSES[_i].others)),
                             -1);
    g_auto(GStrv) symbols = g_strsplit(CAUSES[_i].symbols, " ", -1);
    for (char **symbol = symbols; *symbol; symbol++)
        assert_within_percent(value_of(results[1], *symbol) / value_of(results[0], *symbol), 2, 10);
    json_node_unref(results[0]);
    json_node_unref(results[1]);
}
END_TEST

static const char *const BAD_DEVICES[] = {"--sensitivity 250", "--saturation 600",
                                          "--smear 0.012",     "--dark-current 4000",
                                          "--lag 0.6",         "--shading 30"};

START_TEST(a_bad_device_fails)
{
    const Run result = run("ccdtg measure %s", BAD_DEVICES[_i]);
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.out, "FAIL");
}
END_TEST

START_TEST(other_sensors_pass_or_say_why_not)
{
    run_ok("ccdtg measure --sensor icx056ak");
    const Run result = run("ccdtg measure --sensor icx252");
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, "colour video sensor in field mode");
}
END_TEST

static const struct {
    const char *options;
    double codes_per_e, read_noise_e;
} TRANSFERS[] = {
    {"", 12 / 200.0, 20},
    {"--sensor icx056ak --channel mg+ye --gain 6.0206", 12 / 100.0, 20},
    {"--mode af2 --standard ntsc --channel B --bit-depth 14", 30 / 31.25, 12},
    {"--mode draft --conversion-gain 50 --read-noise 7", 50 / 125.0, 7},
    {"--noise fast", 12 / 200.0, 20},
    {"--noise fast --mode af2 --standard ntsc --channel B --bit-depth 14", 30 / 31.25, 12},
};

START_TEST(photon_transfer_of_an_emva_set_recovers_the_figures)
{
    const Run made = run("rm -rf set && ccdtg emva -o set %s", TRANSFERS[_i].options);
    assert_contains(made.err, "images: 264 of 264");
    char *rest =
        (char *)run_ok("/usr/bin/python3 \"$SOURCE_ROOT/tests/analysis/photon_transfer.py\" set");
    assert_within_percent(g_ascii_strtod(rest, &rest), TRANSFERS[_i].codes_per_e, 2);
    assert_within_percent(g_ascii_strtod(rest, &rest), TRANSFERS[_i].read_noise_e, 5);
}
END_TEST

START_TEST(the_data_sheet_is_met_in_spectral_light)
{
    g_autoptr(JsonNode) results = measure("--illuminant blackbody", 0);
    assert_within_percent(value_of(results, "S"), 380, 2);
}
END_TEST

START_TEST(the_methods_overrule_a_preset)
{
    run_ok("printf '%%s\\n' [ccdtg] gain=20 flat-color=0x808080 color-temperature=9000 "
           "mains-frequency=60 light-filter=red scene-location=no.png vignetting=90 > dim.ini");
    g_autoptr(JsonNode) results = measure("--preset dim.ini", 0);
    assert_within_percent(value_of(results, "S"), 380, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_data_sheet_is_met_in_spectral_light);
    tcase_add_test(tests, the_methods_overrule_a_preset);
    ADD_LONG_LOOP_TEST(tests, every_device_meets_its_data_sheet, 2, 40);
    ADD_LONG_LOOP_TEST(tests, a_doubled_figure_doubles_its_results, 1, G_N_ELEMENTS(CAUSES));
    ADD_LONG_LOOP_TEST(tests, a_bad_device_fails, 1, G_N_ELEMENTS(BAD_DEVICES));
    tcase_add_test(tests, other_sensors_pass_or_say_why_not);
    ADD_LONG_LOOP_TEST(tests, photon_transfer_of_an_emva_set_recovers_the_figures, 1,
                       G_N_ELEMENTS(TRANSFERS));
}
