/* script-location, in the library. The default camera's frames are 40 ms apart. */
#include "tests/support/shots.h"

static const char *script_of(const char *text)
{
    g_file_set_contents(scratch_path("script.txt"), text, -1, NULL);
    return keep(g_strconcat("script-location=", scratch_path("script.txt"), NULL));
}

static CcdtgFacts next_facts(CcdtgCamera *camera)
{
    CcdtgFacts facts;
    ccdtg_camera_advance(camera);
    ck_assert(ccdtg_camera_facts(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16,
                                 &facts, NULL));
    return facts;
}

START_TEST(a_setting_shows_in_the_frame_that_starts_at_its_time_and_a_ramp_is_straight)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("luminance=300 %s",
                  script_of("2s set luminance=50 gain=6\n+1s ramp luminance=700 over 2s"));
    for (int32_t frame = 0; frame < 140; frame++) {
        const CcdtgFacts facts = next_facts(camera);
        const double share = CLAMP((frame - 75) / 50.0, 0, 1);
        assert_near(facts.luminance, frame < 50 ? 300 : 50 + 650 * share, 1e-3);
        assert_near(facts.gain_db, frame < 50 ? 0 : 6, 0);
    }
}
END_TEST

static double next_millivolts(CcdtgCamera *camera)
{
    const Shot shot = shoot_raw(camera);
    return mean_millivolts(&shot, centre_of(&shot), 1, 1);
}

/* White gives 200 mV in 4 ms at 706 cd/m2, and so 70.8 mV for each cd s/m2. The first field's
 * exposure ends 1 ms after its frame starts, and the second gets none of the strobe. */
START_TEST(the_light_and_a_strobe_reach_the_picture)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("scene=flat effects=none %s",
                  script_of("40ms set luminance=353\n80ms set luminance=0\n120ms flash 1"));
    static const double EXPECTED_MV[] = {200, 100, 0, 70.8 / 2, 0};
    for (size_t i = 0; i < G_N_ELEMENTS(EXPECTED_MV); i++)
        assert_near(next_millivolts(camera), EXPECTED_MV[i], 1.5);
}
END_TEST

static const char *const BUSY_SCRIPTS[] = {
    ("0 set gain=3\n0.1s ramp luminance=50 f-number=2 over 0.4s\n0.2s set illuminant=f11 "
     "scene=wheel\n0.3s corrupt 3\n0.32s flash 1"),
    "50ms word 0x4E6\n0.2s HTSG low\n+0.1s HTSG high\n0.4s set shutter=1/6\n0.5s drop 2",
    "0 set shutter=1/5 luminance=14\n0.2s ramp gain=6 over 0.4s",
};

START_TEST(a_seek_lands_on_the_bytes_of_playing_through)
{
    const char *script = script_of(BUSY_SCRIPTS[_i]);
    g_autoptr(CcdtgCamera) played = camera_of("%s", script);
    g_autoptr(CcdtgCamera) sought = camera_of("%s", script);
    for (uint64_t frame = 0; frame < 20; frame++) {
        ccdtg_camera_seek(sought, 1000);
        ccdtg_camera_advance(sought);
        ccdtg_camera_seek(sought, frame);
        const Shot a = shoot(played, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_PICTURE, CCDTG_PIXELS_YUYV);
        const Shot b = shoot(sought, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_PICTURE, CCDTG_PIXELS_YUYV);
        ck_assert_msg(same_pixels(&a, &b), "frame %d", (int)frame);
        ck_assert_int_eq(ccdtg_camera_fault(played), ccdtg_camera_fault(sought));
    }
}
END_TEST

START_TEST(a_far_seek_has_the_scripts_last_state)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("%s", script_of("1s ramp gain=12 over 1s\n3s unplug"));
    ck_assert(ccdtg_camera_seek(camera, 1000000000));
    assert_near(next_facts(camera).gain_db, 12, 0);
    ck_assert_int_eq(ccdtg_camera_fault(camera), CCDTG_FAULT_UNPLUG);
    ccdtg_camera_seek(camera, 0);
    assert_near(next_facts(camera).gain_db, 0, 0);
    ck_assert_int_eq(ccdtg_camera_fault(camera), CCDTG_FAULT_NONE);
}
END_TEST

START_TEST(faults_strike_the_frames_from_their_time)
{
    g_autoptr(CcdtgCamera) camera =
        camera_of("%s", script_of("40ms drop 2\n190ms corrupt 2\n320ms stall 120ms\n0.56s unplug"));
    char seen[17] = "";
    for (size_t i = 0; i < sizeof seen - 1; i++) {
        if (i == 12)
            ck_assert(ccdtg_camera_fire(camera, " Drop ", NULL));
        ccdtg_camera_advance(camera);
        seen[i] = ".cdsu"[ccdtg_camera_fault(camera)];
    }
    ck_assert_str_eq(seen, ".dd..cc.sss.d.uu");
    ck_assert(!ccdtg_camera_fire(camera, "drop many", NULL));
}
END_TEST

START_TEST(a_torn_frame_keeps_its_top_and_harms_no_other)
{
    g_autoptr(CcdtgCamera) torn = camera_of("%s", script_of("0 corrupt"));
    g_autoptr(CcdtgCamera) whole = camera_of("seed=0");
    Shot a = shoot_raw(torn);
    Shot b = shoot_raw(whole);
    ck_assert(!same_pixels(&a, &b) &&
              memcmp(a.image.planes[0], b.image.planes[0], a.bytes / 8) == 0);
    a = shoot_raw(torn);
    b = shoot_raw(whole);
    ck_assert(same_pixels(&a, &b));
}
END_TEST

START_TEST(a_users_write_ends_a_ramp_but_not_the_script)
{
    const char *script = script_of("0 ramp gain=10 over 0.4s\n0.4s set gain=20");
    g_autoptr(CcdtgSettings) settings = settings_of("%s", script);
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, NULL);
    static const double EXPECTED_DB[] = {0, 1, 2, 3, 0, 0, 0, 0, 0, 0, 20};
    for (size_t i = 0; i < G_N_ELEMENTS(EXPECTED_DB); i++) {
        if (i == 3)
            ck_assert(ccdtg_settings_set(settings, "gain", "0", NULL) &&
                      ccdtg_camera_configure(camera, settings, NULL));
        assert_near(next_facts(camera).gain_db, EXPECTED_DB[i], 1e-6);
    }
}
END_TEST

static const char *const SPELLINGS[] = {
    "\xEF\xBB\xBF# dusk\r\n\r\n80ms\tSET  Gain = 6 ; now\r\n",
    "0.08 s set gain=\"6\" // now",
    "40ms end\n+40000us set flat_color=#FF0000 gain=6 # red\r",
};

START_TEST(a_script_may_be_typed_in_many_ways)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s", script_of(SPELLINGS[_i]));
    for (int32_t frame = 0; frame < 4; frame++)
        assert_near(next_facts(camera).gain_db, frame < 2 ? 0 : 6, 0);
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"set gain=6", "time"},
    {"0.5s set gain=6", "before"},
    {"2s dance", "no action"},
    {"2s set gian=6", "gian"},
    {"2s set gain=99", "gain"},
    {"2s set mode=frame", "cannot change mode"},
    {"2s ramp gain=6", "over"},
    {"2s ramp scene=flat over 1s", "cannot ramp"},
    {"2s ramp shutter=off over 1s", "both ends"},
    {"2s drop 0", "from 1 to 1000"},
    {"2s stall", "must follow"},
    {"2s set gain=6, seed=1", "only a space"},
    {"2s set lumiance=5", "there is luminance"},
    {"0:05 drop", "start with a time"},
    {"2s stall 2", "length of time"},
    {"2s flash bright", "cd s/m2"},
    {"2s set scene-location='a b", "quote"},
    {"2s set scene-location=absent.png", "absent.png"},
    {"2s SSGSL low", "SSGSL"},
    {"2s word 0xFFFFFFFF", "bits"},
};

START_TEST(a_bad_script_is_refused_at_the_start_with_its_line)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    g_autoptr(GError) error = NULL;
    const char *path =
        strchr(script_of(keep(g_strconcat("# fine\n1s drop\n", MISTAKES[_i][0], NULL))), '=') + 1;
    ck_assert(!ccdtg_settings_set(settings, "script-location", path, &error) ||
              !ccdtg_camera_new(settings, &error));
    assert_contains(error->message, "line 3: ");
    assert_contains(error->message, MISTAKES[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests,
                   a_setting_shows_in_the_frame_that_starts_at_its_time_and_a_ramp_is_straight);
    tcase_add_test(tests, the_light_and_a_strobe_reach_the_picture);
    ADD_TABLE_TEST(long_tests(), a_seek_lands_on_the_bytes_of_playing_through, BUSY_SCRIPTS);
    tcase_add_test(tests, a_far_seek_has_the_scripts_last_state);
    tcase_add_test(tests, faults_strike_the_frames_from_their_time);
    tcase_add_test(tests, a_torn_frame_keeps_its_top_and_harms_no_other);
    tcase_add_test(tests, a_users_write_ends_a_ramp_but_not_the_script);
    ADD_TABLE_TEST(tests, a_script_may_be_typed_in_many_ways, SPELLINGS);
    ADD_TABLE_TEST(tests, a_bad_script_is_refused_at_the_start_with_its_line, MISTAKES);
}
