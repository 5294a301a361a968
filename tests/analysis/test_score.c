/* ccdtg score: its formats, linear data, the image module, and the tutorial's gate. */
#include "tests/support/suite.h"

#define CONVERT "/usr/bin/convert "
#define ADOBE_RGB "/usr/share/color/icc/colord/AdobeRGB1998.icc"
#define SRGB "/usr/share/color/icc/colord/sRGB.icc"

static const struct {
    const char *options;
    double least_psnr_db;
} WAYS[] = {
    {"PPM", 999},
    {"-compress none -depth 16 PPM", 999},
    {"TIFF", 999},
    {"-depth 16 -flip -orient BottomLeft TIFF", 999},
    {"-profile " SRGB " PNG24", 999},
    {"-colorspace RGB -set colorspace sRGB -depth 32 -define quantum:format=floating-point "
     "-compress zip TIFF",
     80},
    {"-colorspace RGB -set colorspace sRGB -set gamma 1 -depth 16 -define "
     "png:exclude-chunks=sRGB,cHRM PNG48",
     80},
    {"-depth 16 -profile " SRGB " -profile " ADOBE_RGB " PNG48", 60},
};

START_TEST(a_picture_equals_itself_however_it_is_saved)
{
    run_ok(CONVERT "rose: PNG24:truth && " CONVERT "rose: %s:result", WAYS[_i].options);
    run_ok("ccdtg score truth result --min-psnr %g", WAYS[_i].least_psnr_db);
    run_ok("ccdtg score <(cat result) truth --min-psnr %g", WAYS[_i].least_psnr_db);
}
END_TEST

START_TEST(a_captures_pgm_equals_its_png)
{
    run_ok("ccdtg capture -o png -f png && ccdtg capture -o pgm -f pgm");
    run_ok("ccdtg score png/*.png pgm/*.pgm --linear --min-psnr 999");
}
END_TEST

START_TEST(a_png_is_scored_as_it_is_stored)
{
    run_ok(CONVERT "rose: PNG24:a.png && exiftool -q -n -Orientation=3 -o turned.png a.png");
    run_ok("ccdtg score a.png turned.png --min-psnr 999");
}
END_TEST

START_TEST(linear_scores_agree_with_scikit_image)
{
    run_ok(CONVERT "rose: PNG24:a.png && " CONVERT
                   "rose: -blur 0x1 -set gamma 0.8 -define png:exclude-chunks=sRGB PNG24:b.png");
    char *ours = (char *)run_ok(
        "ccdtg score --linear --json --border 1 a.png b.png | jq '.psnr, .ssim, .\"delta-e\"'");
    char *theirs =
        (char *)run_ok("/usr/bin/python3 \"$SOURCE_ROOT/tests/analysis/reference_scores.py\" a.png "
                       "b.png 1 linear");
    for (int i = 0; i < 3; i++) {
        const double expected = g_ascii_strtod(theirs, &theirs);
        ck_assert_double_gt(expected, 0);
        assert_within_percent(g_ascii_strtod(ours, &ours), expected, 0.05);
    }
}
END_TEST

START_TEST(a_region_is_scored_alone_and_its_errors_are_drawn)
{
    run_ok(CONVERT "rose: PNG24:a.png && " CONVERT
                   "rose: -fill blue -draw 'rectangle 30,10 34,14' PNG24:b.png && "
                   "for name in a b; do " CONVERT "$name.png -crop 20x15+25+5 $name.ppm; done");
    run_ok("ccdtg score a.png b.png --region 0,0,30,46 --min-psnr 999");
    ck_assert_str_eq(run_ok("ccdtg score a.png b.png --region 25,5,20,15 --error-map map.png"),
                     run_ok("ccdtg score a.ppm b.ppm"));
    ck_assert_str_eq(run_ok(CONVERT "map.png -format '%%wx%%h %%@ %%[fx:mean*300]' info:"),
                     "20x15 5x5+5+5 25");
    assert_contains(run("ccdtg score a.png b.png --error-map a.png").err, "is an input");
}
END_TEST

/* A module beside the program is found first, so an empty one hides any that is installed. */
START_TEST(without_the_module_srgb_is_read_and_the_error_names_it)
{
    run_ok("mkdir -p apart/tools && cp \"$(command -v ccdtg)\" apart/tools && : > "
           "apart/tools/libccdtg-image.so && "
           "ln -s \"$GST_PLUGIN_PATH/../camera\" apart/camera");
    run_ok(CONVERT "rose: -profile " SRGB " srgb.jpg && " CONVERT "rose: -profile " ADOBE_RGB
                   " adobe.jpg && " CONVERT "rose: rose.tif");
    run_ok("apart/tools/ccdtg score srgb.jpg srgb.jpg");
    assert_contains(run("apart/tools/ccdtg score srgb.jpg adobe.jpg").err,
                    "its ICC profile needs ccdtg's module libccdtg-image.so");
    assert_contains(run("apart/tools/ccdtg score srgb.jpg rose.tif").err,
                    "TIFF needs ccdtg's module");
}
END_TEST

START_TEST(the_plugin_and_the_library_find_the_module_but_do_not_link_its_libraries)
{
    run_ok(CONVERT "rose: scene.tif && ccdtg capture -o scene --scene-location scene.tif && "
                   "gst-launch-1.0 -q ccdtgsrc standard=pal scene-location=scene.tif num-buffers=1 "
                   "! fakesink");
    const char *linked =
        run_ok("cd \"$GST_PLUGIN_PATH\" && ldd libgstccdtg.so ../camera/libccdtg.so");
    assert_contains(linked, "libpng");
    ck_assert(!g_regex_match_simple("libtiff|libwebp|liblcms|libOpenEXR", linked, 0, 0));
}
END_TEST

/* Each takes the place of the tutorial's bayer2rgb. */
static const char *const WRONG_DEMOSAICS[] = {
    "bayer2rgb ! videoscale method=nearest-neighbour ! video\\/x-raw,width=1024,height=768 ! "
    "videoscale method=nearest-neighbour",
    "bayer2rgb ! videoconvert ! videobalance saturation=0.8",
};

START_TEST(the_tutorials_gate_fails_wrong_work)
{
    const char *gate = run_ok(
        "sed -n '/sensor=icx252aq output=raw/,/score.truth/p' \"$SOURCE_ROOT/docs/tutorial.md\" | "
        "sed 's/bayer2rgb/%s ! video\\/x-raw,width=2048,height=1536/'",
        WRONG_DEMOSAICS[_i]);
    const Run result = run("%s", gate);
    assert_contains(result.err, "the threshold of");
    ck_assert_int_eq(result.status, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_picture_equals_itself_however_it_is_saved, WAYS);
    tcase_add_test(tests, a_captures_pgm_equals_its_png);
    tcase_add_test(tests, a_png_is_scored_as_it_is_stored);
    tcase_add_test(tests, linear_scores_agree_with_scikit_image);
    tcase_add_test(tests, a_region_is_scored_alone_and_its_errors_are_drawn);
    tcase_add_test(tests, without_the_module_srgb_is_read_and_the_error_names_it);
    tcase_add_test(tests, the_plugin_and_the_library_find_the_module_but_do_not_link_its_libraries);
    ADD_TABLE_TEST(long_tests(), the_tutorials_gate_fails_wrong_work, WRONG_DEMOSAICS);
}
