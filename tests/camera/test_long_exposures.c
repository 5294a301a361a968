/* The short cuts by which an exposure's cost does not grow with its length. */
#include "sensor/optics/sprite.h"
#include "tests/support/shots.h"

static const struct {
    const char *settings;
    int32_t frames;
} SLOW_CAMERAS[] = {
    {"mode=frame shutter=4.1s", 45},
    {"mode=draft shutter=1.01s", 70},
    {"mode=af2 standard=ntsc shutter=0.3s", 109},
    {"sensor-location=icx424al shutter=0.51s", 93},
};

START_TEST(a_seek_that_skips_idle_frames_gives_the_bytes_of_running_through_them)
{
    const char *words =
        keep(g_strconcat("scene=wheel luminance=1 ", SLOW_CAMERAS[_i].settings, NULL));
    g_autoptr(CcdtgCamera) running = camera_of("%s", words);
    g_autoptr(CcdtgCamera) seeking = camera_of("%s", words);
    for (int32_t i = 0; i < SLOW_CAMERAS[_i].frames; i++)
        ccdtg_camera_advance(running);
    ck_assert(ccdtg_camera_seek(seeking, (uint64_t)SLOW_CAMERAS[_i].frames));
    const Shot expected =
        shoot(running, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_AUTO, CCDTG_PIXELS_BGRX);
    const Shot shot = shoot(seeking, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_AUTO, CCDTG_PIXELS_BGRX);
    ck_assert(same_pixels(&shot, &expected));
    ck_assert_int_eq(ccdtg_camera_next_time_ns(seeking), ccdtg_camera_next_time_ns(running));
}
END_TEST

/* In millihertz: in step with the laps, nearly so, and not at all. */
static const int64_t MAINS[] = {1500, 1510, 2237};

START_TEST(many_laps_in_flickering_light_add_up_as_their_integral_does)
{
    enum { POSITIONS = 100, TICKS_PER_S = 1000000, STEP_TICKS = 50 };
    const Sprite sprite = {
        .kind = MOTION_SLIDE, .positions = POSITIONS, .period_ns = NS_PER_SECOND};
    Light light;
    light_init(&light, (Timebase){{TICKS_PER_S, 1}, 0},
               (LightState){STANDARD_LUMINANCE, STANDARD_F_NUMBER, false});
    light.mains_millihertz = MAINS[_i];
    light.flicker_depth = 0.8;
    const Ticks dimmed = 21300000;
    light_change(&light, dimmed, (LightState){STANDARD_LUMINANCE / 2, STANDARD_F_NUMBER, false});
    light_flash(&light, 30250000, STANDARD_LUMINANCE * 0.1);
    const Window window = {123400, 47800000};
    MotionBlur blur = sprite_motion_blur(&sprite, &light, window);

    double expected[POSITIONS] = {[25] = 0.1};
    for (Ticks time = window.start; time < window.end; time += STEP_TICKS) {
        const double seconds = ((double)time + STEP_TICKS / 2.0) / TICKS_PER_S;
        const double exposure = (time < dimmed ? 1 : 0.5) * STEP_TICKS / TICKS_PER_S *
                                (1 + 0.8 * cos(4 * G_PI * (double)MAINS[_i] / 1000 * seconds));
        const double place = fmod(seconds, 1) * POSITIONS;
        expected[(int32_t)place] += exposure * (1 - fmod(place, 1));
        expected[((int32_t)place + 1) % POSITIONS] += exposure * fmod(place, 1);
    }
    ck_assert_int_eq(blur.count, POSITIONS);
    for (int32_t i = 0; i < POSITIONS; i++)
        assert_near(blur.weights[i], expected[(blur.first + i) % POSITIONS], 1e-4);
    sprite_blur_clear(&blur);
    light_clear(&light);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_seek_that_skips_idle_frames_gives_the_bytes_of_running_through_them,
                   SLOW_CAMERAS);
    ADD_TABLE_TEST(tests, many_laps_in_flickering_light_add_up_as_their_integral_does, MAINS);
}
