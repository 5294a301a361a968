#include <stdio.h>

#include "tests/support/suite.h"

static const char *const LOOPS[] = {"auto_exposure",
                                    "\"$SOURCE_ROOT/docs/examples/auto_exposure.py\""};

START_TEST(auto_exposure_settles_and_repeats)
{
    const char *first = run_ok("%s", LOOPS[_i]);
    g_auto(GStrv) lines = g_strsplit(first, "\n", -1);
    ck_assert_uint_eq(g_strv_length(lines), 25);
    double levels[24];
    for (int frame = 0; frame < 24; frame++)
        levels[frame] = g_ascii_strtod(lines[frame] + 10, NULL);
    assert_within_percent(levels[9], 0.18, 8);
    ck_assert_double_gt(fabs(log2(levels[10] / 0.18)), 3);
    for (int frame = 20; frame < 24; frame++)
        assert_within_percent(levels[frame], 0.18, 8);

    for (int again = 1; again < 20; again++)
        ck_assert_str_eq(run_ok("%s", LOOPS[_i]), first);
}
END_TEST

START_TEST(autofocus_finds_the_focus)
{
    /* Within 9 um the blur's disc is smaller than a pixel. */
    assert_near(g_ascii_strtod(strstr(run_ok("autofocus"), "focus ") + 6, NULL), 137, 9);
}
END_TEST

START_TEST(the_reference_isp_beats_bayer2rgb_by_3_db)
{
    const char *scores = run_ok("score_demosaic");
    printf("# %s\n", g_strdelimit(keep(g_strdup(scores)), "\n", ' '));
    fflush(stdout);
    const double bilinear = g_ascii_strtod(strstr(scores, "bayer2rgb ") + 10, NULL);
    ck_assert_double_gt(bilinear, 20);
    ck_assert_double_ge(g_ascii_strtod(strstr(scores, "ccdtgisp ") + 9, NULL), bilinear + 3);
}
END_TEST

START_TEST(a_still_comes_between_previews)
{
    ck_assert_str_eq(run_ok("still_capture"), "  0 ms draft 2048x256 valid\n"
                                              " 40 ms draft 2048x256 valid\n"
                                              " 80 ms draft 2048x256 valid\n"
                                              "120 ms frame 2048x1536 valid\n"
                                              "400 ms draft 2048x256 spoiled\n"
                                              "440 ms draft 2048x256 valid\n"
                                              "480 ms draft 2048x256 valid\n");
    run_ok("ccdtg capture -o . --mode frame --mechanical-shutter --output truth && "
           "/usr/bin/convert still.ppm still.png && "
           "ccdtg score frame-000000.png still.png --min-psnr 22 --max-delta-e 4");
}
END_TEST

START_TEST(an_example_builds_in_the_shell_of_meson_devenv)
{
    const char *found = run_ok(
        "meson devenv -C \"$(dirname \"$(command -v ccdtg)\")/..\" bash -c \"cd '$PWD' && cc "
        "'$SOURCE_ROOT/docs/examples/autofocus.c' \\$(pkg-config --cflags --libs ccdtg) -lm && "
        "./a.out\"");
    assert_contains(found, "focus ");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_example_builds_in_the_shell_of_meson_devenv);
    ADD_TABLE_TEST(tests, auto_exposure_settles_and_repeats, LOOPS);
    tcase_add_test(tests, autofocus_finds_the_focus);
    tcase_add_test(tests, the_reference_isp_beats_bayer2rgb_by_3_db);
    tcase_add_test(tests, a_still_comes_between_previews);
}
