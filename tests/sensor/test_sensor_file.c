#include "sensor/file/describe.h"
#include "tests/support/lab.h"

static void save(const char *name, const char *text)
{
    ck_assert(g_file_set_contents(scratch_path(name), text, -1, NULL));
}

START_TEST(a_built_in_sensors_description_gives_its_bytes)
{
    const SensorPart *part = catalogue_at((uint32_t)_i);
    save("described.ini", keep(sensor_describe(part)));
    for (const Mode *mode = part->modes; *mode; mode++) {
        const char *more = keep(g_strdup_printf("mode=%s seed=3 %s", mode_name(*mode),
                                                *mode == MODE_FRAME ? "" : "preset=realistic"));
        const Shot built_in = first_raw("sensor=%s %s", part->name, more);
        const Shot loaded = first_raw("sensor-location=%s %s", scratch_path("described.ini"), more);
        ck_assert_msg(same_pixels(&built_in, &loaded), "%s %s", part->name, more);
        for (size_t i = 0; ccdtg_fact_at(i); i++) {
            const CcdtgFactInfo *fact = ccdtg_fact_at(i);
            ck_assert_msg(memcmp((const char *)&built_in.facts + fact->offset,
                                 (const char *)&loaded.facts + fact->offset, fact->bytes) == 0,
                          "%s differs", fact->name);
        }
    }
}
END_TEST

START_TEST(the_geometry_is_the_files)
{
    const Shot shot = first_raw(
        "%s scene=flat effects=none",
        sensor_file_of(SMALL_SENSOR
                       "name=mine|effective-width=328|effective-height=244|black-left=3|black-"
                       "right=21|black-top=5|black-bottom=3|mosaic=grbg|pedestal=100"));
    const CcdtgFacts *facts = &shot.facts;
    ck_assert_str_eq(facts->sensor, "mine");
    ck_assert(facts->width == 352 && facts->height == 252);
    ck_assert(
        memcmp(&facts->effective, &(CcdtgRectangle){3, 5, 328, 244}, sizeof facts->effective) == 0);
    ck_assert(memcmp(&facts->picture, &(CcdtgRectangle){7, 7, 320, 240}, sizeof facts->picture) ==
              0);
    /* Both offsets are odd, so the first sample is the cell's last. */
    ck_assert_str_eq(facts->cfa, "G B/R G");
    for (int32_t i = 0; i < 352 * 252; i++) {
        const bool is_lit = i % 352 >= 3 && i % 352 < 331 && i / 352 >= 5 && i / 352 < 249;
        ck_assert(is_lit == (raw_at(&shot, i % 352, i / 352) != 100));
    }
}
END_TEST

START_TEST(the_levels_are_the_files_unless_a_setting_is_given)
{
    const char *sensor =
        sensor_file_of(SMALL_SENSOR "mosaic=none|sensitivity=600|saturation=300|conversion-gain=20|"
                                    "read-noise=8|millivolts-per-code=0.1|bit-depth=10");
    const Shot lit = first_raw("%s scene=flat effects=none f-number=5.6 shutter=1/100", sensor);
    assert_within_percent(mean_millivolts(&lit, lit.facts.picture, 1, 1),
                          600 * 30 * (double)lit.facts.field[0].exposure_ns / 1e9, 0.3);
    const Shot full = first_raw("%s scene=flat effects=none luminance=1e5", sensor);
    assert_near(mean_millivolts(&full, full.facts.picture, 1, 1), 300, 0.4);
    ck_assert_int_eq(full.facts.bit_depth, 10);

    /* At 12 bits, an electron is 0.2 codes. */
    const Shot noisy = first_raw("bit-depth=12 %s", sensor);
    assert_within_percent(noisy.facts.noise_shot, 0.2, 0.1);
    assert_within_percent(noisy.facts.noise_read, 1.6 * 1.6 + 1.0 / 12, 3);
    assert_within_percent(first_raw("%s bit-depth=12 conversion-gain=10", sensor).facts.noise_shot,
                          0.1, 0.1);
}
END_TEST

/* At 12 bits an electron is 0.2 codes, and rounding adds 1/12. The preset has 12 electrons. */
START_TEST(a_figure_in_the_file_wins_over_a_presets)
{
    const char *preset = "preset=compact mechanical-shutter=false gain=0 row-noise=0 bit-depth=12";
    const char *keys = SMALL_SENSOR "conversion-gain=20|millivolts-per-code=0.1";
    const char *noisy = sensor_file_of("%s|read-noise=100", keys);
    assert_within_percent(first_raw("%s %s", preset, noisy).facts.noise_read, 400, 1);
    assert_within_percent(first_raw("%s %s", noisy, preset).facts.noise_read, 400, 1);
    assert_within_percent(first_raw("read-noise=50 %s %s", preset, noisy).facts.noise_read, 100, 1);
    assert_within_percent(first_raw("%s %s", preset, sensor_file_of("%s", keys)).facts.noise_read,
                          2.4 * 2.4 + 1.0 / 12, 1);
}
END_TEST

START_TEST(the_automatic_aperture_stays_within_the_iris)
{
    const Shot dim = first_raw("%s", sensor_file_of(SMALL_SENSOR "sensitivity=0.01"));
    assert_near(dim.facts.f_number, 0.5, 1e-9);
    const Shot keen = first_raw("%s", sensor_file_of(SMALL_SENSOR "sensitivity=1e5|saturation=1"));
    assert_near(keen.facts.f_number, 128, 1e-9);
}
END_TEST

/* The ends of the manual's ranges. */
static const char *const EXTREMES[][2] = {
    {"based-on=icx057ak", "based-on=icx039"},
    {"mosaic=none", "mosaic=R G/W B"},
    {"cell-width=0.5", "cell-width=100"},
    {"sensitivity=0.01", "sensitivity=1e5"},
    {"conversion-gain=0.01", "conversion-gain=1000"},
    {"saturation=1", "saturation=5000"},
    {"millivolts-per-code=1e-4", "millivolts-per-code=100"},
    {"standard-output=0.1", "standard-output=5000"},
    {"pedestal=0", "pedestal=2048"},
    {"bit-depth=8", "bit-depth=16"},
    {"analog-clamp=false", "analog-clamp=true"},
    {"nonlinearity=0", "nonlinearity=50"},
    {"register-capacity=1", "register-capacity=1e5"},
};

START_TEST(any_figures_in_range_make_a_camera_that_works)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    g_autoptr(GString) keys = g_string_new("timing=progressive|width=64|height=64|frame-rate=50");
    for (size_t i = 0; i < G_N_ELEMENTS(EXTREMES); i++) {
        const int32_t end = g_rand_int_range(random, 0, 3);
        if (end < 2)
            g_string_append_printf(keys, "|%s", EXTREMES[i][end]);
    }
    const char *sensor = sensor_file_of("%s", keys->str);
    const Shot raw = first_raw("%s scene=flat", sensor);
    ck_assert_msg(raw.facts.white_level > raw.facts.black_level, "%s", keys->str);
    assert_finite_facts(&raw.facts);
    const Shot picture = first_picture("%s scene=flat", sensor);
    assert_finite_facts(&picture.facts);
}
END_TEST

static const char *const MOSAICS[] = {"R G/G B",
                                      "G R/B G",
                                      "G B/R G",
                                      "B G/G R",
                                      "R R G G/R R G G/G G B B/G G B B",
                                      "R G/W B",
                                      "W B W G/B W G W/W G W R/G W R W",
                                      "Cy Ye/G Mg",
                                      "Cy Ye/Ye Mg",
                                      "R G B G"};

START_TEST(every_mosaic_develops_to_the_charts_colours)
{
    const char *sensor = sensor_file_of(SMALL_SENSOR "width=640|height=480|mosaic=%s", MOSAICS[_i]);
    const Shot shot = first_picture("%s scene=chart color-temperature=6500 effects=none", sensor);
    ck_assert_str_eq(shot.facts.cfa, MOSAICS[_i]);
    ck_assert_double_lt(chart_mean_delta_e(&shot, 1), 2.5);
}
END_TEST

/* Each filter passes a band of its own, so light of one line reaches one of them. */
START_TEST(the_curves_are_the_files)
{
    save(
        "curves.csv",
        "nm;B;R;G\r\n;A/W;A/W;A/W\r\n400;0,5;0;0\r\n480;0,5;0;0\r\n485;0;0;1\r\n570;0;0;1\r\n575;0;"
        "0,25;0\r\n700;0;0,25;0\r\n");
    save("lines.csv", "440,0\n445,1\n450,0\n525,0\n530,1\n535,0\n615,0\n620,1\n625,0\n");
    const Shot shot = first_raw("%s scene=flat effects=none bit-depth=16 illuminant-location=%s",
                                sensor_file_of(SMALL_SENSOR "spectra-location=curves.csv"),
                                scratch_path("lines.csv"));
    const double green_mv = millivolts_at(&shot, 101, 100);
    assert_within_percent(millivolts_at(&shot, 100, 100), 0.25 * green_mv, 1);
    assert_within_percent(millivolts_at(&shot, 101, 101), 0.5 * green_mv, 1);
}
END_TEST

static const char *const DEFECT_LISTS[] = {
    "x,y,kind\r\n200.0,,100,dead\r\n\r\n20,30,Hot\r\n",
    "Row;Column;Kind\n100;200;dead\n30;20;hot\n",
    "y (px),x (px),type\n100,200,dead\n30,20,hot\n",
    "# row col kind\n100 200 dead\n30 20 hot\n",
    "# row and column count from 0\n200 100 dead\n# y x\n20 30 hot\n",
};

START_TEST(the_defects_are_the_lists)
{
    save("defects.csv", DEFECT_LISTS[_i]);
    const char *sensor = sensor_file_of(SMALL_SENSOR "mosaic=none|defects-location=defects.csv");
    const Shot sound =
        first_raw("%s scene=flat sensor-temperature=60 effects=dark-current", sensor);
    const Shot shot =
        first_raw("%s scene=flat sensor-temperature=60 effects=dark-current+defects", sensor);
    int32_t differing = 0;
    for (int32_t i = 0; i < shot.image.width * shot.image.height; i++)
        differing += raw_at(&shot, i % shot.image.width, i / shot.image.width) !=
                     raw_at(&sound, i % shot.image.width, i / shot.image.width);
    ck_assert_int_eq(differing, 2);
    ck_assert(millivolts_at(&shot, 200, 100) < millivolts_at(&sound, 200, 100) / 2);
    ck_assert(raw_at(&shot, 20, 30) > raw_at(&sound, 20, 30));
}
END_TEST

START_TEST(the_shading_is_the_maps)
{
    save("map.pgm", "P5 2 1 255\n\xC8\x64");
    const char *sensor = sensor_file_of(SMALL_SENSOR "mosaic=none|shading-location=map.pgm");
    const Shot even = first_raw("%s scene=flat effects=none", sensor);
    const Shot shot = first_raw("%s scene=flat effects=shading", sensor);
    static const double SHARES[][2] = {{80, 1}, {160, 0.75}, {240, 0.5}};
    for (size_t i = 0; i < G_N_ELEMENTS(SHARES); i++)
        assert_near(millivolts_at(&shot, 8 + (int32_t)SHARES[i][0], 50) /
                        millivolts_at(&even, 100, 50),
                    SHARES[i][1], 0.005);
}
END_TEST

START_TEST(a_smaller_array_runs_on_a_sony_chip)
{
    const char *sensor = sensor_file_of("based-on=icx039|width=640|height=480|cell-width=8");
    g_autoptr(CcdtgCamera) camera = camera_of("%s", sensor);
    const CcdtgFormat format = ccdtg_camera_advance(camera)->format;
    ck_assert(format.interlaced && format.frame_rate.numerator == 25 &&
              format.picture.height == 480);
    const Shot shot =
        first_picture("%s scene=chart mode=frame color-temperature=6500 effects=none",
                      sensor_file_of("timing=cxd1257ar|width=480|height=360|mosaic=rggb"));
    ck_assert_double_lt(chart_mean_delta_e(&shot, 1), 2.5);
}
END_TEST

START_TEST(a_file_as_people_type_it_is_the_same_sensor)
{
    save("typed.ini", "\xEF\xBB\xBF; mine\r\n[Sensor]\r\n Timing = Progressive\r\nwidth = 320 # "
                      "px\r\nHEIGHT=240\r\nframe_rate=\"50\"\r\nbased-on=ICX252AQ\r\nmosaic = g r "
                      "/ b g\r\nlag=\r\n");
    const Shot typed = first_raw("sensor-location=%s", scratch_path("typed.ini"));
    const Shot clean = first_raw("%s", sensor_file_of(SMALL_SENSOR "mosaic=G R/B G"));
    ck_assert(same_pixels(&typed, &clean));
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"name=a|widht=640", "line 3: a sensor has no key \"widht\"; its keys are"},
    {"format-version=2|colour=1", "line 2: format 2 needs a later ccdtg"},
    {"based-on=imx219", "line 2: based-on=imx219: it takes icx057ak, "},
    {"timing=rolling", "line 2: timing=rolling: it takes progressive, "},
    {"name=<b>", "line 2: name=<b>: it takes up to 15"},
    {SMALL_SENSOR "width=659", "line 6: width=659: it must be even, such as 658"},
    {SMALL_SENSOR "width=10000|height=6000", "line 7: 10000x6000 is more than 50 megapixels"},
    {SMALL_SENSOR "width=8000|height=6000", "line 5: at this size the frame-rate may be 3"},
    {SMALL_SENSOR "mosaic=R G B/G B R/B R G",
     "line 6: mosaic=R G B/G B R/B R G: it takes none, or"},
    {SMALL_SENSOR "mosaic=R G/IR B", "line 6: the filter IR needs a curve"},
    {SMALL_SENSOR "mosaic=,", "line 6: mosaic=,: it takes none, or"},
    {SMALL_SENSOR "read-noise=8e-", "line 6: read-noise takes a number"},
    {SMALL_SENSOR "saturation=0", "line 6: saturation"},
    {SMALL_SENSOR "spectra-location=none.csv", "line 6: cannot read the spectra"},
    {SMALL_SENSOR "spectra-location=alike.csv", "too alike to tell colours apart"},
    {"frame-rate=30", "line 2: the CXD2492R has its own frame rate"},
    {"timing=cxd1257ar", "line 2: with its optical black the array is 2140x1560"},
};

START_TEST(a_mistake_gets_its_line_and_what_would_work)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    g_autoptr(GError) error = NULL;
    save("alike.csv", "nm,R,G,B\n400,1,1,0\n700,0,0,1\n");
    const char *path = strchr(sensor_file_of("%s", MISTAKES[_i][0]), '=') + 1;
    ck_assert(!ccdtg_settings_set(settings, "sensor-location", path, &error));
    assert_contains(error->message, MISTAKES[_i][1]);
}
END_TEST

START_TEST(two_files_of_one_name_stay_apart)
{
    g_autoptr(CcdtgCamera) first = camera_of("%s", sensor_file_of(SMALL_SENSOR "name=icx057ak"));
    g_autoptr(CcdtgCamera) second =
        camera_of("%s", sensor_file_of(SMALL_SENSOR "name=icx057ak|mosaic=none"));
    ck_assert_str_eq(shoot_raw(first).facts.cfa, "R G/G B");
    ck_assert_str_eq(shoot_raw(second).facts.cfa, "Y");
    ck_assert_int_eq(first_raw("sensor=icx057ak").facts.width, 538);
}
END_TEST

static const char *const UNREADABLE_DEFECTS[] = {
    "x,y,kind\nn/a,100,dead\n20,30,hot\n", "kind,y,x\nhot,22,30\n", "x,y,kind\n#DIV/0!,22,hot\n",
    "30,22,hot\n#N/A,22,dead\n"};

START_TEST(a_defect_that_cannot_be_read_is_no_heading_or_comment)
{
    save("defects.csv", UNREADABLE_DEFECTS[_i]);
    const char *setting = sensor_file_of(SMALL_SENSOR "defects-location=defects.csv");
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    g_autoptr(GError) error = NULL;
    ck_assert(!ccdtg_settings_set(settings, "sensor-location", strchr(setting, '=') + 1, &error));
    assert_contains(error->message, "line 2: it takes a column, a row, and hot or dead");
}
END_TEST

static const char *const BUILT_IN[] = {"icx424al", "icx205ak", "icx274aq"};

START_TEST(a_built_in_files_name_stands_for_its_path)
{
    const Shot named = first_raw("scene=flat sensor-location=%s", BUILT_IN[_i]);
    const Shot read = first_raw("scene=flat sensor-location=%s/camera/sensors/%s.ini",
                                g_getenv("SOURCE_ROOT"), BUILT_IN[_i]);
    ck_assert_str_eq(named.facts.sensor, BUILT_IN[_i]);
    ck_assert(same_pixels(&named, &read));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_defect_that_cannot_be_read_is_no_heading_or_comment,
                   UNREADABLE_DEFECTS);
    ADD_TABLE_TEST(tests, a_built_in_files_name_stands_for_its_path, BUILT_IN);
    int sensors = 0;
    while (catalogue_at((uint32_t)sensors + 1))
        sensors++;
    tcase_add_loop_test(tests, a_built_in_sensors_description_gives_its_bytes, 1, 2);
    tcase_add_loop_test(long_tests(), a_built_in_sensors_description_gives_its_bytes, 2,
                        sensors + 1);
    tcase_add_test(tests, the_geometry_is_the_files);
    tcase_add_test(tests, the_levels_are_the_files_unless_a_setting_is_given);
    ADD_TABLE_TEST(tests, every_mosaic_develops_to_the_charts_colours, MOSAICS);
    tcase_add_test(tests, a_figure_in_the_file_wins_over_a_presets);
    tcase_add_test(tests, the_automatic_aperture_stays_within_the_iris);
    tcase_add_loop_test(tests, any_figures_in_range_make_a_camera_that_works, 0, 60);
    tcase_add_test(tests, the_curves_are_the_files);
    ADD_TABLE_TEST(tests, the_defects_are_the_lists, DEFECT_LISTS);
    tcase_add_test(tests, the_shading_is_the_maps);
    tcase_add_test(tests, a_smaller_array_runs_on_a_sony_chip);
    tcase_add_test(tests, a_file_as_people_type_it_is_the_same_sensor);
    ADD_TABLE_TEST(tests, a_mistake_gets_its_line_and_what_would_work, MISTAKES);
    tcase_add_test(tests, two_files_of_one_name_stay_apart);
}
