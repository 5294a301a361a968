/* Spectral light: what the eye and the sensor see in it, and what the facts say of it. */
#include "support/colour.h"
#include "tests/scene/lit_charts.h"

#define IDEAL "effects=none bit-depth=16 "
#define RAW CCDTG_OUTPUT_RAW
#define TRUTH CCDTG_OUTPUT_TRUTH_LINEAR

/* Red, green and blue, or the channels of a mosaic, as shares of nominal white. */
typedef struct {
    double v[CCDTG_MOST_CHANNELS];
} Reading;

static Shot deep(CcdtgOutput output, const char *first, const char *more)
{
    g_autoptr(CcdtgCamera) camera = camera_of(IDEAL "%s %s", first, more);
    return shoot_deep(camera, output);
}

static int32_t channel_at(const CcdtgFacts *facts, int32_t x, int32_t y)
{
    g_auto(GStrv) lines = g_strsplit(facts->cfa, "/", -1);
    g_auto(GStrv) cell = g_strsplit(lines[(guint)y % g_strv_length(lines)], " ", -1);
    g_auto(GStrv) channels = g_strsplit(facts->channels, " ", -1);
    int32_t channel = 0;
    while (!g_str_equal(channels[channel], cell[(guint)x % g_strv_length(cell)]))
        channel++;
    return channel;
}

/* The place is in heights from the centre of a picture of 4 by 3. */
static Reading read_at(const Shot *shot, double right, double down)
{
    const int32_t left =
        (int32_t)(shot->image.width / 2.0 + shot->facts.picture.width * right * 3 / 4);
    const int32_t top = (int32_t)(shot->image.height / 2.0 + shot->facts.picture.height * down);
    Reading reading = {{0}};
    for (int32_t i = 0; i < 8; i++) {
        const int32_t x = left + i % 2;
        const int32_t y = top + i / 2;
        const bool is_raw = shot->image.pixels == CCDTG_PIXELS_RAW16;
        const double sample = is_raw ? raw_at(shot, x, y) : colour_at(shot, left, top, i % 3);
        reading.v[is_raw ? channel_at(&shot->facts, x, y) : i % 3] =
            (sample - shot->facts.black_level) / shot->facts.nominal_white;
    }
    return reading;
}

static Reading read_patch(const Shot *shot, int patch)
{
    double right = 0;
    double down = 0;
    chart_patch_place(patch, &right, &down);
    return read_at(shot, right, down);
}

static Lab developed(Reading raw, const double *gains, const void *matrix)
{
    const double *entries = matrix;
    double linear[3] = {0};
    for (int i = 0; i < 3 * CCDTG_MOST_CHANNELS; i++)
        linear[i / 4] += entries[i] * gains[i % 4] * raw.v[i % 4];
    return lab_of_linear_srgb(linear);
}

static CcdtgExtraFacts *extra_facts_of(const char *first, const char *more)
{
    g_autoptr(CcdtgSettings) settings = settings_of("%s %s", first, more);
    return ccdtg_expected_extra_facts(settings, NULL);
}

static const double *numbers_of(const CcdtgExtraFacts *facts, const char *name, size_t count)
{
    size_t found = 0;
    const double *numbers = ccdtg_extra_facts_numbers(facts, name, &found);
    ck_assert_msg(numbers && found == count, "%s has %zu numbers", name, found);
    return numbers;
}

START_TEST(the_measure_of_colour_difference_gives_sharmas_figures)
{
    assert_near(delta_e2000((Lab){50, 2.6772, -79.7751}, (Lab){50, 0, -82.7485}), 2.0425, 1e-4);
    assert_near(delta_e2000((Lab){50, 2.5, 0}, (Lab){73, 25, -18}), 27.1492, 1e-4);
}
END_TEST

START_TEST(truth_and_facts_agree_with_colour_science)
{
    const LitChart *chart = &LIT_CHARTS[_i];
    const Shot truth = deep(TRUTH, "scene=chart", chart->settings);
    for (int patch = 0; patch < CHART_PATCHES; patch++)
        assert_near(
            delta_e2000(lab_of_linear_srgb(read_patch(&truth, patch).v), chart->patches[patch]), 0,
            0.3);

    g_autoptr(CcdtgExtraFacts) extra = extra_facts_of("", chart->settings);
    for (int i = 0; i < 2; i++)
        assert_near(numbers_of(extra, "illuminant-xy", 2)[i], chart->xy[i], 1e-4);
    assert_within_percent(truth.facts.color_temperature, chart->kelvin, 0.2);
}
END_TEST

/* From XYZ under D65 to each channel, as dcraw has them for cameras with these sensors. */
static const struct {
    const char *settings;
    int channels;
    Vector3 rows[CCDTG_MOST_CHANNELS];
} PUBLISHED[] = {
    {"sensor=icx252aq",
     3,
     {{{1.0566, -0.3652, -0.1129}}, {{-0.6552, 1.4662, 0.2006}}, {{-0.2197, 0.2581, 0.7670}}}},
    {"sensor=icx252ak",
     4,
     {{{-0.4778, 0.9467, 0.2172}},
      {{0.4743, -0.1141, 0.4344}},
      {{-0.5146, 0.9908, 0.6077}},
      {{-0.1566, 1.1051, 0.0557}}}},
};

START_TEST(a_calibration_under_d65_finds_the_published_matrix)
{
    const Shot raw = deep(RAW, "scene=chart illuminant=d65 mode=draft", PUBLISHED[_i].settings);
    ck_assert_str_eq(raw.facts.channels, _i ? "G Mg Cy Ye" : "R G B");
    Vector3 xyz[CHART_PATCHES];
    for (int patch = 0; patch < CHART_PATCHES; patch++)
        xyz_of_lab(LIT_CHARTS[LIT_BY_D65].patches[patch], xyz[patch].v);
    const Matrix3 inverse = matrix_inverse_gram(xyz, CHART_PATCHES);

    /* By least squares, and then with one scale for the whole matrix. */
    Vector3 rows[CCDTG_MOST_CHANNELS] = {0};
    double along = 0;
    double length = 0;
    for (int i = 0; i < PUBLISHED[_i].channels; i++) {
        for (int patch = 0; patch < CHART_PATCHES; patch++)
            rows[i] = vector_add(rows[i], vector_scale(matrix_apply(inverse, xyz[patch]),
                                                       read_patch(&raw, patch).v[i]));
        along += vector_dot(rows[i], PUBLISHED[_i].rows[i]);
        length += vector_dot(rows[i], rows[i]);
    }
    for (int i = 0; i < 3 * PUBLISHED[_i].channels; i++)
        assert_near(rows[i / 3].v[i % 3] * along / length, PUBLISHED[_i].rows[i / 3].v[i % 3],
                    0.02);
}
END_TEST

static const char *const SENSORS[] = {"scene=chart sensor=icx057ak",
                                      "scene=chart sensor=icx252aq mode=draft",
                                      "scene=chart sensor=icx252ak mode=draft"};

static double mean_error(const Shot *raw, const void *matrix, int light)
{
    double sum = 0;
    for (int patch = 0; patch < CHART_PATCHES; patch++)
        sum += delta_e2000(developed(read_patch(raw, patch), raw->facts.white_balance, matrix),
                           LIT_CHARTS[light].patches[patch]);
    return sum / CHART_PATCHES;
}

START_TEST(no_matrix_is_perfect_and_daylights_is_worse_under_f11)
{
    const Shot d65 = deep(RAW, SENSORS[_i], "illuminant=d65");
    const Shot f11 = deep(RAW, SENSORS[_i], "illuminant=f11");
    g_autoptr(CcdtgExtraFacts) extra = extra_facts_of(SENSORS[_i], "illuminant=f11");
    const double under_d65 = mean_error(&d65, d65.facts.color_matrix, LIT_BY_D65);
    const double own = mean_error(&f11, f11.facts.color_matrix, LIT_BY_F11);
    const double borrowed = mean_error(&f11, numbers_of(extra, "color-matrix-d65", 12), LIT_BY_F11);
    assert_near(under_d65, 2.1, 1.4);
    assert_near(own, 0, 3.5);
    assert_near(own / borrowed, 0, 1 / 1.5);
}
END_TEST

START_TEST(the_calibrations_are_those_of_a_and_d65_in_any_light)
{
    static const char *const NAMES[][3] = {{"a", "white-balance-a", "color-matrix-a"},
                                           {"d65", "white-balance-d65", "color-matrix-d65"}};
    for (int i = 0; i < 2 * LIT_CHART_COUNT; i++) {
        g_autoptr(CcdtgSettings) own =
            settings_of("%s illuminant=%s", SENSORS[_i], NAMES[i % 2][0]);
        CcdtgFacts facts;
        ck_assert(
            ccdtg_expected_facts(own, RAW, CCDTG_AREA_AUTO, CCDTG_PIXELS_RAW16, &facts, NULL));
        g_autoptr(CcdtgExtraFacts) extra = extra_facts_of(SENSORS[_i], LIT_CHARTS[i / 2].settings);
        ck_assert_mem_eq(numbers_of(extra, NAMES[i % 2][1], 4), facts.white_balance,
                         sizeof facts.white_balance);
        ck_assert_mem_eq(numbers_of(extra, NAMES[i % 2][2], 12), facts.color_matrix,
                         sizeof facts.color_matrix);
    }
}
END_TEST

/* The setting for a light of one wavelength. */
static const char *line_at(int line_nm)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int nm = 380; nm <= 780; nm++)
        g_string_append_printf(text, "%d,%d\n", nm, nm == line_nm);
    ck_assert(g_file_set_contents(scratch_path("line.csv"), text->str, -1, NULL));
    return keep(g_strconcat("illuminant-location=", scratch_path("line.csv"), NULL));
}

static const struct {
    int nm;
    const char *passed_by;
} LINES[] = {{484, "blue"}, {496, "green"}, {584, "green"}, {596, "red"}};

START_TEST(a_light_filter_passes_its_own_band)
{
    static const char *const FILTERS[] = {"red", "green", "blue"};
    const char *light = line_at(LINES[_i].nm);
    const Shot bare = deep(RAW, light, "scene=flat");
    const double whole = read_at(&bare, 0, 0).v[0];
    ck_assert_double_gt(whole, 0.1);
    for (size_t i = 0; i < G_N_ELEMENTS(FILTERS); i++) {
        const Shot shot =
            deep(RAW, light, keep(g_strconcat("scene=flat light-filter=", FILTERS[i], NULL)));
        assert_near(read_at(&shot, 0, 0).v[0] / whole, g_str_equal(FILTERS[i], LINES[_i].passed_by),
                    0.03);
    }
}
END_TEST

/* The CIE's spectrum locus. The sensor is blind to the last. */
static const struct {
    int nm;
    double xy[2];
    const char *settings;
} LASERS[] = {{450, {0.1566, 0.0177}, "scene=metamers"},
              {532, {0.1702, 0.7965}, "scene=chart light-filter=red"},
              {635, {0.7140, 0.2859}, "scene=chart mode=af2"},
              {710, {0.7347, 0.2653}, "scene=metamers"}};

START_TEST(a_laser_gives_finite_facts)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s %s", line_at(LASERS[_i].nm), LASERS[_i].settings);
    shoot_deep(camera, CCDTG_OUTPUT_TRUTH);
    shoot_deep(camera, CCDTG_OUTPUT_PROCESSED);
    const Shot raw = shoot_raw(camera);
    assert_finite_facts(&raw.facts);
    g_autoptr(CcdtgExtraFacts) extra = ccdtg_camera_extra_facts(camera);
    for (int i = 0; i < 2; i++)
        assert_near(numbers_of(extra, "illuminant-xy", 2)[i], LASERS[_i].xy[i], 0.02);
}
END_TEST

/* Of R, G and B, the one that such a light looks most like, and one that it lacks. */
static const struct {
    int nm, luminance;
    int strong, missing;
} NARROW[] = {{450, 15, 2, 1}, {530, 400, 1, 0}, {590, 400, 0, 2}, {635, 100, 0, 1}};

START_TEST(a_narrow_light_keeps_its_colour)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s scene=flat luminance=%d effects=none",
                                              line_at(NARROW[_i].nm), NARROW[_i].luminance);
    ccdtg_camera_advance(camera);
    for (CcdtgOutput output = CCDTG_OUTPUT_PROCESSED; output <= CCDTG_OUTPUT_TRUTH; output += 2) {
        const Shot shot = shoot(camera, output, CCDTG_AREA_PICTURE, CCDTG_PIXELS_BGRX);
        ck_assert_double_gt(colour_at(&shot, 250, 288, NARROW[_i].strong),
                            20 + colour_at(&shot, 250, 288, NARROW[_i].missing));
        /* A matrix with such gains would show nothing but noise. */
        for (int i = 0; i < 12; i++)
            ck_assert_double_lt(fabs(shot.facts.color_matrix[i / 4][i % 4]), 20);
    }
}
END_TEST

static const char *const METAMER_CAMERAS[] = {"illuminant=d65", "illuminant=f11",
                                              "illuminant=a sensor=icx252ak mode=draft"};

/* The upper pairs match for the eye, and the lower for the sensor. A difference of 1 is just seen.
 */
START_TEST(metamers_match_for_one_observer_only)
{
    const Shot truth = deep(TRUTH, "scene=metamers", METAMER_CAMERAS[_i]);
    const Shot raw = deep(RAW, "scene=metamers", METAMER_CAMERAS[_i]);
    for (int pair = 0; pair < 6; pair++) {
        const bool upper = pair < 3;
        Lab by_eye[2];
        Lab by_sensor[2];
        for (int half = 0; half < 2; half++) {
            const double right = (pair % 3 * 500 + half * 200 - 600) / 1200.0;
            const double down = upper ? -0.2 : 0.2;
            by_eye[half] = lab_of_linear_srgb(read_at(&truth, right, down).v);
            by_sensor[half] = developed(read_at(&raw, right, down), raw.facts.white_balance,
                                        raw.facts.color_matrix);
        }
        const Lab *alike = upper ? by_eye : by_sensor;
        const Lab *unlike = upper ? by_sensor : by_eye;
        assert_near(delta_e2000(alike[0], alike[1]), 0, 0.1);
        ck_assert_double_gt(delta_e2000(unlike[0], unlike[1]), 1);
    }
}
END_TEST

static Lab adapted_to_d65(Reading linear, const double xy[2])
{
    static const Matrix3 BRADFORD = {
        {{{0.8951, 0.2664, -0.1614}}, {{-0.7502, 1.7135, 0.0367}}, {{0.0389, -0.0685, 1.0296}}}};
    Vector3 xyz;
    Vector3 d65;
    xyz_of_linear_srgb(linear.v, xyz.v);
    xyz_of_lab((Lab){100, 0, 0}, d65.v);
    const Vector3 white = {{xy[0] / xy[1], 1, (1 - xy[0] - xy[1]) / xy[1]}};
    Vector3 cones = matrix_apply(BRADFORD, xyz);
    for (int i = 0; i < 3; i++)
        cones.v[i] *= vector_dot(BRADFORD.rows[i], d65) / vector_dot(BRADFORD.rows[i], white);
    return lab_of_xyz(matrix_apply(matrix_invert(BRADFORD), cones).v);
}

/* The eye is adapted to the first light, so truth keeps the second's tint. */
START_TEST(the_second_light_falls_on_the_right_half)
{
    const char *both = "illuminant=d65 second-illuminant=f11";
    const LitChart *sides[] = {&LIT_CHARTS[LIT_BY_D65], &LIT_CHARTS[LIT_BY_F11]};
    const Shot truth = deep(TRUTH, "scene=chart", both);
    const Shot raw = deep(RAW, "scene=chart", both);
    const Shot alone[] = {deep(RAW, "scene=chart", sides[0]->settings),
                          deep(RAW, "scene=chart", sides[1]->settings)};
    for (int patch = 0; patch < CHART_PATCHES; patch++) {
        const int side = patch % 6 / 3;
        const Lab seen = adapted_to_d65(read_patch(&truth, patch), sides[side]->xy);
        assert_near(delta_e2000(seen, sides[side]->patches[patch]), 0, 0.3);
        for (int i = 0; i < CCDTG_MOST_CHANNELS; i++)
            assert_near(read_patch(&raw, patch).v[i] * raw.facts.nominal_white,
                        read_patch(&alone[side], patch).v[i] * alone[side].facts.nominal_white,
                        1.1);
    }
    g_autoptr(CcdtgExtraFacts) extra = extra_facts_of("", both);
    ck_assert_str_eq(ccdtg_extra_facts_text(extra, "second-illuminant"), "f11");
    assert_near(numbers_of(extra, "second-illuminant-xy", 2)[0], sides[1]->xy[0], 1e-4);
}
END_TEST

START_TEST(flicker_depth_scales_the_swing_of_the_light)
{
    static const char *const DEPTHS[] = {"mains-frequency=0", "", "flicker-depth=40",
                                         "flicker-depth=0"};
    double levels[G_N_ELEMENTS(DEPTHS)];
    for (size_t i = 0; i < G_N_ELEMENTS(DEPTHS); i++) {
        const Shot shot = deep(RAW, "scene=flat shutter=1/1000 mains-frequency=50", DEPTHS[i]);
        levels[i] = read_at(&shot, 0, 0).v[0];
    }
    const double swing = levels[1] / levels[0] - 1;
    ck_assert_double_gt(fabs(swing), 0.3);
    assert_near(levels[2] / levels[0] - 1, 0.4 * swing, 1e-3);
    assert_near(levels[3] / levels[0], 1, 1e-3);
}
END_TEST

/* Linear truth has the sensor's colours here, and the other truth the eye's. */
START_TEST(a_bayer_sensors_two_truths_do_not_disturb_each_other)
{
    g_autoptr(CcdtgCamera) camera = camera_of(IDEAL "mode=af1 scene=chart illuminant=f11");
    const Shot raw = shoot_deep(camera, RAW);
    Shot shots[4];
    for (int i = 0; i < 4; i++)
        shots[i] = shoot_deep(camera, i % 2 ? TRUTH : CCDTG_OUTPUT_TRUTH);
    const Shot raw_again = shoot_deep(camera, RAW);
    ck_assert(same_pixels(&shots[0], &shots[2]) && same_pixels(&shots[1], &shots[3]));
    ck_assert(same_pixels(&raw, &raw_again));
    for (int32_t i = 0; i < raw.image.width * raw.image.height; i += 37) {
        const int32_t x = i % raw.image.width;
        const int32_t y = i / raw.image.width;
        assert_near(colour_at(&shots[1], x, y, channel_at(&raw.facts, x, y)), raw_at(&raw, x, y),
                    1);
    }
}
END_TEST

static const char *const LEAKY[] = {"illuminant=rgb", "illuminant=f11", "mode=frame illuminant=a",
                                    "illuminant=rgb", "mode=draft illuminant=d65"};

/* Every other case looks at the moving lamp. */
START_TEST(the_facts_keep_white_white_despite_crosstalk)
{
    static const char *const SCENES[] = {"scene=flat crosstalk=8",
                                         "scene=wheel shutter=1/1000 luminance=20 crosstalk=8"};
    const Shot raw = deep(RAW, SCENES[_i % 2], LEAKY[_i]);
    const Lab white =
        developed(read_at(&raw, -0.5, -0.375), raw.facts.white_balance, raw.facts.color_matrix);
    ck_assert_double_gt(white.l, 50);
    assert_near(hypot(white.a, white.b), 0, 0.2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_measure_of_colour_difference_gives_sharmas_figures);
    ADD_TABLE_TEST(tests, truth_and_facts_agree_with_colour_science, LIT_CHARTS);
    ADD_TABLE_TEST(tests, a_calibration_under_d65_finds_the_published_matrix, PUBLISHED);
    ADD_TABLE_TEST(tests, no_matrix_is_perfect_and_daylights_is_worse_under_f11, SENSORS);
    ADD_TABLE_TEST(tests, the_calibrations_are_those_of_a_and_d65_in_any_light, SENSORS);
    ADD_TABLE_TEST(tests, a_light_filter_passes_its_own_band, LINES);
    ADD_TABLE_TEST(tests, a_laser_gives_finite_facts, LASERS);
    ADD_TABLE_TEST(tests, a_narrow_light_keeps_its_colour, NARROW);
    ADD_TABLE_TEST(tests, metamers_match_for_one_observer_only, METAMER_CAMERAS);
    tcase_add_test(tests, the_second_light_falls_on_the_right_half);
    tcase_add_test(tests, flicker_depth_scales_the_swing_of_the_light);
    tcase_add_test(tests, a_bayer_sensors_two_truths_do_not_disturb_each_other);
    ADD_TABLE_TEST(tests, the_facts_keep_white_white_despite_crosstalk, LEAKY);
}
