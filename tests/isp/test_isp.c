#include <stdio.h>

#include "tests/support/lab.h"
#include "tests/support/shots.h"

static const struct {
    const char *settings;
    double pixel_aspect;
} CHARTS[] = {
    {"sensor=icx057ak", 73.0 / 47},
    {"sensor=icx056ak", 143.0 / 111},
    {"sensor=icx252aq", 1},
    {"sensor=icx252ak", 1},
    {"sensor=icx055ak", 9.8 / 6.3},
    {"sensor=icx054ak", 9.6 / 7.5},
    {"sensor=icx027cka", 12.7 / 8.3},
    {"sensor=icx026cka", 12.7 / 9.8},
    {"sensor=icx252aq color-temperature=6500", 1},
    {"sensor=icx252aq mode=draft", 1.0 / 6},
    {"sensor=icx252ak mode=draft", 1.0 / 6},
    {"sensor=icx057ak mode=frame", 73.0 / 47},
    {"sensor=icx057ak shutter=0.4s luminance=7.06", 73.0 / 47},
    {"sensor=icx252aq shutter=0.4s luminance=7.06", 1},
    {"sensor=icx252aq mechanical-shutter=true", 1},
    {"sensor=icx057ak output=truth", 73.0 / 47},
};

START_TEST(the_chart_has_its_published_colours)
{
    const Shot shot = first_picture("scene=chart %s", CHARTS[_i].settings);
    const double mean = chart_mean_delta_e(&shot, CHARTS[_i].pixel_aspect);
    printf("# mean dE76 %.2f for %s\n", mean, CHARTS[_i].settings);
    (void)fflush(stdout);
    ck_assert_double_le(mean, 3);
}
END_TEST

static const char *const SENSORS[] = {"sensor=icx057ak", "sensor=icx056ak", "mode=draft",
                                      "sensor=icx252ak mode=draft",
                                      "sensor=icx252ak mode=af2 gain=12"};

START_TEST(clipped_highlights_stay_white)
{
    /* From just over white, through each channel's clipping in turn, to far beyond. */
    for (int32_t step = 0; step < 16; step++) {
        const Shot shot =
            first_picture("scene=flat %s luminance=%g", SENSORS[_i], 850 * pow(1.2, step));
        double colour[3];
        mean_colour(&shot, shot.image.width / 2, shot.image.height / 2, 8, colour);
        for (int32_t i = 0; i < 3; i++)
            ck_assert_double_ge(colour[i], 0.985);
    }
}
END_TEST

static const char *const GREY_EDGE_SENSORS[] = {"sensor=icx252aq", "sensor=icx252ak",
                                                "sensor=icx057ak"};

START_TEST(a_grey_edge_stays_nearly_grey)
{
    const Shot shot = first_picture("scene=edge effects=none %s", GREY_EDGE_SENSORS[_i]);
    double worst = 0;
    for (int32_t x = 0; x < shot.image.width; x++) {
        for (int32_t y = shot.image.height / 2; y < shot.image.height / 2 + 40; y++)
            worst = fmax(worst, fabs(colour_at(&shot, x, y, 0) - colour_at(&shot, x, y, 2)));
    }
    /* The step is 107 codes. Bilinear interpolation puts half of it into false colour. */
    ck_assert_double_le(worst, 107 / 4.0);
}
END_TEST

START_TEST(single_fields_develop_to_grey)
{
    const Shot shot = first_picture("scene=bars mode=frame-a");
    for (int32_t x = 0; x < shot.image.width; x += 31) {
        ck_assert_double_eq(colour_at(&shot, x, 300, 0), colour_at(&shot, x, 300, 1));
        ck_assert_double_eq(colour_at(&shot, x, 300, 2), colour_at(&shot, x, 300, 1));
    }
    ck_assert_double_gt(colour_at(&shot, 100, 300, 0), 230);
}
END_TEST

static const char *const MONOCHROME[] = {"icx038", "icx039", "icx058", "icx059 mode=frame"};

START_TEST(a_monochrome_sensor_gives_srgb_greys)
{
    /* The first steps are 1, 1/2 and 1/4 of white. */
    static const double CODES[] = {255, 188, 137};
    const Shot shot = first_picture("scene=steps effects=none sensor=%s", MONOCHROME[_i]);
    for (int32_t i = 0; i < 9; i++)
        assert_near(colour_at(&shot, shot.image.width * (2 * (i / 3) + 1) / 24, 200, i % 3),
                    CODES[i / 3], 1);
}
END_TEST

START_TEST(yuv_is_bt601_of_the_same_picture)
{
    /* The standard's codes for full red, the sixth bar. */
    static const CcdtgPixels KINDS[] = {CCDTG_PIXELS_I420, CCDTG_PIXELS_YUYV, CCDTG_PIXELS_UYVY};
    static const int32_t PLACES[][3] = {{0, 0, 0}, {0, 1, 3}, {1, 0, 2}};
    g_autoptr(CcdtgCamera) camera = camera_of("scene=bars effects=none luminance=720");
    const Shot shot = shoot(camera, CCDTG_OUTPUT_TRUTH, CCDTG_AREA_PICTURE, KINDS[_i]);
    const uint8_t expected[] = {81, 90, 240};
    for (int32_t i = 0; i < 3; i++) {
        const uint8_t *plane = shot.image.planes[_i ? 0 : i];
        ck_assert_int_eq(plane[_i ? 2 * 344 + PLACES[_i][i] : 344 / (i ? 2 : 1)], expected[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, the_chart_has_its_published_colours, 4, G_N_ELEMENTS(CHARTS));
    ADD_TABLE_TEST(tests, clipped_highlights_stay_white, SENSORS);
    ADD_TABLE_TEST(tests, a_grey_edge_stays_nearly_grey, GREY_EDGE_SENSORS);
    tcase_add_test(tests, single_fields_develop_to_grey);
    ADD_TABLE_TEST(tests, a_monochrome_sensor_gives_srgb_greys, MONOCHROME);
    tcase_add_loop_test(tests, yuv_is_bt601_of_the_same_picture, 0, 3);
}
