#include <math.h>
#include <stdio.h>

#include "analysis/data_sheet_tests.h"
#include "tools/cli/command.h"
#include "tools/output/json.h"

/* The limits in the ICX057AK's data sheet. A limit that it leaves blank is 0 here. */
static const struct {
    const char *symbol;
    const char *item;
    const char *unit;
    double least, typical, most;
} LIMITS[RESULTS] = {
    [RESULT_S] = {.symbol = "S", .item = "Sensitivity", .unit = "mV", .least = 290, .typical = 380},
    [RESULT_YSAT] = {.symbol = "Ysat", .item = "Saturation signal", .unit = "mV", .least = 630},
    [RESULT_SM] = {.symbol = "Sm", .item = "Smear", .unit = "%", .typical = 0.007, .most = 0.01},
    [RESULT_SHY_INNER] = {.symbol = "SHy",
                          .item = "Shading, zones 0 and I",
                          .unit = "%",
                          .most = 20},
    [RESULT_SHY_WHOLE] = {.symbol = "SHy2",
                          .item = "Shading, zones 0 to II'",
                          .unit = "%",
                          .most = 25},
    [RESULT_DSR] = {.symbol = "dSr", .item = "Uniformity of R-Y", .unit = "%", .most = 10},
    [RESULT_DSB] = {.symbol = "dSb", .item = "Uniformity of B-Y", .unit = "%", .most = 10},
    [RESULT_YDT] = {.symbol = "Ydt", .item = "Dark signal", .unit = "mV", .most = 2},
    [RESULT_DYDT] = {.symbol = "dYdt", .item = "Dark signal shading", .unit = "mV", .most = 1},
    [RESULT_FY] = {.symbol = "Fy", .item = "Flicker of Y", .unit = "%", .most = 2},
    [RESULT_FCR] = {.symbol = "Fcr", .item = "Flicker of R-Y", .unit = "%", .most = 5},
    [RESULT_FCB] = {.symbol = "Fcb", .item = "Flicker of B-Y", .unit = "%", .most = 5},
    [RESULT_LCR] = {.symbol = "Lcr", .item = "Lateral stripes, red", .unit = "%", .most = 3},
    [RESULT_LCG] = {.symbol = "Lcg", .item = "Lateral stripes, green", .unit = "%", .most = 3},
    [RESULT_LCB] = {.symbol = "Lcb", .item = "Lateral stripes, blue", .unit = "%", .most = 3},
    [RESULT_LCW] = {.symbol = "Lcw", .item = "Lateral stripes, white", .unit = "%", .most = 3},
    [RESULT_LAG] = {.symbol = "Lag", .item = "Lag", .unit = "%", .most = 0.5},
};

static bool passes(Result result, double value)
{
    return LIMITS[result].most > 0 ? value <= LIMITS[result].most : value >= LIMITS[result].least;
}

static void set_number(JsonObject *object, const char *name, double number, bool present)
{
    if (present)
        json_object_set_double_member(object, name, number);
    else
        json_object_set_null_member(object, name);
}

static void print_json(const double *results)
{
    JsonObject *root = json_object_new();
    for (Result i = 0; i < RESULTS; i++) {
        JsonObject *entry = json_object_new();
        json_object_set_string_member(entry, "item", LIMITS[i].item);
        set_number(entry, "value", results[i], isfinite(results[i]));
        json_object_set_string_member(entry, "unit", LIMITS[i].unit);
        set_number(entry, "min", LIMITS[i].least, LIMITS[i].least > 0);
        set_number(entry, "typical", LIMITS[i].typical, LIMITS[i].typical > 0);
        set_number(entry, "max", LIMITS[i].most, LIMITS[i].most > 0);
        json_object_set_boolean_member(entry, "pass", passes(i, results[i]));
        json_object_set_object_member(root, LIMITS[i].symbol, entry);
    }
    json_print(root);
}

static void print_table(const double *results)
{
    printf("%-24s %-6s %9s %7s %7s %7s  unit\n", "item", "symbol", "measured", "min", "typical",
           "max");
    for (Result i = 0; i < RESULTS; i++) {
        printf("%-24s %-6s %9.4g", LIMITS[i].item, LIMITS[i].symbol, results[i]);
        const double limits[] = {LIMITS[i].least, LIMITS[i].typical, LIMITS[i].most};
        for (size_t j = 0; j < G_N_ELEMENTS(limits); j++) {
            if (limits[j] > 0)
                printf(" %7g", limits[j]);
            else
                printf(" %7s", "");
        }
        printf("  %-4s %s\n", LIMITS[i].unit, passes(i, results[i]) ? "pass" : "FAIL");
    }
}

static Status run(const Command *command, char ***words, GError **error)
{
    gboolean json = FALSE;
    const GOptionEntry entries[] = {{"json", 0, 0, G_OPTION_ARG_NONE, &json, "Print JSON", NULL},
                                    {0}};
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    double results[RESULTS];
    if (!command_parse(command, words, entries, settings, 0, error) ||
        !data_sheet_tests_run(settings, results, error))
        return STATUS_ERROR;

    (json ? print_json : print_table)(results);
    for (Result i = 0; i < RESULTS; i++) {
        if (!passes(i, results[i]))
            return STATUS_CHECK_FAILED;
    }
    return STATUS_OK;
}

const Command MEASURE_COMMAND = {
    .name = "measure",
    .has_own_scenes = true,
    .arguments = "",
    .summary = "Carry out the ICX057AK data sheet's ten measurements, and check their limits",
    .details = "The camera's settings choose the device: --sensor, --seed, --effects, and figures "
               "such as\n"
               "--smear. The methods themselves set the scene, light, lens, shutter, gain and "
               "temperature.\n",
    .run = run};
