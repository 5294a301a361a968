/* scene-location, with files that ImageMagick and ExifTool make. */
#include "tests/support/shots.h"

/* Quadrants of red, green, blue and grey, in a frame that a 4:3 view crops away. */
#define SOURCE                                                                                     \
    "-size 80x60 \\( xc:'#C03020' xc:'#30A040' +append \\) \\( xc:'#2040B0' xc:'#808080' +append " \
    "\\) -append "                                                                                 \
    "-bordercolor white -border 30x0 +repage"

static const double QUADRANTS[4][3] = {
    {0xC0, 0x30, 0x20}, {0x30, 0xA0, 0x40}, {0x20, 0x40, 0xB0}, {0x80, 0x80, 0x80}};

#define ORIENTED(turn, number)                                                                     \
    turn " picture.jpg && exiftool -q -n -Orientation=" #number                                    \
         " picture.jpg && mv picture.jpg picture"

static const char *const WAYS[] = {
    "PNG24:picture",
    "PNG48:picture",
    "PNG8:picture",
    "PNG32:picture",
    "PNG64:picture",
    "-interlace PNG PNG24:picture",
    "-colorspace RGB -set gamma 1 -depth 16 -define png:exclude-chunks=sRGB,cHRM PNG48:picture",
    "-quality 98 JPEG:picture",
    "-quality 98 -interlace JPEG JPEG:picture",
    "-quality 98 -colorspace CMYK JPEG:picture",
    "-colorspace RGB -endian LSB PFM:picture",
    "-colorspace RGB -endian MSB PFM:picture",
    "PPM:picture",
    "-colorspace RGB HDR:picture",
    "-scale 2000% PNG24:picture",
    ORIENTED("-flop", 2),
    ORIENTED("-rotate 180", 3),
    ORIENTED("-flip", 4),
    ORIENTED("-transpose", 5),
    ORIENTED("-rotate 270", 6),
    ORIENTED("-transverse", 7),
    ORIENTED("-rotate 90", 8),
};

static Shot look_at(const char *name, const char *more)
{
    g_autoptr(CcdtgSettings) settings = settings_of("output=truth %s", more);
    ccdtg_settings_set(settings, "scene-location", scratch_path(name), NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, &error);
    ck_assert_msg(camera, "%s", error ? error->message : "");
    return shoot(camera, CCDTG_OUTPUT_TRUTH, CCDTG_AREA_PICTURE, CCDTG_PIXELS_BGRX);
}

START_TEST(every_way_of_saving_gives_the_same_scene)
{
    run_ok("/usr/bin/convert %s %s", SOURCE, WAYS[_i]);
    const Shot shot = look_at("picture", "");
    for (int32_t i = 0; i < 12; i++)
        assert_near(colour_at(&shot, i / 3 % 2 ? 470 : 30, i / 6 ? 540 : 30, i % 3),
                    QUADRANTS[i / 3][i % 3], 4);
}
END_TEST

static const char *const GREYS[] = {
    "-size 1x1 xc:'#808080' -type Grayscale PNG:grey",
    "-size 3000x2 xc:'#808080' -type Grayscale JPEG:grey",
    "-size 2x999 xc:'#808080' -colorspace RGB -colorspace LinearGray PFM:grey",
    /* White at 21.6 % opacity, over black. */
    "-size 9x7 xc:'#FFFFFF37' -define png:color-type=4 PNG:grey",
};

START_TEST(grey_pictures_of_any_shape_fill_the_view)
{
    run_ok("/usr/bin/convert %s && mv grey $'a 100%% \\xe9\"b\\n.txt'", GREYS[_i]);
    const Shot shot = look_at("a 100% \xe9\"b\n.txt", "");
    for (int32_t i = 0; i < 4; i++)
        assert_near(colour_at(&shot, i % 2 * 499, i / 2 * 575, i % 3), 0x80, 1);
}
END_TEST

static const char *const CIRCLES[] = {
    "PNG:circle",
    "-scale 50%x100% -density 100x200 PNG:circle",
    "-scale 100%x50% -density 200x100 -quality 98 JPEG:circle",
};

START_TEST(a_circle_stays_round)
{
    run_ok("/usr/bin/convert -size 300x900 xc:black -fill white -draw 'circle 150,450 150,500' "
           "%s",
           CIRCLES[_i]);
    const Shot shot = look_at("circle", "");
    double width = 0;
    double height = 0;
    for (int32_t i = 0; i < 500; i++) {
        width += colour_at(&shot, i, 288, 1) > 188 ? 73.0 / 47 : 0;
        height += colour_at(&shot, 250, i + 38, 1) > 188;
    }
    assert_within_percent(width, 500 * 73.0 / 47 / 3, 2);
    assert_within_percent(height, width, 1.5);
}
END_TEST

START_TEST(highlight_boost_lifts_only_clipped_whites)
{
    run_ok("/usr/bin/convert -size 40x60 xc:white xc:'#C0C0C0' +append PNG24:lamp");
    const Shot plain = look_at("lamp", "luminance=7.06");
    const Shot boosted = look_at("lamp", "luminance=7.06 highlight-boost=100");
    ck_assert_double_eq(colour_at(&boosted, 100, 100, 1), 255);
    ck_assert_double_lt(colour_at(&plain, 100, 100, 1), 30);
    ck_assert_double_eq(colour_at(&boosted, 400, 100, 1), colour_at(&plain, 400, 100, 1));
}
END_TEST

static const char *const BAD_FILES[][2] = {
    {"true", "No such file"},
    {"mkdir bad", "directory"},
    {": > bad", "empty"},
    {"echo 'Plain text' > bad", "not a PNG, JPEG, TIFF"},
    {"/usr/bin/convert rose: GIF:bad", "not a PNG, JPEG, TIFF"},
    {"/usr/bin/convert rose: PNG:whole && head -c 3000 whole > bad", "cut off"},
    {"/usr/bin/convert rose: JPEG:whole && head -c 1500 whole > bad", "cut off"},
    {"/usr/bin/convert rose: PFM:whole && head -c 3000 whole > bad", "cut off"},
    {"/usr/bin/convert rose: PNG:bad && printf xxxx | dd of=bad bs=1 seek=2000 conv=notrunc",
     "damaged"},
    {"printf 'PF\\n10 ten\\n-1\\n' > bad", "header"},
    {"printf 'PF\\n90000 90000\\n-1\\n' > bad", "250 megapixels"},
};

START_TEST(a_bad_file_is_named_with_the_cause)
{
    run_ok("rm -rf bad && %s", BAD_FILES[_i][0]);
    g_autoptr(CcdtgSettings) settings = settings_of("scene-location=%s", scratch_path("bad"));
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(ccdtg_camera_new(settings, &error));
    assert_contains(error->message, scratch_path("bad"));
    assert_contains(error->message, BAD_FILES[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, every_way_of_saving_gives_the_same_scene, WAYS);
    ADD_TABLE_TEST(tests, grey_pictures_of_any_shape_fill_the_view, GREYS);
    ADD_TABLE_TEST(tests, a_circle_stays_round, CIRCLES);
    tcase_add_test(tests, highlight_boost_lifts_only_clipped_whites);
    ADD_TABLE_TEST(tests, a_bad_file_is_named_with_the_cause, BAD_FILES);
}
