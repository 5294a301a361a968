#include "tests/support/lab.h"
#include "tests/support/suite.h"

START_TEST(a_part_has_the_bytes_of_the_long_run)
{
    static const char *const OPTIONS[] = {
        "--scene wheel --mains-frequency 60", "--mode af1 --format pgm",
        "--shutter 0.12s --luminance 20 --output processed", "--mode draft -f dng"};
    run_ok("rm -rf whole parts; ccdtg capture -o whole --count 7 %s", OPTIONS[_i]);
    run_ok("for first in 5 0; do ccdtg capture -o parts --first $first --count $((first ? 2 : 5)) "
           "%s; done",
           OPTIONS[_i]);
    ck_assert_str_eq(run_ok("diff -r whole parts && ls parts | wc -l"), "14\n");
}
END_TEST

START_TEST(files_hold_the_elements_bytes_and_facts)
{
    run_ok("ccdtg capture -o out --seed 3 && ccdtg capture -o out --seed 3 --format pgm");
    run_ok("gst-launch-1.0 ccdtgsrc seed=3 output=raw num-buffers=1 ! filesink location=dump.raw");
    run_ok("for kind in png pgm; do /usr/bin/convert out/frame-000000.$kind -endian LSB gray:- | "
           "cmp - dump.raw || exit; done");
    ck_assert_str_eq(
        run_ok(
            "jq -c '[.sequence, .sensor, .\"black-level\", .\"valid-2\"]' out/frame-000000.json"),
        "[0,\"icx057ak\",4096,true]\n");
}
END_TEST

static const char *const DEVELOPERS[] = {"dcraw -c -W -w -g 2.4 12.92 -b %s",
                                         "dcraw_emu -Z - -W -w -g 2.4 12.92 -b %s -c 0"};
static const char *const DNG_CAMERAS[] = {"--sensor icx252aq", "--sensor icx252ak",
                                          "--sensor icx057ak", "--sensor icx056ak --mode frame",
                                          "--mode draft --color-temperature 6500"};

START_TEST(dngs_develop_to_the_charts_colours)
{
    run_ok("ccdtg capture -o dng --format dng --scene chart --effects none %s",
           DNG_CAMERAS[_i / 2]);
    /* These programs put the weakest channel's saturation at white. */
    const char *brightness =
        "$(jq '(.\"white-level\" - .\"black-level\") / .\"nominal-white\" * "
        "([.\"white-balance\"[] | select(. > 0)] | min)' dng/frame-000000.json)";
    g_autoptr(GString) developer = g_string_new(DEVELOPERS[_i % 2]);
    g_string_replace(developer, "%s", brightness, 1);
    run_ok("%s dng/frame-000000.dng | /usr/bin/convert - -scale x102 -gravity center -crop "
           "130x100+0+0 -depth 8 rgb:chart",
           developer->str);

    g_autoptr(GBytes) chart = read_file(scratch_path("chart"));
    const guint8 *pixels = g_bytes_get_data(chart, NULL);
    double total = 0;
    for (int patch = 0; patch < CHART_PATCHES; patch++) {
        double right = 0;
        double down = 0;
        chart_patch_place(patch, &right, &down);
        const guint8 *pixel = pixels + 3 * ((int)(50 + 100 * down) * 130 + (int)(65 + 100 * right));
        total += delta_e76(
            lab_d50_of_srgb((double[]){pixel[0] / 255.0, pixel[1] / 255.0, pixel[2] / 255.0}),
            PUBLISHED_CHART[patch]);
    }
    ck_assert_double_le(total / CHART_PATCHES, 2);
}
END_TEST

START_TEST(scores_agree_with_scikit_image)
{
    run_ok("ccdtg capture -o truth --output truth && ccdtg capture -o result --output processed "
           "--gain 1");
    run_ok("/usr/bin/convert truth/*.png -depth 8 PNG24:a.png && /usr/bin/convert result/*.png "
           "-depth 8 PNG24:b.png");
    char *ours = (char *)run_ok(
        "ccdtg score --json --border 3 a.png b.png | jq '.psnr, .ssim, .\"delta-e\"'");
    char *theirs = (char *)run_ok(
        "/usr/bin/python3 \"$SOURCE_ROOT/tests/analysis/reference_scores.py\" a.png b.png 3");
    for (int i = 0; i < 3; i++) {
        const double expected = g_ascii_strtod(theirs, &theirs);
        ck_assert_double_gt(expected, 0);
        assert_within_percent(g_ascii_strtod(ours, &ours), expected, 0.05);
    }

    assert_contains(run_ok("ccdtg score a.png a.png --min-psnr 99 --min-ssim 1 --max-delta-e 0"),
                    "inf");
    run_ok("ccdtg score truth/*.png a.png --min-psnr 50");
    ck_assert_int_eq(run("ccdtg score a.png b.png --min-psnr 40").status, 1);
    ck_assert_int_eq(run("ccdtg score a.png b.png --min-ssim 0.99").status, 1);
    ck_assert_int_eq(run("ccdtg score a.png b.png --max-delta-e 1").status, 1);
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"ccdtg shoot", "no command"},
    {"ccdtg capture", "-o"},
    {"ccdtg capture -o x --shutter 500", "1/500 or 500s"},
    {"ccdtg capture -o x --count 0", "1 or more"},
    {"ccdtg capture -o x -f tiff", "png, pgm or dng"},
    {"ccdtg capture -o x -f dng --output truth", "only raw"},
    {"ccdtg capture -o x -f dng --mode frame-a", "DNG cannot hold"},
    {"ccdtg capture -o x extra", "\"extra\" is not expected"},
    {"touch file; ccdtg capture -o file/x", "cannot make the folder \"file/x\""},
    {"ulimit -f 100; ccdtg capture -o x -f png", "File too large"},
    {"ulimit -f 100; ccdtg capture -o x -f pgm", "File too large"},
    {"ulimit -f 100; ccdtg capture -o x -f dng", "File too large"},
    {"ccdtg emva -o x --channel R", "its mosaic is"},
    {"ccdtg defects > /dev/full", "No space"},
    {"ccdtg score one.png", "usage"},
    {"echo text, not a picture > t; ccdtg score t t", "\"t\": it is not a PNG"},
    {"/usr/bin/convert rose: r.png; /usr/bin/convert logo: l.png; ccdtg score r.png l.png",
     "70x46 and the result 640x480"},
};

START_TEST(mistakes_get_a_message_and_leave_no_file)
{
    const Run result = run("%s", MISTAKES[_i][0]);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, MISTAKES[_i][1]);
    ck_assert_str_eq(run("ls -A x").out, "");
}
END_TEST

START_TEST(an_interrupt_leaves_whole_files)
{
    const Run result = run("ccdtg capture -o long -n 100000 -f pgm & until [ -e "
                           "long/frame-000002.json ]; do sleep 0.01; "
                           "done; kill $!; wait $!");
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, "interrupted");
    ck_assert_str_eq(run_ok("find long -type f ! -name '*.json' -printf '%%s\\n' | sort -u"),
                     "643465\n");
}
END_TEST

START_TEST(every_command_has_help)
{
    g_auto(GStrv) commands =
        g_strsplit(run_ok("ccdtg --help | awk '/^  [a-z]/ {printf \"%%s \", $1}'"), " ", -1);
    ck_assert_uint_gt(g_strv_length(commands), 5);
    for (char **command = commands; **command; command++)
        assert_contains(run_ok("ccdtg %s --help", *command), "Usage:");
    assert_contains(run_ok("ccdtg capture --help-all"), "--mains-frequency");
    ck_assert_str_eq(run_ok("ccdtg defects --defect-rate 100 --json | jq '.defects | length'"),
                     "29\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_part_has_the_bytes_of_the_long_run, 0, 4);
    tcase_add_test(tests, files_hold_the_elements_bytes_and_facts);
    tcase_add_loop_test(tests, dngs_develop_to_the_charts_colours, 0,
                        2 * G_N_ELEMENTS(DNG_CAMERAS));
    tcase_add_test(tests, scores_agree_with_scikit_image);
    ADD_TABLE_TEST(tests, mistakes_get_a_message_and_leave_no_file, MISTAKES);
    tcase_add_test(tests, an_interrupt_leaves_whole_files);
    tcase_add_test(tests, every_command_has_help);
}
