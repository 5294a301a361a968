#include "analysis/data_sheet_tests.h"

#include <math.h>

#include "analysis/acquire.h"
#include "analysis/instrument.h"
#include "camera/sensor_formats.h"
#include "image/mosaic.h"
#include "support/error.h"

static const double STANDARD_MV = 200;
static const double STANDARD_LUMINANCE = 706;

typedef struct {
    CcdtgSettings *settings;
    GArray *defects;
    double field_s;
    double luminance_for_standard; /* that gives STANDARD_MV with the shutter off */
} TestBench;

typedef struct {
    double luminance;
    const char *shutter;
    const char *filter;
    bool hot;
    bool readout_stopped;
    double strobe; /* cd s/m2, in the middle of a second field's exposure */
    Reference reference;
} Setup;

/* The caller has planned the settings, and they name no picture, so nothing here can fail. */
static Reading measure(const TestBench *bench, Setup setup)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_copy(bench->settings);
    ccdtg_settings_set_number(settings, "luminance", fmin(setup.luminance, 1e7), NULL);
    ccdtg_settings_set_number(settings, "sensor-temperature", setup.hot ? 60 : 25, NULL);
    ccdtg_settings_set(settings, "shutter", setup.shutter ? setup.shutter : "off", NULL);
    ccdtg_settings_set(settings, "light-filter", setup.filter ? setup.filter : "none", NULL);
    g_autoptr(CcdtgControls) controls = ccdtg_controls_new(settings, NULL);
    CcdtgCamera *camera = ccdtg_controls_start(controls, NULL, NULL);
    ccdtg_controls_set_pin(controls, "HTSG", !setup.readout_stopped, CCDTG_NOW);

    Reading reading = {0};
    g_auto(Still) still = {0};
    for (int32_t frame = 0; reading.frames < AVERAGED_FRAMES; frame++) {
        /* A strobe smears the frame that it fires in, so only the frame after it counts. */
        const bool fires = setup.strobe > 0 && frame % 2 == 0;
        if (fires)
            ccdtg_camera_flash(
                camera, ccdtg_camera_next_time_ns(camera) + (int64_t)(bench->field_s / 2 * 1e9),
                setup.strobe);
        acquire_still(&still, camera, ccdtg_controls_advance(controls), CCDTG_OUTPUT_RAW,
                      CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW_CODES, NULL);
        if (frame > 0 && !fires)
            instrument_add(&reading, &still, setup.reference, bench->defects);
    }
    return reading;
}

static double mean(const Reading *reading, Signal signal, int32_t field)
{
    return instrument_mean(reading, signal, instrument_zone(reading, 1), field);
}

static double range(const Reading *reading, Signal signal, double share)
{
    const Extremes extremes = instrument_extremes(reading, signal, instrument_zone(reading, share));
    return extremes.most - extremes.least;
}

static double percent_of_standard(double millivolts)
{
    return fabs(millivolts) / STANDARD_MV * 100;
}

static double lateral_stripes(const Reading *reading)
{
    return percent_of_standard(
        fmax(fabs(instrument_line_mean(reading, 0) - instrument_line_mean(reading, 2)),
             fabs(instrument_line_mean(reading, 1) - instrument_line_mean(reading, 3))));
}

static double chroma_flicker(const Reading *reading, Signal signal)
{
    return fabs((mean(reading, signal, 0) - mean(reading, signal, 1)) /
                mean(reading, signal, BOTH_FIELDS)) *
           100;
}

/* Method 1. It also finds the light that the others start from. */
static void measure_sensitivity(TestBench *bench, double *results)
{
    g_auto(Reading) reading =
        measure(bench, (Setup){.luminance = STANDARD_LUMINANCE, .shutter = "1/250"});
    results[RESULT_S] =
        instrument_mean(&reading, SIGNAL_Y, instrument_zone(&reading, 0.1), BOTH_FIELDS) * 250 *
        bench->field_s;
    const double per_field = mean(&reading, SIGNAL_Y, BOTH_FIELDS) * bench->field_s * 1e9 /
                             (double)reading.facts.field[0].exposure_ns;
    bench->luminance_for_standard = STANDARD_LUMINANCE * STANDARD_MV / fmax(per_field, 1e-3);
}

/* Methods 2 and 3. */
static void measure_overload(const TestBench *bench, double *results)
{
    g_auto(Reading) saturated =
        measure(bench, (Setup){.luminance = 10 * bench->luminance_for_standard, .hot = true});
    results[RESULT_YSAT] =
        instrument_extremes(&saturated, SIGNAL_Y, instrument_zone(&saturated, 1)).least;

    g_auto(Reading) smeared =
        measure(bench, (Setup){.luminance = 500 * bench->luminance_for_standard,
                               .shutter = "1/10000",
                               .readout_stopped = true});
    results[RESULT_SM] =
        percent_of_standard(
            instrument_extremes(&smeared, SIGNAL_Y, instrument_zone(&smeared, 1)).most) /
        500 / 10;
}

/* Methods 4, 5, 8 and 9. */
static void measure_uniformity(const TestBench *bench, double *results)
{
    const double luminance = bench->luminance_for_standard;
    g_auto(Reading) white = measure(bench, (Setup){.luminance = luminance});
    results[RESULT_SHY_INNER] = percent_of_standard(range(&white, SIGNAL_Y, 0.8));
    results[RESULT_SHY_WHOLE] = percent_of_standard(range(&white, SIGNAL_Y, 1));
    results[RESULT_DSR] = percent_of_standard(range(&white, SIGNAL_CR, 1));
    results[RESULT_DSB] = percent_of_standard(range(&white, SIGNAL_CB, 1));
    results[RESULT_FY] = percent_of_standard(mean(&white, SIGNAL_Y, 0) - mean(&white, SIGNAL_Y, 1));
    results[RESULT_LCW] = lateral_stripes(&white);

    g_auto(Reading) red = measure(bench, (Setup){.luminance = luminance, .filter = "red"});
    g_auto(Reading) green = measure(bench, (Setup){.luminance = luminance, .filter = "green"});
    g_auto(Reading) blue = measure(bench, (Setup){.luminance = luminance, .filter = "blue"});
    results[RESULT_FCR] = chroma_flicker(&red, SIGNAL_CR);
    results[RESULT_FCB] = chroma_flicker(&blue, SIGNAL_CB);
    results[RESULT_LCR] = lateral_stripes(&red);
    results[RESULT_LCG] = lateral_stripes(&green);
    results[RESULT_LCB] = lateral_stripes(&blue);
}

/* Methods 6, 7 and 10. */
static void measure_in_the_dark(const TestBench *bench, double *results)
{
    g_auto(Reading) dark = measure(bench, (Setup){.hot = true, .reference = FROM_PEDESTAL});
    results[RESULT_YDT] = mean(&dark, SIGNAL_Y, BOTH_FIELDS);
    results[RESULT_DYDT] = range(&dark, SIGNAL_Y, 1);

    g_auto(Reading) strobed =
        measure(bench, (Setup){.strobe = bench->luminance_for_standard * bench->field_s});
    results[RESULT_LAG] = percent_of_standard(mean(&strobed, SIGNAL_Y, 0));
}

bool data_sheet_tests_run(const CcdtgSettings *device, double results[RESULTS], GError **error)
{
    /* Each is spelt out, since NULL would leave it to a preset. */
    static const char *const FIXED[][2] = {
        {"scene", "flat"},
        {"scene-location", ""},
        {"script-location", ""},
        {"flat-color", "#FFFFFF"},
        {"f-number", "5.6"},
        {"vignetting", "0"},
        {"flare", "0"},
        {"color-temperature", "3200"},
        {"second-illuminant", "none"},
        {"mains-frequency", "0"},
        {"bit-depth", "16"},
        {"gain", "0"},
        {"auto-exposure", "false"},
        {"auto-focus", "false"},
    };
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_copy(device);
    for (size_t i = 0; i < G_N_ELEMENTS(FIXED); i++)
        ccdtg_settings_set(settings, FIXED[i][0], FIXED[i][1], NULL);

    CcdtgFacts facts;
    CcdtgPlan plan;
    if (!ccdtg_plan(settings, &plan, error) ||
        !ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16,
                              &facts, error))
        return false;
    const Mosaic mosaic = mosaic_of(&facts);
    if (!mosaic_is_mixed(&mosaic))
        return error_value(
            error,
            "the methods need a colour video sensor in field mode, such as %s, and this "
            "is %s in mode %s; ccdtg emva takes any sensor",
            sensor_formats_field_mixing_sensor(), facts.sensor, facts.mode);

    g_autoptr(GArray) defects = ccdtg_defects(settings, NULL);
    const CcdtgFraction rate = plan.format.frame_rate;
    TestBench bench = {settings, defects, 0.5 * rate.denominator / rate.numerator, 0};
    measure_sensitivity(&bench, results);
    measure_overload(&bench, results);
    measure_uniformity(&bench, results);
    measure_in_the_dark(&bench, results);
    return true;
}
