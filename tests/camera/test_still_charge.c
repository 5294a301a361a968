/* A camera that has kept its lines gives the bytes of one that adds each of them up. */
#include "camera/state.h"
#include "tests/support/shots.h"

/* Enough for a change to pass through the chips, and for the lines to be kept again. */
enum { STEADY_FRAMES = 4, LATER_FRAMES = 6 };

#define EXAGGERATED "sensor-temperature=60 smear=0.1 lag=5 shutter=1/250 "

static const char *const CAMERAS[] = {
    EXAGGERATED "noise=fast",
    EXAGGERATED "noise=fast mode=frame scene=highlight n-threads=3",
    EXAGGERATED "preset=realistic n-threads=2",
    EXAGGERATED "register-capacity=150 v-transfer-inefficiency=1e-3 scene=wheel",
    EXAGGERATED "sensor=icx252aq mode=draft v-transfer-inefficiency=1e-5",
    EXAGGERATED "sensor=icx252aq mode=frame noise=fast mechanical-shutter=true",
};

static const char *const CHANGES[] = {
    "luminance=300",
    "shutter=1/500",
    "scene=chart",
    "seed=5",
    "prnu=4",
    "lag=1",
    "smear=0.05",
    "sensor-temperature=40",
    "dark-shading=9",
    "defect-rate=900",
    "field-imbalance=7",
    "saturation=120",
    "f-number=1.4",
    "color-temperature=2800",
    "defocus=60",
    "mains-frequency=60",
    "disable-effects=dark-current",
    "drive-faults=short-xsg",
    "drive-faults=lost-xsg2",
    "mode=frame",
    "sensor=icx039",
    "gain=6",
};

static bool keeps_lines(const CcdtgCamera *camera)
{
    return camera->still_charge[0].lines != NULL;
}

/* The frame that comes so many after the change, from a camera that reads no other. */
static Shot only_frame(const char *settings, const char *change, int32_t later)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s", settings);
    for (int32_t i = 0; i < STEADY_FRAMES + later; i++) {
        ccdtg_camera_advance(camera);
        if (i == STEADY_FRAMES - 1)
            configure(camera, "%s %s", settings, change);
    }
    const Shot shot = shoot_raw(camera);
    ck_assert(!keeps_lines(camera));
    return shot;
}

static void compare_across_change(const char *settings, const char *change)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s", settings);
    for (int32_t i = 0; i < STEADY_FRAMES; i++)
        shoot_raw(camera);
    ck_assert(keeps_lines(camera));
    configure(camera, "%s %s", settings, change);
    for (int32_t later = 0; later <= LATER_FRAMES; later++) {
        const Shot shot = shoot_raw(camera);
        if (later > 1 && later < LATER_FRAMES)
            continue;
        const Shot expected = only_frame(settings, change, later);
        ck_assert_msg(same_pixels(&shot, &expected), "frame %d after %s", later, change);
    }
}

START_TEST(no_change_leaves_stale_lines)
{
    compare_across_change(CAMERAS[0], CHANGES[_i]);
}
END_TEST

START_TEST(every_path_keeps_the_bytes)
{
    compare_across_change(CAMERAS[_i], CHANGES[0]);
}
END_TEST

START_TEST(blooming_leaves_no_stale_lines)
{
    compare_across_change("noise=fast scene=chart f-number=1.4 luminance=100000",
                          "disable-effects=blooming");
}
END_TEST

START_TEST(a_flash_is_in_one_frame_alone)
{
    g_autoptr(CcdtgCamera) keeping = camera_of("noise=fast shutter=off luminance=50");
    for (int32_t frame = 0; frame < STEADY_FRAMES + LATER_FRAMES; frame++) {
        g_autoptr(CcdtgCamera) fresh = camera_of("noise=fast shutter=off luminance=50");
        const int64_t flash_ns = STEADY_FRAMES * 40000000 + 9000000;
        if (frame == 0)
            ccdtg_camera_flash(keeping, flash_ns, 1);
        ccdtg_camera_flash(fresh, flash_ns, 1);
        for (int32_t i = 0; i < frame; i++)
            ccdtg_camera_advance(fresh);
        const Shot shots[] = {shoot_raw(keeping), shoot_raw(fresh)};
        ck_assert(same_pixels(&shots[0], &shots[1]));
    }
    ck_assert(keeps_lines(keeping));
}
END_TEST

START_TEST(a_light_that_keeps_changing_takes_no_memory_for_lines)
{
    g_autoptr(CcdtgCamera) camera = camera_of("noise=fast");
    for (int32_t i = 0; i < LATER_FRAMES; i++) {
        configure(camera, "noise=fast luminance=%d", 100 + i);
        shoot_raw(camera);
    }
    ck_assert_ptr_null(camera->still_charge[0].rows);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, no_change_leaves_stale_lines, 4, G_N_ELEMENTS(CHANGES));
    ADD_LONG_LOOP_TEST(tests, every_path_keeps_the_bytes, 4, G_N_ELEMENTS(CAMERAS));
    tcase_add_test(tests, blooming_leaves_no_stale_lines);
    tcase_add_test(tests, a_flash_is_in_one_frame_alone);
    tcase_add_test(tests, a_light_that_keeps_changing_takes_no_memory_for_lines);
}
