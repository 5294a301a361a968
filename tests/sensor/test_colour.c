/* Colours from the scene to the picture, in every light. */
#include "sensor/colour_model.h"
#include "tests/support/lab.h"
#include "tests/support/shots.h"

enum { LEVELS = 6, COLOURS = LEVELS * LEVELS * LEVELS, COLUMNS = 18, ROWS = COLOURS / COLUMNS };
/* These give the grid the shape of the ICX252's effective area, so that none of it is cropped. */
enum { PATCH_WIDTH = 26, PATCH_HEIGHT = 29 };

static const char *const SENSORS[] = {"icx252aq", "icx252ak"};
static const double KELVINS[] = {2500, 2856, 3200, 4500, 6500, 10000};
enum { CASES = G_N_ELEMENTS(SENSORS) * G_N_ELEMENTS(KELVINS) };

static uint8_t code_of(int32_t colour, int32_t channel)
{
    static const uint8_t CODES[LEVELS] = {0, 0x10, 0x28, 0xA0, 0xC0, 0xFF};
    static const int32_t PLACES[] = {LEVELS * LEVELS, LEVELS, 1};
    return CODES[colour / PLACES[channel] % LEVELS];
}

/* A grid of patches over the whole sRGB cube, with its faces and corners. */
static void show_cube(CcdtgCamera *camera)
{
    enum { WIDTH = COLUMNS * PATCH_WIDTH, HEIGHT = ROWS * PATCH_HEIGHT };
    static uint8_t pixels[HEIGHT][WIDTH][4];
    for (int32_t i = 0; i < WIDTH * HEIGHT * 3; i++) {
        const int32_t x = i / 3 % WIDTH;
        const int32_t y = i / 3 / WIDTH;
        pixels[y][x][2 - i % 3] = code_of(y / PATCH_HEIGHT * COLUMNS + x / PATCH_WIDTH, i % 3);
    }
    CcdtgFootage footage = {.pixel_aspect = {1, 1}};
    ccdtg_image_init(&footage.image, CCDTG_PIXELS_BGRX, WIDTH, HEIGHT, pixels);
    ck_assert(ccdtg_camera_show(camera, &footage, 0, NULL));
}

START_TEST(every_srgb_colour_comes_back)
{
    /* 16 bits, since no noise dithers the darkest patches. */
    g_autoptr(CcdtgCamera) camera =
        camera_of("effects=none bit-depth=16 sensor=%s color-temperature=%g", SENSORS[_i % 2],
                  KELVINS[_i / 2]);
    show_cube(camera);
    const Shot shot =
        shoot(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_EFFECTIVE, CCDTG_PIXELS_RGBA64);
    for (int32_t colour = 0; colour < COLOURS; colour++) {
        const int32_t x = (2 * (colour % COLUMNS) + 1) * shot.image.width / (2 * COLUMNS);
        const int32_t y = (2 * (colour / COLUMNS) + 1) * shot.image.height / (2 * ROWS);
        double shown[3];
        double seen[3];
        for (int32_t i = 0; i < 3; i++) {
            shown[i] = code_of(colour, i) / 255.0;
            seen[i] = colour_at(&shot, x, y, i) / 65535;
        }
        /* CIEDE2000 is at most 1.5 times this distance, so it stays within 3. */
        assert_near(delta_e76(lab_d50_of_srgb(shown), lab_d50_of_srgb(seen)), 0, 2);
    }
}
END_TEST

START_TEST(no_response_is_below_zero)
{
    const SensorPart *part = catalogue_find(SENSORS[_i]);
    Conditions conditions = {.part = part, .parameters = catalogue_typical_parameters(part)};
    for (int32_t kelvin = 2000; kelvin <= 25000; kelvin += 250) {
        for (LightFilter filter = PASS_ALL; filter <= PASS_BLUE; filter++) {
            conditions.lighting.kelvins[0] = kelvin;
            conditions.light_filter = filter;
            Vector3 responses[MOST_FILTERS];
            colour_model_responses(&conditions, 0, responses);
            for (int32_t i = 0; i < 3 * part->filters->mosaic.channel_count; i++)
                ck_assert_double_ge(responses[i / 3].v[i % 3], 0);
        }
    }
}
END_TEST

/* XYZ to each sensor's channels, as measured on cameras. The AK's are in the order of its cell. */
static const double MEASURED[][4][3] = {
    {{10566, -3652, -1129}, {-6552, 14662, 2006}, {-6552, 14662, 2006}, {-2197, 2581, 7670}},
    {{-4778, 9467, 2172}, {4743, -1141, 4344}, {-1566, 11051, 557}, {-5146, 9908, 6077}},
};

/* The CIE's chromaticities of black bodies. */
static const double PLANCKIAN[][3] = {{2500, 0.4770, 0.4137},
                                      {2856, 0.4476, 0.4074},
                                      {6500, 0.3135, 0.3236},
                                      {10000, 0.2807, 0.2884}};

START_TEST(white_has_the_channel_ratios_of_its_light)
{
    const double *light = PLANCKIAN[_i / 2];
    const Shot shot = first_raw("scene=flat effects=none bit-depth=16 mode=frame luminance=353 "
                                "sensor=%s color-temperature=%g",
                                SENSORS[_i % 2], light[0]);
    const CcdtgRectangle at = centre_of(&shot);
    double per_unit[4];
    for (int32_t i = 0; i < 4; i++) {
        const double *row = MEASURED[_i % 2][i];
        per_unit[i] = millivolts_at(&shot, at.x + i % 2, at.y + i / 2) /
                      (row[0] * light[1] + row[1] * light[2] + row[2] * (1 - light[1] - light[2]));
        assert_within_percent(per_unit[i], per_unit[0], 1);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_srgb_colour_comes_back, 0, CASES);
    ADD_TABLE_TEST(tests, no_response_is_below_zero, SENSORS);
    tcase_add_loop_test(tests, white_has_the_channel_ratios_of_its_light, 0,
                        2 * G_N_ELEMENTS(PLANCKIAN));
}
