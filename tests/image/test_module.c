/* ICC profiles, TIFF, WebP and OpenEXR. */
#include "tests/image/picture_checks.h"

#define P3(options)                                                                                \
    "tags p3 > p3.icc; convert -size 8x8 'xc:rgb(200,70,50)' -depth 8 -profile p3.icc " options    \
    ":picture"
#define FROM_P3                                                                                    \
    {                                                                                              \
        217.0, 56.0, 37.5                                                                          \
    }
/* Without the false label, ImageMagick would encode the samples again as it writes them. */
#define LINEAR "-colorspace RGB -set colorspace sRGB "
#define FLOATS "-define quantum:format=floating-point -compress zip "
/* Ends a command of ImageMagick's, and writes an RGBA OpenEXR named "exr". FFmpeg takes G, B, R, A.
 */
#define TO_EXR(options)                                                                            \
    LINEAR FLOATS                                                                                  \
        "-depth 32 -endian LSB -alpha on -channel RGBA -separate -swap 0,1 -swap 1,2 "             \
        "GRAY:planes; "                                                                            \
        "ffmpeg -v error -y -f rawvideo -s 70x50 -pix_fmt gbrapf32le -i planes -c:v exr " options  \
        " -f image2 exr; "
#define QUADRANTS_EXR(options) "quadrants " TO_EXR(options)
#define ORANGE_EXR "convert -size 70x50 'xc:rgb(200,70,50)' " TO_EXR("")
/* Sets the four numbers of a window. */
#define WINDOW(name, numbers)                                                                      \
    "perl -0777 -pi -e 's/(" name "\\0box2i\\0....).{16}/$1 . pack(\"l<4\", " numbers ")/se' "     \
    "exr; "

static const ColourCase COLOURS[] = {
    {P3("PNG24"), FROM_P3},
    {P3("PNG48"), FROM_P3},
    {P3("-quality 100 JPEG"), {218.1, 55.8, 37.3}}, /* JPEG stores 201, 70, 50 */
    {P3("TIFF"), FROM_P3},
    {P3(FLOATS "-depth 32 TIFF"), FROM_P3},
    {P3("-define webp:lossless=true WEBP"), FROM_P3},
    {"tags p3 > p3.icc; flat 'rgb(200,70,50)' sRGB=0 gAMA=1 iCCP=p3.icc", FROM_P3},
    {"tags p3 > p3.icc; flat red iCCP=p3.icc", {278.8, 0, 0}},
    {"convert -size 8x8 'xc:rgb(200,70,50)' -red-primary .68,.32 -green-primary .265,.69 "
     "TIFF:picture",
     FROM_P3},
    {ORANGE_EXR "exrstdattr -chromaticities .68 .32 .265 .69 .15 .06 .3127 .329 exr picture",
     FROM_P3},
    /* The library's own conversion to ACES, which has another white, must be undone. */
    {ORANGE_EXR "exr2aces exr picture", {200, 70, 50}},
    /* The display window starts outside the data, and then in its last quadrant. */
    {ORANGE_EXR WINDOW("displayWindow", "-1, 0, 7, 7") "mv exr picture", {0, 0, 0}},
    {QUADRANTS_EXR("") WINDOW("displayWindow", "35, 25, 99, 99") "mv exr picture", {128, 128, 128}},
    /* White at 21.6 % opacity, over black. */
    {"convert -size 8x8 xc:'#FFFFFF37' -depth 8 -define tiff:alpha=unassociated TIFF:picture",
     {128, 128, 128}},
    {"convert -size 8x8 xc:'#FFFFFF37' -depth 16 -define tiff:alpha=associated TIFF:picture",
     {128, 128, 128}},
    {"convert -size 8x8 xc:'#FFFFFF37' " FLOATS "-depth 32 TIFF:picture", {128, 128, 128}},
    {"convert -size 8x8 xc:'#FFFFFF37' -define webp:lossless=true WEBP:picture", {128, 128, 128}},
    {"printf 'P2 1 1 15 5 ' | pamtotiff -miniswhite > picture", {85, 85, 85}},
    {"convert -size 8x8 xc:'gray(85)' -depth 12 TIFF:picture", {85, 85, 85}},
};

START_TEST(a_colour_means_what_the_file_says)
{
    assert_colour(&COLOURS[_i]);
}
END_TEST

static const char *const PROFILED[] = {
    "-profile $colord/AdobeRGB1998.icc JPEG",
    "-profile $colord/ProPhotoRGB.icc -depth 16 TIFF",
    "-profile $colord/SwappedRedAndGreen.icc PNG24",
    "-colorspace Gray -profile $gs/sgray.icc PNG",
    "-colorspace Gray -profile $gs/sgray.icc JPEG",
    "-colorspace CMYK -profile $gs/default_cmyk.icc JPEG",
    "-colorspace CMYK -profile $gs/default_cmyk.icc -depth 16 TIFF",
};

START_TEST(profiles_agree_with_imagemagick)
{
    g_autoptr(Photo) photo =
        photo_made_by(keep(g_strdup_printf("convert rose: -scale 25%% %s:picture", PROFILED[_i])));
    g_autoptr(Photo) judged =
        photo_made_by(keep(g_strdup_printf("convert rose: -scale 25%% %s:tagged; convert tagged "
                                           "-intent Relative -black-point-compensation "
                                           "-profile $colord/sRGB.icc -depth 16 PPM:picture",
                                           PROFILED[_i])));
    double total = 0;
    const int32_t count = photo->width * photo->height * RGB_PLANES;
    for (int32_t i = 0; i < count; i++) {
        const int32_t x = i / RGB_PLANES % photo->width;
        const int32_t y = i / RGB_PLANES / photo->width;
        total += fabs(fmin(code_at(photo, x, y, i % RGB_PLANES), 255) -
                      code_at(judged, x, y, i % RGB_PLANES));
    }
    assert_near(total / count, 0, 0.5);
}
END_TEST

#define TIFFCP(options) "quadrants -depth 16 TIFF:tiff; tiffcp " options " tiff picture"

static const struct {
    const char *command;
    double tolerance;
} WAYS[] = {
    {"quadrants -compress LZW -define tiff:rows-per-strip=7 TIFF:picture", 0.01},
    {"quadrants -type Palette TIFF:picture", 0.01},
    {"quadrants -alpha on -interlace Plane TIFF:picture", 0.01},
    {"quadrants -interlace Plane -define tiff:tile-geometry=32x16 TIFF:picture", 0.01},
    {"quadrants -depth 32 TIFF64:picture", 0.01},
    {"quadrants -colorspace CMYK -depth 16 TIFF:picture", 0.01},
    {"quadrants -rotate 270 -orient RightTop TIFF:picture", 0.01},
    {"quadrants \\( +clone -negate \\) TIFF:picture", 0.01},
    {TIFFCP("-B -t -w 16 -l 32 -c zip:2"), 0.01},
    {"quadrants -flip -orient BottomLeft TIFF:tiff; tiffcp -c jpeg:98 -r 16 tiff picture", 2},
    {"quadrants " LINEAR FLOATS "-depth 16 TIFF:picture", 0.2},
    {"quadrants " LINEAR FLOATS "-depth 32 -endian MSB TIFF:picture", 0.1},
    {"quadrants " LINEAR FLOATS "-depth 64 TIFF:picture", 0.1},
    {"quadrants PNG:png; cwebp -quiet -lossless png -o picture", 0.01},
    {"quadrants PNG:png; cwebp -quiet -q 98 png -o picture", 3},
    {"quadrants PNG:png; quadrants -negate PNG:next; img2webp png next -o picture", 0.01},
    {"quadrants -rotate 270 -define webp:lossless=true WEBP:picture; exiftool -q -n "
     "-overwrite_original -Orientation=6 picture",
     0.01},
    {QUADRANTS_EXR("-compression zip16") "mv exr picture", 0.1},
    {QUADRANTS_EXR("-format half") "exrmaketiled -m -t 32 16 -z piz exr picture", 0.2},
    {QUADRANTS_EXR("") "exrmaketiled -z b44 exr picture", 0.2},
    {QUADRANTS_EXR("-format half") "exrmaketiled -z dwaa exr picture", 1},
};

START_TEST(every_way_of_saving_gives_the_same_picture)
{
    assert_quadrants(WAYS[_i].command, WAYS[_i].tolerance);
}
END_TEST

static const AspectCase ASPECTS[] = {
    {"quadrants -density 204x98 TIFF:picture", 98.0 / 204},
    {ORANGE_EXR "exrstdattr -pixelAspectRatio 1.5 exr picture", 1.5},
};

START_TEST(pixels_have_the_files_shape)
{
    assert_aspect(&ASPECTS[_i]);
}
END_TEST

/* Inks become floats, but their whites are clipped all the same. */
START_TEST(highlight_boost_lifts_paper_white)
{
    g_autoptr(Photo) photo = photo_made_by(
        "convert -size 8x8 xc:white -colorspace CMYK -profile $gs/default_cmyk.icc TIFF:picture");
    photo->highlight_boost = 100;
    ck_assert_double_gt(code_at(photo, 0, 0, 1), 1500);
}
END_TEST

#define HALF_OF(file) "head -c $(($(stat -c %s " file ") / 2)) " file " > picture"
#define SCRIBBLE(place)                                                                            \
    "printf %040d 0 | dd of=picture bs=1 seek=" #place " conv=notrunc status=none"

static const char *const BAD_FILES[][2] = {
    {"tags p3 | perl -0777 -pe s/gTRC/none/ > p3.icc; flat red iCCP=p3.icc",
     "ICC profile is damaged"},
    {"convert rose: TIFF:whole; " HALF_OF("whole"), "cut off"},
    {"convert rose: -compress zip TIFF:picture; " SCRIBBLE(900), "cannot be decoded"},
    {"convert rose: -colorspace Lab TIFF:picture", "photometric interpretation 8"},
    {"convert rose: -define quantum:format=signed -depth 16 TIFF:picture", "16-bit signed"},
    {"convert rose: TIFF:picture; tiffset -s 256 9000000 picture", "on a side"},
    {"convert rose: WEBP:whole; " HALF_OF("whole"), "WebP file is cut off"},
    {"convert rose: WEBP:picture; " SCRIBBLE(20), "WebP file is damaged"},
    {"printf 'RIFF\\x16\\0\\0\\0WEBPVP8L\\x0a\\0\\0\\0\\x2f\\xff\\xff\\xff\\x0f\\0\\0\\0\\0\\0' > "
     "picture",
     "250 megapixels"},
    {QUADRANTS_EXR("") HALF_OF("exr"), "cut off"},
    {ORANGE_EXR "head -c 100 exr > picture", "cut off"},
    {ORANGE_EXR WINDOW("displayWindow", "0, 0, 19999, 19999") "mv exr picture", "250 megapixels"},
    {ORANGE_EXR WINDOW("dataWindow", "0, 0, 1999999, 7") "mv exr picture", "on a side"},
};

START_TEST(a_bad_file_is_refused_with_the_cause)
{
    assert_refused(BAD_FILES[_i][0], BAD_FILES[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_colour_means_what_the_file_says, COLOURS);
    ADD_TABLE_TEST(tests, profiles_agree_with_imagemagick, PROFILED);
    ADD_TABLE_TEST(tests, every_way_of_saving_gives_the_same_picture, WAYS);
    ADD_TABLE_TEST(tests, pixels_have_the_files_shape, ASPECTS);
    tcase_add_test(tests, highlight_boost_lifts_paper_white);
    ADD_TABLE_TEST(tests, a_bad_file_is_refused_with_the_cause, BAD_FILES);
}
