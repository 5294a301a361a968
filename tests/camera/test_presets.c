#include <glib/gstdio.h>

#include "camera/settings/key_file.h"
#include "camera/settings/setting_table.h"
#include "tests/support/shots.h"

#define PAIRS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Each test works in the scratch folder, with these files. */
static void make_files(void)
{
    static const char *const FILES[][2] = {
        {"base.ini", "[ccdtg]\ngain=6\nshutter=1/500\nseed=4\nscene-location=a.png\n"
                     "illuminant-location=lamp.csv\n"},
        {"top.ini", "[ccdtg]\ngain=9\nilluminant=a\npreset=base.ini\n"},
        {"fast.ini", "[ccdtg]\ngain=6\nshutter=1/500\n"},
        {"draft.ini", "[ccdtg]\nmode=draft\ngain=3\n"},
        {"lamp.csv", "380,1\n780,2\n"},
        {"bad.ini", "# a typo\r\n[ccdtg]\r\n\r\ngain=much\r\n"},
        {"on-bad.ini", "[ccdtg]\npreset=bad.ini\n"},
        {"loop.ini", "[ccdtg]\n\npreset=loop.ini\n"},
        {"bad-lamp.ini", "[ccdtg]\nilluminant-location=top.ini\n"},
    };
    ck_assert_int_eq(g_chdir(scratch_path(".")), 0);
    g_mkdir("p", 0700);
    for (size_t i = 0; i < G_N_ELEMENTS(FILES); i++)
        ck_assert(g_file_set_contents_full(keep(g_build_filename("p", FILES[i][0], NULL)),
                                           FILES[i][1], -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
}

static const char *flattened(const CcdtgSettings *settings)
{
    return keep(key_file_write(settings));
}

static void assert_amounts_to(const CcdtgSettings *settings, const char *words)
{
    g_autoptr(CcdtgSettings) expected = settings_of("%s", words);
    ck_assert_str_eq(flattened(settings), flattened(expected));
}

#define LOCATIONS "scene-location=p/a.png illuminant-location=p/lamp.csv"

/* A preset, what is given with it, and what that amounts to. */
static const char *const LAYERS[][3] = {
    {"base", "", "gain=6 shutter=1/500 seed=4 " LOCATIONS},
    {"base", "gain=0 exposure-time=4000000", "seed=4 " LOCATIONS},
    {"base", "scene=studio illuminant=rgb", "gain=6 shutter=1/500 seed=4"},
    {"base", "scene-location= illuminant-location=", "gain=6 shutter=1/500 seed=4"},
    {"top", "seed=5", "gain=9 shutter=1/500 seed=5 illuminant=a scene-location=p/a.png"},
    {"fast", "scene-location=b.png scene=bars",
     "gain=6 shutter=2ms scene-location=b.png scene=bars"},
};

START_TEST(given_settings_win_in_any_order)
{
    make_files();
    const char *const *row = LAYERS[_i];
    g_autoptr(CcdtgSettings) first = settings_of("preset=p/%s.ini %s", row[0], row[1]);
    g_autoptr(CcdtgSettings) last = settings_of("preset=cctv %s preset=p/%s.ini", row[1], row[0]);
    assert_amounts_to(first, row[2]);
    assert_amounts_to(last, row[2]);
    ck_assert(ccdtg_settings_set(last, "preset", NULL, NULL));
    assert_amounts_to(last, row[1]);
}
END_TEST

START_TEST(null_returns_a_copy_to_the_preset_as_it_was_read)
{
    make_files();
    CcdtgSettings *original = settings_of("preset=p/base.ini shutter=1s scene=bars illuminant=a");
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_copy(original);
    ccdtg_settings_free(original);
    run_ok("rm p/base.ini p/lamp.csv");
    for (const char *const *name = PAIRS("exposure-time", "scene", "illuminant"); *name; name++)
        ck_assert(ccdtg_settings_set(settings, *name, NULL, NULL));
    ck_assert(ccdtg_plan(settings, &(CcdtgPlan){0}, NULL));
    assert_near(settings->files.measured_light.v[0] / settings->files.measured_light.v[80], 0.5,
                1e-12);
    make_files();
    assert_amounts_to(settings, LAYERS[0][2]);
}
END_TEST

static const char *const BUILT_IN[] = {"realistic", "cctv", "compact"};

START_TEST(a_built_in_preset_is_its_file_and_works_in_a_key_file)
{
    g_autoptr(CcdtgSettings) from_file = ccdtg_settings_new();
    const char *path =
        keep(g_strdup_printf("%s/camera/presets/%s.ini", g_getenv("SOURCE_ROOT"), BUILT_IN[_i]));
    ck_assert(ccdtg_settings_set(from_file, "preset", path, NULL));
    ck_assert(ccdtg_settings_set(from_file, "olpf", "0", NULL));
    ck_assert(ccdtg_plan(from_file, &(CcdtgPlan){0}, NULL));
    g_autoptr(CcdtgSettings) named = key_file_read(
        keep(g_strdup_printf("[ccdtg]\nolpf=0\nPreset = %s ; ours\n", BUILT_IN[_i])), "/", NULL);
    ck_assert_ptr_nonnull(named);
    ck_assert_str_eq(flattened(named), flattened(from_file));
    ck_assert_ptr_null(strstr(flattened(named), "preset"));
}
END_TEST

START_TEST(compact_has_the_figures_of_a_powershot_g1_at_iso_200)
{
    g_autoptr(CcdtgSettings) settings = settings_of("preset=compact");
    CcdtgFacts facts;
    ck_assert(ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL,
                                   CCDTG_PIXELS_RAW_CODES, &facts, NULL));
    const double e_per_code = 1 / facts.noise_shot;
    ck_assert_int_eq(facts.bit_depth, 10);
    assert_within_percent(e_per_code, 3.3, 3);
    assert_near(ccdtg_settings_get_number(settings, "read-noise"), 12, 2);
    assert_within_percent(ccdtg_settings_get_number(settings, "saturation") /
                              facts.millivolts_per_code * e_per_code,
                          13000, 5);
    assert_near(ccdtg_settings_get_number(settings, "pedestal") / 4, 32, 0);
    assert_within_percent(ccdtg_settings_get_number(settings, "row-noise") / e_per_code, 0.5, 5);
}
END_TEST

static const char *const REFUSED[][2] = {
    {"cctw", "realistic, cctv, compact"},
    {"p/none.ini", "\"p/none.ini\": No such file"},
    {"p", "a folder"},
    {"p/bad.ini", "\"p/bad.ini\": line 4: gain takes a number"},
    {"p/on-bad.ini", "\"p/on-bad.ini\": line 2: cannot read the preset \"p/bad.ini\": line 4"},
    {"p/loop.ini", "line 3: presets may be 8 deep"},
    {"p/bad-lamp.ini", "line 2: cannot read the spectrum \"p/top.ini\""},
    {"p/lamp.csv", "line 1: "},
};

START_TEST(a_bad_preset_gets_its_line_and_changes_nothing)
{
    make_files();
    g_autoptr(CcdtgSettings) settings = settings_of("preset=p/fast.ini");
    g_autoptr(GError) error = NULL;
    ck_assert(!ccdtg_settings_set(settings, "preset", REFUSED[_i][0], &error));
    assert_contains(error->message, REFUSED[_i][1]);
    assert_amounts_to(settings, "gain=6 shutter=1/500");
    ck_assert_str_eq(keep(ccdtg_settings_get(settings, "preset")), "p/fast.ini");
}
END_TEST

static void note_held(void *log, const CcdtgControlReport *report)
{
    if (report->outcome == CCDTG_CONTROL_HELD_BACK)
        g_string_append(log, report->name);
}

static double exposure_ms_after_a_while(CcdtgControls *controls, const CcdtgCamera *camera)
{
    for (int32_t i = 0; i < 3; i++)
        ccdtg_controls_advance(controls);
    return (double)ccdtg_camera_exposure_ns(camera) / 1e6;
}

START_TEST(a_conflict_names_the_preset_and_none_clears_it)
{
    g_autoptr(CcdtgSettings) settings = settings_of("preset=compact sensor=icx057ak");
    g_autoptr(GError) error = NULL;
    CcdtgPlan plan;
    ck_assert(!ccdtg_plan(settings, &plan, &error));
    assert_contains(error->message, "mechanical-shutter=true comes from the preset \"compact\"");
    ck_assert(ccdtg_settings_set(settings, "preset", "none", NULL));
    assert_amounts_to(settings, "sensor=icx057ak");
}
END_TEST

START_TEST(a_preset_changes_while_running)
{
    make_files();
    g_autoptr(GString) held = g_string_new(NULL);
    g_autoptr(CcdtgControls) controls =
        ccdtg_controls_new(NULL, &(CcdtgControlListener){.user = held, .report = note_held});
    const CcdtgCamera *camera = ccdtg_controls_start(controls, NULL, NULL);
    ck_assert(ccdtg_controls_set(controls, 1, PAIRS("preset", "p/fast.ini"), NULL));
    run_ok("rm p/fast.ini");
    assert_within_percent(exposure_ms_after_a_while(controls, camera), 2, 2);

    /* The word asks for 1/250. Like any write of the speed, the same preset overrides it. */
    make_files();
    ccdtg_controls_write_word(controls, 0x505, CCDTG_NOW);
    assert_within_percent(exposure_ms_after_a_while(controls, camera), 4, 2);
    ck_assert(ccdtg_controls_set(controls, CCDTG_NEXT_FRAME, PAIRS("preset", "p/fast.ini"), NULL));
    assert_within_percent(exposure_ms_after_a_while(controls, camera), 2, 2);

    /* A video sensor has no draft mode, and the rest applies without it. */
    ck_assert(ccdtg_controls_set(controls, CCDTG_NEXT_FRAME, PAIRS("preset", "p/draft.ini"), NULL));
    assert_within_percent(exposure_ms_after_a_while(controls, camera), 4, 2);
    ck_assert_str_eq(held->str, "mode");
    assert_amounts_to(ccdtg_controls_get_applied(controls), "gain=3");

    ck_assert(ccdtg_controls_set(controls, CCDTG_NEXT_FRAME, PAIRS("preset", NULL), NULL));
    ccdtg_controls_advance(controls);
    assert_amounts_to(ccdtg_controls_get_applied(controls), "");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, given_settings_win_in_any_order, LAYERS);
    tcase_add_test(tests, null_returns_a_copy_to_the_preset_as_it_was_read);
    ADD_TABLE_TEST(tests, a_built_in_preset_is_its_file_and_works_in_a_key_file, BUILT_IN);
    tcase_add_test(tests, compact_has_the_figures_of_a_powershot_g1_at_iso_200);
    ADD_TABLE_TEST(tests, a_bad_preset_gets_its_line_and_changes_nothing, REFUSED);
    tcase_add_test(tests, a_conflict_names_the_preset_and_none_clears_it);
    tcase_add_test(tests, a_preset_changes_while_running);
}
