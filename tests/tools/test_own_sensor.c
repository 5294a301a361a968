/* Sensor files in the commands and the front ends, and ccdtg fit. */
#include "tests/support/shots.h"

#define DRAW "/usr/bin/python3 \"$SOURCE_ROOT/tests/tools/draw_data_set.py\" "

static double figure(const char *key)
{
    return g_ascii_strtod(run_ok("jq '.[\"%s\"]' fit.json", key), NULL);
}

/* Each has the sensor's codes for an electron, and its read noise, from the manual's figures. */
static const struct {
    const char *options;
    double codes_per_e, read_noise_e;
} OWN_SENSORS[] = {{"--sensor icx039", 0.012 / 0.2, 20},
                   {"--nonlinearity 3", 0.012 / 0.2, 20},
                   {"--mode draft --gain 6", 0.030 / 0.125 * 1.9953, 12}};

START_TEST(fit_recovers_our_own_sensors)
{
    run_ok("rm -rf own && ccdtg emva -o own %s && ccdtg fit own --json > fit.json",
           OWN_SENSORS[_i].options);
    assert_within_percent(figure("codes-per-electron"), OWN_SENSORS[_i].codes_per_e, 2);
    assert_within_percent(figure("read-noise"), OWN_SENSORS[_i].read_noise_e, 5);
    assert_near(figure("nonlinearity"), _i == 1 ? 3 : 0, 0.3);
}
END_TEST

static void assert_drawn_camera(void)
{
    assert_within_percent(figure("codes-per-electron"), 0.25, 2);
    assert_within_percent(figure("read-noise"), 9, 5);
    assert_within_percent(figure("saturation-capacity"), 12000, 3);
    assert_within_percent(figure("prnu"), 1.5, 10);
    assert_near(figure("black-level"), 64, 0.5);
}

static const char *const DRAWN[] = {"png 0 emva", "png 4 plain", "pgm 0 plain", "tif 0 plain"};

START_TEST(fit_recovers_a_camera_that_numpy_drew)
{
    run_ok("rm -rf drawn && " DRAW "drawn %s && ccdtg fit drawn --json > fit.json", DRAWN[_i]);
    assert_drawn_camera();
    ck_assert(figure("hot-pixels") == 3 && figure("dead-pixels") == 2);
    if (_i == 0)
        assert_within_percent(figure("dark-current"), 400, 3);
    else
        assert_contains(run_ok("jq '.[\"dark-current\"]' fit.json"), "null");
}
END_TEST

START_TEST(the_fitted_file_measures_as_the_camera_did)
{
    run_ok(DRAW
           "real png 0 emva && ccdtg fit real -o fitted.ini --plot curve.svg && rsvg-convert "
           "curve.svg > curve.png && "
           "ccdtg emva -o model --sensor-location fitted.ini && ccdtg fit model --json > fit.json");
    assert_drawn_camera();
    assert_within_percent(figure("dark-current"), 400, 10);
    assert_contains(run_ok("cat curve.svg"), "modelled");
}
END_TEST

static void capture_levels(const char *mosaic, const char *levels, const char *more)
{
    run_ok("rm -rf flats && for level in %s; do ccdtg capture --%s --scene flat --luminance $level "
           "-n 4 -f pgm -o flats/$level %s; done",
           levels,
           sensor_file_of(SMALL_SENSOR "width=640|height=480|mosaic=%s|defect-rate=26", mosaic),
           more);
}

static const char *const GUESSED[] = {"none", "G R/B G", "R R G G/R R G G/G G B B/G G B B"};

/* 30 uV for each electron, and 0.125 mV a code. */
START_TEST(fit_finds_the_optical_black_and_the_mosaic_under_a_dark_lens)
{
    capture_levels(GUESSED[_i], "0 100 300 600 1000 1500 2600",
                   "--vignetting 70 --f-number 1.4 --shutter 1/800 -n 16");
    run_ok("ccdtg fit flats -o flats.ini --json > fit.json");
    assert_within_percent(figure("codes-per-electron"), 0.24, 3);
    assert_within_percent(figure("saturation-capacity"), 15000, 2);
    ck_assert(figure("dead-pixels") == 4);
    assert_contains(run_ok("cat flats.ini"),
                    keep(g_strconcat("width=640\nheight=480\nmosaic=", GUESSED[_i], NULL)));
    assert_contains(run_ok("cat flats.ini"),
                    "black-left=8\nblack-right=40\nblack-top=8\nblack-bottom=0\n");
}
END_TEST

START_TEST(fit_warns_of_sets_that_mislead)
{
    capture_levels("none", "0 200 500 900 1400 4000", "");
    ck_assert_str_eq(run("ccdtg fit flats").err, "");
    ck_assert_str_eq(run("ccdtg fit flats --bit-depth 12").err, "");
    assert_contains(run("ccdtg fit flats --bit-depth 10").err, "do not fit the bit depth");
    run_ok("ccdtg capture --%s --scene flat --luminance 300 --gain 6 -n 2 -o flats/gain",
           sensor_file_of(SMALL_SENSOR "width=640|height=480|mosaic=none|defect-rate=26"));
    assert_contains(run("ccdtg fit flats").err, "use one gain and no gamma");
    run_ok("rm -r flats/gain flats/0");
    assert_contains(run("ccdtg fit flats").err, "seem to have seen light");
    capture_levels("R G/W B", "0 100 300 4000", "");
    assert_contains(run("ccdtg fit flats").err, "name it with --mosaic");
}
END_TEST

static const char *const BAD_SETS[][2] = {
    {"true", "it has no EMVA1288descriptor.txt, and no PNG"},
    {"convert -size 32x32 xc:gray a.png", "it needs a pair of darks"},
    {"convert -size 32x32 xc:gray a.png && cp a.png b.png", "no pair of bright images"},
    {"convert rose: a.png", "is not raw"},
    {"printf 'n 12 32 32\\nb soon\\n' > emva.txt", "line 2: it takes"},
};

START_TEST(fit_says_what_a_set_lacks)
{
    const Run result = run("rm -rf bad && mkdir bad && (cd bad && %s) && ccdtg fit bad -o bad.ini",
                           BAD_SETS[_i][0]);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, BAD_SETS[_i][1]);
    run_ok("test ! -e bad.ini");
}
END_TEST

START_TEST(the_ready_files_are_as_the_manual_lists_them)
{
    ck_assert_str_eq(
        run_ok("for file in \"$SOURCE_ROOT\"/camera/sensors/*; do ccdtg list --sensor-location "
               "\"$file\" | awk 'NR > 1 {print $1, $7, $9 + 0}'; done"),
        run_ok("sed -n 's/×/x/; s/^| `\\(icx.*\\)` | \\([^ ]*\\) |.* \\([0-9]*\\) |$/\\1 \\2 "
               "\\3/p' \"$SOURCE_ROOT/docs/sensor-files.md\" | sort"));
}
END_TEST

static const char *const SHAPES[][2] = {{"grbg", ""},
                                        {"R R G G/R R G G/G G B B/G G B B", "binning=2"},
                                        {"R G/W B", "partial-scan-height=120"},
                                        {"none", "binning=4"}};

static const char *as_options(const char *settings)
{
    g_auto(GStrv) words = g_strsplit(g_strstrip(keep(g_strdup(settings))), " ", -1);
    return keep(g_strconcat("--", keep(g_strjoinv(" --", words)), NULL));
}

START_TEST(the_command_the_elements_and_the_device_agree)
{
    const char *settings = keep(g_strconcat(sensor_file_of(SMALL_SENSOR "mosaic=%s", SHAPES[_i][0]),
                                            " ", SHAPES[_i][1], NULL));
    run_ok("rm -rf one && ccdtg capture -o one -f pgm %s && convert one/*.pgm -endian LSB "
           "gray:command.raw && "
           "gst-launch-1.0 -q ccdtgsrc %s num-buffers=1 output=raw ! video/x-raw ! filesink "
           "location=element.raw && cmp command.raw element.raw",
           as_options(settings), settings);
    run_ok("gst-launch-1.0 -q ccdtgsrc %s num-buffers=1 ! video/x-raw,format=BGRx ! filesink "
           "location=whole && "
           "gst-launch-1.0 -q ccdtgsrc %s num-buffers=1 output=raw ! video/x-raw ! ccdtgisp "
           "wb-mode=ideal ! video/x-raw,format=BGRx ! filesink location=split && cmp whole split",
           settings, settings);
}
END_TEST

START_TEST(the_device_has_the_files_formats)
{
    const char *options = as_options(sensor_file_of(SMALL_SENSOR "mosaic=bggr"));
    const char *formats =
        run_ok("ccdtg run %s -- v4l2-ctl -d /dev/video90 --list-formats-ext", options);
    assert_contains(formats, "'BA81'");
    assert_contains(formats, "320x240");
    assert_contains(formats, "(50.000 fps)");
    run_ok(
        "ccdtg run %s --output raw -- v4l2-ctl -d /dev/video90 --stream-mmap --stream-count=1 "
        "--stream-to=device.raw && "
        "ccdtg capture -o two -f pgm %s && convert two/*.pgm -endian LSB gray:- | cmp - device.raw",
        options, options);
}
END_TEST

static const char *const DNG_MOSAICS[] = {"grbg", "bggr", "R R G G/R R G G/G G B B/G G B B",
                                          "R G/W B"};

START_TEST(a_dng_develops_to_the_truth)
{
    const char *options =
        as_options(sensor_file_of(SMALL_SENSOR "width=640|height=480|mosaic=%s", DNG_MOSAICS[_i]));
    run_ok("rm -rf dng truth && ccdtg capture -o dng -f dng --scene chart --effects none %s && "
           "ccdtg capture -o truth --scene chart --output truth %s && "
           "/usr/bin/python3 \"$SOURCE_ROOT/tests/image/develop_dng.py\" dng/*.dng && ccdtg "
           "analyze chart dng/*.png --facts truth/*.json --max delta-e-mean=2",
           options, options);
}
END_TEST

START_TEST(the_bench_takes_a_sensor_file)
{
    assert_contains(
        run_ok("ccdtg bench -o results --cases chart-d65 %s 2>&1",
               as_options(sensor_file_of(SMALL_SENSOR "width=640|height=480|mosaic=R G/W B"))),
        "delta-e-mean");
    run_ok("jq -e '[.. | .[\"delta-e-mean\"]? | numbers] | length > 0 and max < 4' "
           "results/results.json");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, fit_recovers_our_own_sensors, 0, G_N_ELEMENTS(OWN_SENSORS));
    ADD_TABLE_TEST(tests, fit_recovers_a_camera_that_numpy_drew, DRAWN);
    tcase_add_test(tests, the_fitted_file_measures_as_the_camera_did);
    ADD_TABLE_TEST(tests, fit_finds_the_optical_black_and_the_mosaic_under_a_dark_lens, GUESSED);
    tcase_add_test(tests, fit_warns_of_sets_that_mislead);
    ADD_TABLE_TEST(tests, fit_says_what_a_set_lacks, BAD_SETS);
    tcase_add_test(tests, the_ready_files_are_as_the_manual_lists_them);
    ADD_TABLE_TEST(tests, the_command_the_elements_and_the_device_agree, SHAPES);
    tcase_add_test(long_tests(), the_device_has_the_files_formats);
    ADD_TABLE_TEST(tests, a_dng_develops_to_the_truth, DNG_MOSAICS);
    tcase_add_test(tests, the_bench_takes_a_sensor_file);
}
