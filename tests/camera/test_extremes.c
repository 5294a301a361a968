/* Settings at the ends of their ranges, many at once. Under the sanitizers this finds overflows,
 * and a NaN or an infinity in a kernel would show as a difference between instruction sets. */
#include "tests/support/shots.h"

static const char *const CAMERAS[] = {"sensor=icx057ak", "sensor=icx038 mode=frame scene=wheel",
                                      "mode=af2", "sensor=icx252ak mode=af1 scene=highlight"};

/* At their ends these take seconds on the ICX252, so it has them in the first trials only. */
static const char *const SLOW_LENS[] = {"olpf", "distortion", "lateral-color", "corner-blur", NULL};

static CcdtgSettings *extreme_settings(GRand *random, const char *camera, bool spares_lens)
{
    CcdtgSettings *settings = settings_of("%s", camera);
    for (size_t i = 0; ccdtg_setting_at(i); i++) {
        const CcdtgSettingInfo *info = ccdtg_setting_at(i);
        /* Those with a value for "automatic" have their lowest real one just above it. */
        const double values[] = {info->minimum, info->maximum, info->maximum, 0, 0.01, 0.5, 1};
        const int32_t pick = g_rand_int_range(random, 0, 2 * G_N_ELEMENTS(values));
        if (info->choices || info->type == CCDTG_SETTING_PATH ||
            pick >= (int32_t)G_N_ELEMENTS(values) || strcmp(info->name, "defocus") == 0 ||
            (spares_lens && g_strv_contains(SLOW_LENS, info->name)))
            continue;
        g_autoptr(CcdtgSettings) trial = ccdtg_settings_copy(settings);
        CcdtgPlan plan;
        if (ccdtg_settings_set_number(trial, info->name, values[pick], NULL) &&
            ccdtg_plan(trial, &plan, NULL))
            ccdtg_settings_set_number(settings, info->name, values[pick], NULL);
    }
    return settings;
}

START_TEST(any_mix_of_extremes_gives_repeatable_frames)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    const char *camera_words = CAMERAS[(size_t)_i % G_N_ELEMENTS(CAMERAS)];
    g_autoptr(CcdtgSettings) settings =
        extreme_settings(random, camera_words, _i >= 4 && strstr(camera_words, "mode=af"));
    Shot shots[2][3];
    for (int i = 0; i < 2; i++) {
        g_setenv("CCDTG_CPU", i ? "" : "baseline", TRUE);
        g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, NULL);
        shots[i][0] = shoot_raw(camera);
        shots[i][1] = shoot(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_TOTAL, CCDTG_PIXELS_I420);
        shots[i][2] =
            shoot(camera, CCDTG_OUTPUT_TRUTH_LINEAR, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RGBA64);
    }
    for (int i = 0; i < 3; i++) {
        ck_assert_msg(same_pixels(&shots[0][i], &shots[1][i]), "output %d differs", i);
        assert_finite_facts(&shots[0][i].facts);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, any_mix_of_extremes_gives_repeatable_frames, 8, 32);
}
