/* DNG files, as dcraw, ExifTool and a developer that follows the specification read them. */
#include "tests/support/suite.h"

/* The next of the numbers in a text. */
static double next_number(const char **text)
{
    char *end = NULL;
    const double number = g_ascii_strtod(*text, &end);
    ck_assert_msg(end != *text, "no number in: %s", *text);
    *text = end;
    return number;
}

static double delta_e(int kelvin, const char *developer)
{
    const char *score = run_ok("ccdtg score --json %d/*.png %d%s.png | jq '.\"delta-e\"'", kelvin,
                               kelvin, developer);
    return next_number(&score);
}

/* With both developers. Returns the colour temperatures that the first finds. */
static const char *develop(const char *files)
{
    const char *found =
        run_ok("/usr/bin/python3 \"$SOURCE_ROOT/tests/image/develop_dng.py\" %s", files);
    /* dcraw reads neither the baseline exposure nor the default crop. */
    run_ok("exiftool -q -n -p '$FileName ${BaselineExposure;$_=2**$_} $DefaultCropSize "
           "$DefaultCropOrigin' %s | "
           "while read -r file brightness w h x y; do dcraw -c -j -W -w -g 2.4 12.92 -b "
           "$brightness $file | "
           "/usr/bin/convert - -crop ${w}x$h+$x+$y +repage -quality 10 "
           "PNG24:${file%%.dng}-dcraw.png || exit; done",
           files);
    return found;
}

/* The ICX057AK's picture starts on an odd column, and draft's on an odd line. The limits leave room
 * for the false colour of simple demosaics at the edges of the patches. */
static const struct {
    const char *options;
    double most_delta_e;
} CAMERAS[] = {
    {"--sensor icx057ak", 5}, {"--mode draft", 2}, {"--sensor icx252ak --mode draft", 2}};
static const int KELVINS[] = {2500, 4500, 10000};

START_TEST(fixed_matrices_develop_the_default_crop_to_the_truth_in_any_light)
{
    for (size_t i = 0; i < G_N_ELEMENTS(KELVINS); i++)
        run_ok("k=%d; set -- %s --scene chart --effects none --color-temperature $k; "
               "ccdtg capture \"$@\" -o $k --output truth && ccdtg capture \"$@\" -o dng -f dng && "
               "mv dng/*.dng $k.dng",
               KELVINS[i], CAMERAS[_i].options);
    const char *files = "{2500,4500,10000}.dng";
    ck_assert_str_eq(
        run_ok(
            "exiftool -q -n -f -p '$CalibrationIlluminant1 $CalibrationIlluminant2 $ColorMatrix1 "
            "$ColorMatrix2 $ForwardMatrix1 $ForwardMatrix2' %s | uniq | cut -d' ' -f1-2",
            files),
        "17 21\n");

    const char *found = develop(files);
    for (size_t i = 0; i < G_N_ELEMENTS(KELVINS); i++) {
        assert_within_percent(next_number(&found), KELVINS[i], 10);
        ck_assert_double_le(delta_e(KELVINS[i], ""), CAMERAS[_i].most_delta_e);
        ck_assert_double_le(delta_e(KELVINS[i], "-dcraw"), CAMERAS[_i].most_delta_e);
    }
}
END_TEST

/* A spectral sensor leaves up to 3.5 on the chart, even with its best matrix. */
START_TEST(a_frame_in_spectral_light_develops_to_the_truth)
{
    run_ok("set -- --mode draft --scene chart --effects none --illuminant d50 --crosstalk 3; "
           "ccdtg capture \"$@\" -o 5000 --output truth && ccdtg capture \"$@\" -o dng -f dng && "
           "mv dng/*.dng 5000.dng");
    const char *found = develop("5000.dng");
    assert_within_percent(next_number(&found), 5000, 10);
    ck_assert_double_le(delta_e(5000, ""), 3.5);
    ck_assert_double_le(delta_e(5000, "-dcraw"), 3.5);
}
END_TEST

static const char *tags_of(const char *options, const char *format)
{
    return run_ok("rm -rf dng; ccdtg capture -o dng -f dng %s && exiftool -n -f -p '%s' dng/*.dng",
                  options, format);
}

static const char *const METERED[] = {"--sensor icx057ak", "--sensor icx039 --gain 12",
                                      "--mode af2 --gain 6"};

/* ISO 12232: an exposure of 10 lx s over the sensitivity develops to 118 of 255. */
START_TEST(a_grey_that_is_exposed_by_the_exif_data_is_middle_grey)
{
    const char *options = keep(g_strconcat(
        METERED[_i], " --scene flat --effects none --f-number 8 --shutter 1/500", NULL));
    const char *exif = tags_of(options, "$ExposureTime $FNumber $ISO");
    const double exposure_s = next_number(&exif);
    const double f_number = next_number(&exif);
    assert_within_percent(exposure_s, 0.002, 4);
    assert_near(f_number, 8, 1e-6);
    const double lux = 10 / next_number(&exif) / exposure_s;
    const char *grey = run_ok("ccdtg capture -o grey --output processed %s --luminance %f && "
                              "/usr/bin/convert grey/*.png -format '%%[fx:255*p{200,20}.g]' info:",
                              options, lux * 4 * f_number * f_number / G_PI);
    assert_near(next_number(&grey), 118, 1);
}
END_TEST

START_TEST(the_noise_profile_and_the_masked_area_agree_with_the_samples)
{
    const char *tags =
        tags_of("--sensor icx039 --scene flat --effects shot-noise+read-noise --gain 6",
                "$BlackLevel $WhiteLevel $NoiseProfile $MaskedAreas");
    const double black = next_number(&tags);
    const double range = next_number(&tags) - black;
    const double scale = next_number(&tags);
    const double offset = next_number(&tags);
    double edges[4];
    for (int i = 0; i < 4; i++)
        edges[i] = next_number(&tags);
    const char *areas[] = {keep(g_strdup_printf("%gx%g+%g+%g", edges[3] - edges[1],
                                                edges[2] - edges[0], edges[1], edges[0])),
                           "200x200+300+200"};
    ck_assert_double_ge((edges[3] - edges[1]) * (edges[2] - edges[0]), 40 * 582);
    for (int lit = 0; lit < 2; lit++) {
        const char *samples =
            run_ok("dcraw -E -4 -c dng/*.dng | /usr/bin/convert - -crop %s -precision 9 -format "
                   "'%%[fx:65535*mean] %%[fx:65535*standard_deviation]' info:",
                   areas[lit]);
        const double signal = (next_number(&samples) - black) / range;
        ck_assert(lit ? signal > 0.3 : fabs(signal) < 1e-4);
        assert_within_percent(pow(next_number(&samples) / range, 2), scale * signal + offset, 4);
    }
}
END_TEST

static const char *const ODD_FRAMES[][3] = {
    {"--area picture", "$MaskedAreas, $DefaultCropOrigin, $DefaultCropSize", "-, 0 0, 500 576\n"},
    {"--mode af2 --area effective", "$MaskedAreas, $DefaultCropOrigin, $DefaultCropSize",
     "-, 20 0, 2048 44\n"},
    {"--effects read-noise", "$NoiseProfile", "-\n"},
    {"--shutter 1s --first 5", "$ExposureTime", "-\n"},
};

START_TEST(a_tag_that_does_not_apply_is_left_out)
{
    ck_assert_str_eq(
        tags_of(keep(g_strconcat("--scene dark ", ODD_FRAMES[_i][0], NULL)), ODD_FRAMES[_i][1]),
        ODD_FRAMES[_i][2]);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, fixed_matrices_develop_the_default_crop_to_the_truth_in_any_light,
                   CAMERAS);
    tcase_add_test(tests, a_frame_in_spectral_light_develops_to_the_truth);
    ADD_TABLE_TEST(tests, a_grey_that_is_exposed_by_the_exif_data_is_middle_grey, METERED);
    tcase_add_test(tests, the_noise_profile_and_the_masked_area_agree_with_the_samples);
    ADD_TABLE_TEST(tests, a_tag_that_does_not_apply_is_left_out, ODD_FRAMES);
}
