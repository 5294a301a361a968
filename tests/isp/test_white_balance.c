/* wb-mode, color-matrix and the flat field. Expected colours follow from the formula in meta.md. */
#include "image/mosaic.h"
#include "tests/support/lab.h"

static const char *const CAMERAS[] = {
    "sensor=icx057ak", "mode=draft", "sensor=icx252ak mode=draft",
    "sensor=icx057ak mode=frame illuminant=blackbody crosstalk=2"};

#define GREY "scene=flat flat-color=#999999 effects=none"

static void linear_colour(const Shot *shot, int32_t x, int32_t y, double linear[3])
{
    for (int32_t i = 0; i < 3; i++)
        linear[i] = pow((colour_at(shot, x, y, i) / 65535 + 0.055) / 1.055, 2.4);
}

static Shot first_deep(const char *camera, const char *more, CcdtgOutput output)
{
    g_autoptr(CcdtgCamera) made = camera_of("%s %s", camera, more);
    return shoot_deep(made, output);
}

START_TEST(the_lights_own_temperature_gives_the_ideal_picture)
{
    const Shot ideal = first_picture("%s scene=chart color-temperature=4100", CAMERAS[_i]);
    const Shot told = first_picture("%s scene=chart color-temperature=4100 wb-mode=temperature "
                                    "wb-temperature=4100",
                                    CAMERAS[_i]);
    ck_assert(same_pixels(&ideal, &told));
}
END_TEST

START_TEST(tungsten_balanced_for_daylight_is_orange_and_its_truth_is_not)
{
    const char *wrong = GREY " color-temperature=2800 wb-mode=temperature wb-temperature=5500";
    const Shot shot = first_deep(CAMERAS[_i], wrong, CCDTG_OUTPUT_PROCESSED);
    double rgb[3];
    linear_colour(&shot, 200, 100, rgb);
    /* In sRGB a 2800 K black body, seen from 5500 K, has red over green of 1.9, and blue of 0.3. */
    assert_near(rgb[0] / rgb[1], 1.9, 0.45);
    assert_near(rgb[2] / rgb[1], 0.3, 0.15);
    assert_near(shot.facts.color_temperature, 2800, 0);
    const Shot truths[] = {
        first_deep(CAMERAS[_i], wrong, CCDTG_OUTPUT_TRUTH),
        first_deep(CAMERAS[_i], GREY " color-temperature=2800", CCDTG_OUTPUT_TRUTH)};
    ck_assert(same_pixels(&truths[0], &truths[1]));
}
END_TEST

static const struct {
    const char *camera, *gains, *matrix;
} MANUAL[] = {
    {"mode=draft", "1.8,1,1.4", NULL},
    {"mode=draft", "1.2,1.1,2", "1.2,-0.1,-0.1,0,1,0,0.2,0.3,0.5"},
    {"sensor=icx057ak", "1.25,0.9,0.95,1", NULL},
    {"sensor=icx057ak", "1.2,0.9,1.05,1.1", "-2,2.5,0.3,0.2,1.4,-0.8,-0.6,1,0.7,0,3,-2.7"},
    {"sensor=icx252ak mode=frame illuminant=d65", "1.3,1.1,0.85,0.9", NULL},
};

/* Every line must agree, though those of a complementary mosaic have different channels. */
START_TEST(a_users_gains_and_matrix_act_as_the_formula_says)
{
    const char *more =
        keep(g_strdup_printf(GREY " bit-depth=16 wb-mode=manual wb-gains=%s color-matrix=%s",
                             MANUAL[_i].gains, MANUAL[_i].matrix ? MANUAL[_i].matrix : ""));
    const Shot raw = first_deep(MANUAL[_i].camera, more, CCDTG_OUTPUT_RAW);
    const Shot picture = first_deep(MANUAL[_i].camera, more, CCDTG_OUTPUT_PROCESSED);
    g_auto(GStrv) gains = g_strsplit(MANUAL[_i].gains, ",", -1);
    g_auto(GStrv) matrix = g_strsplit(MANUAL[_i].matrix ? MANUAL[_i].matrix : "", ",", -1);
    const Mosaic mosaic = mosaic_of(&raw.facts);
    double expected[3] = {0};
    for (int32_t channel = 0; channel < mosaic.channel_count; channel++) {
        int32_t place = 0;
        while (mosaic_at(&mosaic, 200 + place % 2, 100 + place / 2) != channel)
            place++;
        const double gain = g_ascii_strtod(gains[channel], NULL);
        assert_near(raw.facts.white_balance[channel], gain, 0);
        for (int32_t row = 0; row < 3; row++)
            expected[row] +=
                (*matrix ? g_ascii_strtod(matrix[row * mosaic.channel_count + channel], NULL)
                         : raw.facts.color_matrix[row][channel]) *
                gain * (raw_at(&raw, 200 + place % 2, 100 + place / 2) - raw.facts.black_level) /
                raw.facts.nominal_white;
    }
    for (int32_t y = 100; y < 104; y++) {
        double rgb[3];
        linear_colour(&picture, 200, y, rgb);
        for (int32_t i = 0; i < 3; i++)
            assert_near(rgb[i], expected[i], 0.004);
    }
}
END_TEST

static const char *const SPELLINGS[] = {"1.8,1,1.4",         " 1.8, 1, 1.4 ",    "1.8 1 1.4",
                                        "1.8;1;1.4",         "[1.8, 1.0, 1.4]",  "<1.8,1,1.4>",
                                        "(18e-1, +1, 1.4,)", "1.8,\u00A01,\n1.4"};

START_TEST(a_list_may_be_typed_or_pasted)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    ck_assert(ccdtg_settings_set(settings, "wb-gains", SPELLINGS[_i], NULL));
    ck_assert_str_eq(keep(ccdtg_settings_get(settings, "wb-gains")), "1.8,1,1.4");
}
END_TEST

static const char *const REFUSED[][3] = {
    {"wb-gains", "1.8,1,1.4",
     "has 3 numbers, and this sensor and mode need 4: one for each of G+Cy"},
    {"wb-gains", "1,8 1 1,4", "has 5 numbers"},
    {"wb-gains", "1,1,0,1", "a gain of 0 for Mg+Cy"},
    {"wb-gains", "1,,1,1", "lacks a number"},
    {"wb-gains", "1,-1,1,1", "from 0 to 64, not \"-1\""},
    {"wb-gains", "1,nan,1,1", "not \"nan\""},
    {"wb-gains", "1,1x,1,1", "not \"1x\""},
    {"color-matrix", "1,0,0,0,1,0,0,0,1", "need 12: three rows"},
    {"color-matrix", "1,1,1,1,1,1,1,1,1,1,1,1", "no row of color-matrix may be a mix"},
    {"color-matrix", "1,1,1,1,1,1,1,1,1,1,1,1,1", "more than 12"},
    {"flat-field-location", "/dev/null", "not a regular file"},
};

START_TEST(a_bad_value_is_refused_with_its_cause)
{
    g_autoptr(CcdtgSettings) settings = settings_of("wb-mode=manual");
    g_autoptr(GError) error = NULL;
    CcdtgPlan plan;
    ck_assert(!ccdtg_settings_set(settings, REFUSED[_i][0], REFUSED[_i][1], &error) ||
              !ccdtg_plan(settings, &plan, &error));
    assert_contains(error->message, REFUSED[_i][2]);
}
END_TEST

static const char *save_flat(const char *settings)
{
    g_autoptr(CcdtgCamera) camera = camera_of("scene=flat disable-effects=smear %s", settings);
    const Shot flat = shoot(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16);
    g_autoptr(GString) pgm = g_string_new(NULL);
    g_string_printf(pgm, "P5 %d %d 65535\n", flat.image.width, flat.image.height);
    for (size_t i = 0; i < flat.bytes / 2; i++)
        g_string_append_len(
            pgm, (char *)&(uint16_t){GUINT16_TO_BE(((uint16_t *)flat.image.planes[0])[i])}, 2);
    ck_assert(g_file_set_contents(scratch_path("flat.pgm"), pgm->str, (gssize)pgm->len, NULL));
    return scratch_path("flat.pgm");
}

static double worst_corner_delta_e(const Shot *shot)
{
    const int32_t width = shot->image.width;
    const int32_t height = shot->image.height;
    double centre[3];
    mean_colour(shot, width / 2, height / 2, 6, centre);
    double worst = 0;
    for (int32_t i = 0; i < 4; i++) {
        double corner[3];
        mean_colour(shot, i % 2 ? width - 10 : 9, i / 2 ? height - 10 : 9, 6, corner);
        worst = fmax(worst, delta_e76(lab_d50_of_srgb(centre), lab_d50_of_srgb(corner)));
    }
    return worst;
}

START_TEST(a_flat_frame_takes_shading_away)
{
    const char *lens = keep(g_strconcat(
        CAMERAS[_i], " f-number=1.4 luminance=100 vignetting=50 color-shading=10", NULL));
    const char *grey = "scene=flat flat-color=#B0B0B0 effects=shading";
    const Shot shaded = first_picture("%s %s", lens, grey);
    const Shot corrected =
        first_picture("%s %s flat-field-location=%s", lens, grey, save_flat(lens));
    ck_assert_double_gt(worst_corner_delta_e(&shaded), 15);
    ck_assert_double_lt(worst_corner_delta_e(&corrected), 1.5);
}
END_TEST

static const char *const BAD_FLATS[][2] = {{"luminance=0", "too dark"},
                                           {"luminance=9000", "clipped"},
                                           {"scene=bars", "not of even light"},
                                           {"sensor=icx056ak", "is 538x506, and sensor icx057ak"}};

START_TEST(a_bad_flat_frame_is_refused_before_the_first_picture)
{
    g_autoptr(CcdtgSettings) settings =
        settings_of("flat-field-location=%s", save_flat(BAD_FLATS[_i][0]));
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(ccdtg_camera_new(settings, &error));
    assert_contains(error->message, BAD_FLATS[_i][1]);

    g_autoptr(CcdtgControls) controls = ccdtg_controls_new(NULL, NULL);
    ccdtg_controls_start(controls, NULL, NULL);
    ccdtg_controls_set(
        controls, 0,
        (const char *[]){"flat-field-location", scratch_path("flat.pgm"), "gain", "3", NULL}, NULL);
    ccdtg_controls_advance(controls);
    const CcdtgSettings *applied = ccdtg_controls_get_applied(controls);
    ck_assert_ptr_null(ccdtg_settings_get(applied, "flat-field-location"));
    assert_near(ccdtg_settings_get_number(applied, "gain"), 3, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, the_lights_own_temperature_gives_the_ideal_picture, CAMERAS);
    ADD_TABLE_TEST(tests, tungsten_balanced_for_daylight_is_orange_and_its_truth_is_not, CAMERAS);
    ADD_TABLE_TEST(tests, a_users_gains_and_matrix_act_as_the_formula_says, MANUAL);
    ADD_TABLE_TEST(tests, a_list_may_be_typed_or_pasted, SPELLINGS);
    ADD_TABLE_TEST(tests, a_bad_value_is_refused_with_its_cause, REFUSED);
    ADD_TABLE_TEST(tests, a_flat_frame_takes_shading_away, CAMERAS);
    ADD_TABLE_TEST(tests, a_bad_flat_frame_is_refused_before_the_first_picture, BAD_FLATS);
}
