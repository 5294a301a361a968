/* Each of the lens's flaws, measured against the figure that its setting states. */
#include "tests/sensor/plain_view.h"
#include "tests/support/lab.h"

enum { WHITE = 0xFFFFFF };

static Shot plain(const char *format, ...) G_GNUC_PRINTF(1, 2);
static Shot plain(const char *format, ...)
{
    g_autoptr(CcdtgCamera) camera = camera_of(PLAIN_CAMERA "%s", FORMATTED(format));
    return shoot_deep(camera, CCDTG_OUTPUT_RAW);
}

/* A picture with a pixel for each photosite of the effective area. */
static Shot plain_of_pattern(bool (*is_lit)(int32_t x, int32_t y), uint32_t rgb,
                             const char *settings)
{
    static uint32_t pixels[PLAIN_HEIGHT][PLAIN_WIDTH];
    for (int32_t i = 0; i < PLAIN_WIDTH * PLAIN_HEIGHT; i++)
        pixels[i / PLAIN_WIDTH][i % PLAIN_WIDTH] =
            is_lit(i % PLAIN_WIDTH, i / PLAIN_WIDTH) ? GUINT32_TO_LE(rgb) : 0;
    CcdtgFootage footage = {.pixel_aspect = {86, 83}};
    ccdtg_image_init(&footage.image, CCDTG_PIXELS_BGRX, PLAIN_WIDTH, PLAIN_HEIGHT, pixels);
    g_autoptr(CcdtgCamera) camera = camera_of(PLAIN_CAMERA "%s", settings);
    ck_assert(ccdtg_camera_show(camera, &footage, 0, NULL));
    return shoot_deep(camera, CCDTG_OUTPUT_RAW);
}

typedef struct {
    Place centre, variance;
} Spot;

/* The moments of what differs from the ground, in a square around a place. */
static Spot spot_near(const Shot *shot, Place near, int32_t reach)
{
    const int32_t left = (int32_t)(near.x + PLAIN_CENTRE.x) - reach;
    const int32_t top = (int32_t)(near.y + PLAIN_CENTRE.y) - reach;
    const int32_t side = 2 * reach + 1;
    ck_assert(left >= 0 && top >= 0 && left + side <= PLAIN_WIDTH && top + side <= PLAIN_HEIGHT);
    double mass = 0;
    Place first = {0};
    Place second = {0};
    for (int32_t y = top; y < top + side; y++) {
        for (int32_t x = left; x < left + side; x++) {
            const double weight = raw_at(shot, x, y) - raw_at(shot, left, y);
            const Place at = place_of_pixel(x, y);
            mass += weight;
            first = (Place){first.x + weight * at.x, first.y + weight * at.y};
            second = (Place){second.x + weight * at.x * at.x, second.y + weight * at.y * at.y};
        }
    }
    const Place centre = place_scaled(first, 1 / mass);
    return (Spot){centre,
                  {second.x / mass - centre.x * centre.x, second.y / mass - centre.y * centre.y}};
}

static double distance(Place a, Place b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static bool on_stripe(int32_t x, G_GNUC_UNUSED int32_t y)
{
    return x % 2;
}

static double nyquist_contrast(const char *settings)
{
    const Shot shot = plain_of_pattern(on_stripe, WHITE, settings);
    const double even = millivolts_at(&shot, 300, 200);
    const double odd = millivolts_at(&shot, 301, 200);
    return (odd - even) / (odd + even);
}

/* Two images that lie d apart pass cos(pi f d) of the frequency f. */
START_TEST(a_split_of_one_pixel_nulls_nyquist)
{
    const double unsplit = nyquist_contrast("olpf=0.001");
    ck_assert_double_gt(unsplit, 0.5);
    assert_near(nyquist_contrast("olpf=1"), 0, 0.002);
    assert_near(nyquist_contrast("olpf=0.5") / unsplit, cos(M_PI / 4), 0.05);
    assert_near(nyquist_contrast("olpf=2") / unsplit, -1, 0.01);
}
END_TEST

static double sweep_chroma(const char *settings)
{
    const Shot shot = first_picture("sensor=icx057ak %s", settings);
    double sum = 0;
    int32_t count = 0;
    for (int32_t y = 140; y < 156; y++) {
        for (int32_t x = 163; x < 331; x++, count++) {
            double encoded[3];
            for (int32_t i = 0; i < 3; i++)
                encoded[i] = colour_at(&shot, x, y, i) / 255;
            const Lab lab = lab_d50_of_srgb(encoded);
            sum += hypot(lab.a, lab.b);
        }
    }
    return sum / count;
}

START_TEST(the_filter_takes_false_colour_from_the_studios_sweep)
{
    assert_near(sweep_chroma("olpf=1") / sweep_chroma("olpf=0"), 0, 1 / 1.7);
}
END_TEST

static const double DISTORTIONS[] = {-25, -8, 0, 10};

START_TEST(distortion_moves_each_dot_of_the_grid)
{
    const Shot shot = plain("scene=grid distortion=%g", DISTORTIONS[_i]);
    for (int32_t y = 100; y <= 1100; y += 100) {
        for (int32_t x = 100; x <= 1500; x += 100) {
            const Place expected = distorted(place_on_canvas(x, y), DISTORTIONS[_i]);
            if (fabs(expected.x) < PLAIN_CENTRE.x - 15 && fabs(expected.y) < PLAIN_CENTRE.y - 15)
                assert_near(distance(spot_near(&shot, expected, 13).centre, expected), 0, 0.1);
        }
    }
}
END_TEST

static const int32_t POINTS[][2] = {{376, 291}, {600, 120}, {24, 24}, {727, 557}};

/* Each is three pixels wide. Sampling still moves its centre by up to 0.15 pixels. */
static bool on_point(int32_t x, int32_t y)
{
    for (size_t i = 0; i < G_N_ELEMENTS(POINTS); i++) {
        if (ABS(x - POINTS[i][0]) <= 1 && ABS(y - POINTS[i][1]) <= 1)
            return true;
    }
    return false;
}

/* Each has a point whose image lies near a corner. The rest of the way is taken as proportional. */
static const struct {
    double distortion, lateral_px;
    int point;
} FRINGES[] = {{0, 3, 3}, {0, -6, 2}, {-5, 4, 3}, {3, 4, 2}};

START_TEST(lateral_colour_parts_red_from_blue)
{
    const int32_t *point = POINTS[FRINGES[_i].point];
    const Place green = distorted(place_of_pixel(point[0], point[1]), FRINGES[_i].distortion);
    const char *settings = keep(g_strdup_printf("luminance=2800 distortion=%g lateral-color=%g",
                                                FRINGES[_i].distortion, FRINGES[_i].lateral_px));
    Place found[3];
    for (int i = 0; i < 3; i++) {
        const Shot shot = plain_of_pattern(on_point, 0xFF0000U >> 8 * i, settings);
        found[i] = spot_near(&shot, green, 8).centre;
    }
    assert_near(distance(found[1], green), 0, 0.2);
    assert_within_percent(hypot(found[0].x, found[0].y) - hypot(found[2].x, found[2].y),
                          FRINGES[_i].lateral_px * radius_of(green),
                          FRINGES[_i].distortion ? 5 : 2);
}
END_TEST

static const double CORNER_SIGMAS[] = {0.5, 2, 4};

/* Variances add, and the sigma grows with the square of the radius. */
START_TEST(corner_blur_widens_a_point)
{
    const Shot sharp = plain_of_pattern(on_point, WHITE, "luminance=2800");
    const Shot blurred = plain_of_pattern(
        on_point, WHITE, keep(g_strdup_printf("luminance=2800 corner-blur=%g", CORNER_SIGMAS[_i])));
    for (size_t i = 0; i < G_N_ELEMENTS(POINTS); i++) {
        const Place place = place_of_pixel(POINTS[i][0], POINTS[i][1]);
        const Place before = spot_near(&sharp, place, 20).variance;
        const Place after = spot_near(&blurred, place, 20).variance;
        const double sigma = CORNER_SIGMAS[_i] * pow(radius_of(place), 2);
        assert_near(sqrt(fabs(after.x - before.x)), sigma, 0.01 + 0.02 * sigma);
        assert_near(sqrt(fabs(after.y - before.y)), sigma, 0.01 + 0.02 * sigma);
    }
}
END_TEST

START_TEST(flare_spreads_its_share_of_the_light_evenly)
{
    const Shot clear = plain("scene=steps");
    const Shot veiled = plain("scene=steps flare=10");
    const double mean = mean_millivolts(&clear, (CcdtgRectangle){0, 100, PLAIN_WIDTH, 1}, 1, 1);
    for (int32_t x = 0; x < PLAIN_WIDTH; x += 15)
        assert_near(millivolts_at(&veiled, x, 100),
                    0.9 * millivolts_at(&clear, x, 100) + 0.1 * mean, 0.03);
}
END_TEST

START_TEST(vignetting_eases_as_the_lens_stops_down)
{
    static const double F_NUMBERS[] = {1.4, 2.8, 11};
    double losses[G_N_ELEMENTS(F_NUMBERS)];
    for (size_t i = 0; i < G_N_ELEMENTS(F_NUMBERS); i++) {
        g_autoptr(CcdtgCamera) camera =
            camera_of(PLAIN_CAMERA "scene=flat vignetting=60 f-number=%g luminance=%g",
                      F_NUMBERS[i], 20 * pow(F_NUMBERS[i], 2));
        const Shot shot = shoot_deep(camera, CCDTG_OUTPUT_RAW);
        g_autoptr(CcdtgExtraFacts) extra = ccdtg_camera_extra_facts(camera);
        losses[i] = 100 * (1 - millivolts_at(&shot, 0, 3) / millivolts_at(&shot, 376, 291));
        assert_near(*ccdtg_extra_facts_numbers(extra, "vignetting-loss", NULL), losses[i], 0.3);
        assert_near(millivolts_at(&shot, PLAIN_WIDTH - 1, 0), millivolts_at(&shot, 0, 0), 0.02);
    }
    assert_near(losses[0], 60, 0.3);
    ck_assert(losses[1] < losses[0] / 2 && losses[2] < losses[1] / 2 && losses[2] >= 0);
}
END_TEST

START_TEST(the_picture_is_sharp_at_the_focus_offset)
{
    const Shot sharp = plain("scene=edge");
    const Shot found = plain("scene=edge focus-offset=200 defocus=200");
    const Shot soft = plain("scene=edge defocus=-200");
    const Shot missed = plain("scene=edge focus-offset=200");
    ck_assert(same_pixels(&found, &sharp) && same_pixels(&missed, &soft));
    ck_assert(!same_pixels(&soft, &sharp));
}
END_TEST

static const char *const TRUTH_SCENES[] = {"scene=studio illuminant=f2", "scene=wheel"};

START_TEST(truth_shares_only_focus_and_distortion)
{
    static const char *const CHANGES[] = {
        "", "olpf=1.5 lateral-color=5 corner-blur=2 flare=20 vignetting=70 crosstalk=8",
        "distortion=-7", "focus-offset=0"};
    Shot shots[G_N_ELEMENTS(CHANGES)];
    for (size_t i = 0; i < G_N_ELEMENTS(CHANGES); i++) {
        g_autoptr(CcdtgCamera) camera =
            camera_of("distortion=-8 focus-offset=90 %s %s", TRUTH_SCENES[_i], CHANGES[i]);
        shots[i] = shoot_deep(camera, CCDTG_OUTPUT_TRUTH_LINEAR);
        ck_assert_msg(same_pixels(&shots[i], &shots[0]) == (i < 2), "with %s", CHANGES[i]);
    }
}
END_TEST

START_TEST(truth_stays_aligned_with_raw)
{
    const char *settings = PLAIN_CAMERA "distortion=-12 focus-offset=150";
    g_autoptr(CcdtgCamera) real = camera_of("%s %s", settings, _i ? "scene=wheel" : "");
    g_autoptr(CcdtgCamera) ideal = camera_of("%s %s olpf=1", settings, _i ? "scene=wheel" : "");
    const Shot raw = shoot_deep(real, CCDTG_OUTPUT_RAW);
    const Shot truth = shoot_deep(ideal, CCDTG_OUTPUT_TRUTH_LINEAR);
    double worst = 0;
    for (int32_t i = 0; i < PLAIN_WIDTH * PLAIN_HEIGHT; i++) {
        const double sample = raw_at(&raw, i % PLAIN_WIDTH, i / PLAIN_WIDTH);
        double linear[3];
        double xyz[3];
        for (int32_t j = 0; j < 3; j++)
            linear[j] = colour_at(&truth, i % PLAIN_WIDTH, i / PLAIN_WIDTH, j);
        xyz_of_linear_srgb(linear, xyz);
        if (fmax(linear[0], fmax(linear[1], linear[2])) < raw.facts.white_level)
            worst = fmax(worst, fabs(xyz[1] - sample));
    }
    assert_near(worst, 0, raw.facts.nominal_white / 100);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_split_of_one_pixel_nulls_nyquist);
    tcase_add_test(tests, the_filter_takes_false_colour_from_the_studios_sweep);
    ADD_TABLE_TEST(tests, distortion_moves_each_dot_of_the_grid, DISTORTIONS);
    ADD_TABLE_TEST(tests, lateral_colour_parts_red_from_blue, FRINGES);
    ADD_TABLE_TEST(tests, corner_blur_widens_a_point, CORNER_SIGMAS);
    tcase_add_test(tests, flare_spreads_its_share_of_the_light_evenly);
    tcase_add_test(tests, vignetting_eases_as_the_lens_stops_down);
    tcase_add_test(tests, the_picture_is_sharp_at_the_focus_offset);
    ADD_TABLE_TEST(tests, truth_shares_only_focus_and_distortion, TRUTH_SCENES);
    tcase_add_loop_test(tests, truth_stays_aligned_with_raw, 0, 2);
}
