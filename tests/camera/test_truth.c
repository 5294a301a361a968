#include "tests/support/shots.h"

static const char *const BAYER_MODES[] = {"mode=frame", "mode=frame-b", "mode=draft",
                                          "mode=af2 af-shift=201"};

START_TEST(linear_truth_is_raw_in_three_colours)
{
    for (CcdtgArea area = CCDTG_AREA_PICTURE; area <= CCDTG_AREA_TOTAL; area++) {
        const char *settings =
            keep(g_strconcat("luminance=300 gain=6 bit-depth=16 ", BAYER_MODES[_i], NULL));
        g_autoptr(CcdtgCamera) ideal = camera_of("%s", settings);
        g_autoptr(CcdtgCamera) real = camera_of("%s effects=none", settings);
        const Shot truth = shoot(ideal, CCDTG_OUTPUT_TRUTH_LINEAR, area, CCDTG_PIXELS_RGBA64);
        const Shot raw = shoot(real, CCDTG_OUTPUT_RAW, area, CCDTG_PIXELS_RAW16);
        g_auto(GStrv) names = g_strsplit_set(raw.facts.cfa, " /", -1);
        double worst = 0;
        for (int32_t i = 0; i < raw.image.width * raw.image.height; i += 3) {
            const int32_t x = i % raw.image.width;
            const int32_t y = i / raw.image.width;
            const char name = names[(guint)(y % 2 * 2 + x % 2) % g_strv_length(names)][0];
            if (raw_at(&raw, x, y) < raw.facts.white_level)
                worst = fmax(worst, fabs(colour_at(&truth, x, y, (name != 'R') + (name == 'B')) -
                                         raw_at(&raw, x, y)));
        }
        ck_assert_double_le(worst, 1);
    }
}
END_TEST

START_TEST(linear_truth_of_a_complementary_sensor_is_srgb)
{
    g_autoptr(CcdtgCamera) camera = camera_of("scene=bars");
    const Shot shot =
        shoot(camera, CCDTG_OUTPUT_TRUTH_LINEAR, CCDTG_AREA_PICTURE, CCDTG_PIXELS_RGBA64);
    /* The yellow bar: 200 mV at 0.2 mV a code, over the pedestal, in the top bits. */
    for (int32_t i = 0; i < 3; i++)
        assert_near(colour_at(&shot, 94, 100, i), 16 * (256 + (i < 2 ? 1000 : 0)), 2);
}
END_TEST

static double difference(const Shot *a, const Shot *b, int32_t right, int32_t down)
{
    double sum = 0;
    for (int32_t y = 2; y < a->image.height - 2; y++) {
        for (int32_t x = 2; x < a->image.width - 2; x++)
            sum += pow(colour_at(a, x, y, 1) - colour_at(b, x + right, y + down, 1), 2);
    }
    return sum;
}

static const char *const ALIGNED[] = {
    "sensor=icx057ak", "sensor=icx056ak mode=frame", "mode=draft",
    "mode=frame-a",    "sensor=icx252ak mode=af1",   "shutter=0.08s luminance=35"};

START_TEST(truth_is_aligned_with_processed)
{
    const Shot truth = first_picture("effects=none output=truth %s", ALIGNED[_i]);
    const Shot processed = first_picture("effects=none %s", ALIGNED[_i]);
    for (int32_t i = 1; i < 9; i += 2)
        ck_assert_double_lt(difference(&truth, &processed, 0, 0),
                            difference(&truth, &processed, i % 3 - 1, i / 3 - 1));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, linear_truth_is_raw_in_three_colours, BAYER_MODES);
    tcase_add_test(tests, linear_truth_of_a_complementary_sensor_is_srgb);
    ADD_TABLE_TEST(tests, truth_is_aligned_with_processed, ALIGNED);
}
