/* The formats and tags that need no module. Expected colours are worked out from the standards'
 * curves and published matrices. */
#include "tests/image/picture_checks.h"

#define ORANGE "flat 'rgb(200,70,50)' "
#define P3_POINTS "cHRM=.3127,.329,.68,.32,.265,.69,.15,.06"
#define SRGB_POINTS "cHRM=.3127,.329,.64,.33,.3,.6,.15,.06"
#define FROM_P3                                                                                    \
    {                                                                                              \
        217.0, 56.0, 37.5                                                                          \
    }
#define FROM_ADOBE                                                                                 \
    {                                                                                              \
        230.6, 68.3, 45.2                                                                          \
    }
/* One pixel. QUARTER is just under 0.25 in each channel. */
#define RADIANCE(lines, pixel) "printf '#?RADIANCE\\n" lines "\\n-Y 1 +X 1\\n" pixel "' > picture"
#define QUARTER "\\xff\\xff\\xff\\x7e"

static const ColourCase COLOURS[] = {
    {ORANGE "cICP=12,13,0,1", FROM_P3},
    {ORANGE P3_POINTS, FROM_P3},
    {ORANGE "gAMA=.4547 cHRM=.3127,.329,.64,.33,.21,.71,.15,.06", FROM_ADOBE},
    {ORANGE "gAMA=1", {229.1, 142.9, 122.4}},
    /* The order of precedence. */
    {ORANGE "gAMA=1 sRGB=0 iCCP=$colord/AdobeRGB1998.icc cICP=12,13,0,1", FROM_P3},
    {ORANGE "gAMA=1 " P3_POINTS " sRGB=0", {200, 70, 50}},
    {ORANGE "gAMA=1 " P3_POINTS " iCCP=$colord/sRGB.icc", {200, 70, 50}},
    {ORANGE "cICP=2,2,0,1 " P3_POINTS, FROM_P3},
    /* Outside the gamut: no channel below zero, and red above white. */
    {"flat red cICP=12,13,0,1", {278.8, 0, 0}},
    /* BT.709's curve, a narrow range, and the whites of PQ and HLG. */
    {"flat 'gray(128)' cICP=1,1,0,1", {139.8, 139.8, 139.8}},
    {"flat 'rgb(235,16,89)' cICP=1,13,0,0", {255, 0, 85}},
    {"flat 'gray(148)' cICP=9,16,0,1", {254.7, 254.7, 254.7}},
    {"flat 'gray(191)' cICP=9,18,0,1", {254.4, 254.4, 254.4}},
    /* A camera's mark for Adobe RGB. JPEG stores this colour as 201, 70, 50. */
    {"convert -size 8x8 'xc:rgb(200,70,50)' -quality 100 JPEG:picture; "
     "exiftool -q -n -overwrite_original -InteropIndex=R03 -ColorSpace=65535 picture",
     {231.8, 68.3, 45.2}},

    {"printf 'P3 # by hand\\r\\n1 1#size\\r\\n1000\\r\\n1000 200 0' > picture", {255, 51, 0}},
    {"printf 'P2\\n1 1\\n3\\n1\\n' > picture", {85, 85, 85}},
    {"printf 'P6\\r\\n1 1\\r\\n255\\r\\n#\\n ' > picture", {'#', '\n', ' '}},
    {"printf 'P6\\r1 1\\r255\\r\\n\\n\\n' > picture", {'\n', '\n', '\n'}},
    {"printf 'P5 1 1 1023 \\1\\x55' > picture", {85, 85, 85}},

    {RADIANCE("", QUARTER), {136.8, 136.8, 136.8}},
    {RADIANCE("EXPOSURE=0.125\\n\\tEXPOSURE=9\\nEXPOSURE= 2\\n", QUARTER), {254.8, 254.8, 254.8}},
    {RADIANCE("COLORCORR=.25 1 1\\nPRIMARIES=0 0 0 0 0 0 0 0\\n", QUARTER), {254.8, 136.8, 136.8}},
    {RADIANCE("FORMAT=32-bit_rle_xyze\\n", "\\xb2\\xb2\\xb2\\x88"), {254.7, 254.7, 254.7}},
    {RADIANCE("PRIMARIES=.68 .32 .265 .69 .15 .06 .3127 .329\\n", "\\x93\\x0f\\x08\\x80"),
     {216.8, 55.5, 39.1}},
};

START_TEST(a_colour_means_what_the_file_says)
{
    assert_colour(&COLOURS[_i]);
}
END_TEST

static const char *const PFM_SCALES[] = {"-1", "-2.0", "-0.5", "-6e0"};

START_TEST(pfms_scale_is_read_as_netpbm_reads_it)
{
    g_autoptr(Photo) photo = photo_made_by(keep(g_strdup_printf(
        "printf 'Pf\\n1 1\\n%s\\n\\xcd\\xcc\\xcc\\x3e' > picture", PFM_SCALES[_i])));
    const char *judged = run_ok("pfmtopam picture | pamtopnm -plain | tail -n 1");
    float light[RGB_PLANES] = {0};
    photo_add_row(photo, 0, 0, 1, 255, (float *[]){light, light + 1, light + 2});
    assert_near(light[1], g_ascii_strtod(judged, NULL), 0.01);
}
END_TEST

#define TURNED_RADIANCE(turn, size)                                                                \
    "quadrants " turn " -colorspace RGB HDR:- | perl -0777 -pe 's/-Y \\d+ \\+X \\d+/" size         \
    "/' > picture"

static const char *const WAYS[] = {
    "quadrants -compress none PPM:picture",
    "quadrants -depth 16 PPM:picture",
    "quadrants PPM:- | pamdepth 1000 > picture",
    "quadrants HDR:picture",
    TURNED_RADIANCE("", "-Y 50 +X 70"),
    TURNED_RADIANCE("-flop", "-Y 50 -X 70"),
    TURNED_RADIANCE("-rotate 180", "+Y 50 -X 70"),
    TURNED_RADIANCE("-flip", "+Y 50 +X 70"),
    TURNED_RADIANCE("-transpose", "+X 70 -Y 50"),
    TURNED_RADIANCE("-rotate 270", "-X 70 -Y 50"),
    TURNED_RADIANCE("-transverse", "-X 70 +Y 50"),
    TURNED_RADIANCE("-rotate 90", "+X 70 +Y 50"),
};

/* Radiance's mantissas are coarse in a pixel's darker channels. */
START_TEST(every_way_of_saving_gives_the_same_picture)
{
    assert_quadrants(WAYS[_i], strstr(WAYS[_i], "HDR") ? 2 : 0.2);
}
END_TEST

#define GRADIENT(options)                                                                          \
    "convert -size 16x16 gradient:red-cyan -depth 8 -strip " options ":picture"
#define PLAIN_PNG GRADIENT("PNG24")
#define TAGGED_PNG(chunks)                                                                         \
    {                                                                                              \
        PLAIN_PNG "; tags png picture " chunks, PLAIN_PNG                                          \
    }
#define TAGGED(options, profile)                                                                   \
    {                                                                                              \
        GRADIENT(options)                                                                          \
        "; exiftool -q -overwrite_original \"-icc_profile<=" profile "\" picture",                 \
            GRADIENT(options)                                                                      \
    }

static const char *const EQUALS[][2] = {
    TAGGED_PNG("sRGB=0"),
    TAGGED_PNG("gAMA=.45455"),
    TAGGED_PNG("gAMA=.45 " SRGB_POINTS),
    TAGGED_PNG("cHRM=.3457,.3585,.6485,.3309,.3212,.5978,.1559,.066"), /* adapted to D50 */
    TAGGED_PNG("gAMA=0 cHRM=0,0,0,0,0,0,0,0"),
    TAGGED_PNG("cICP=1,13,0,1"),
    TAGGED_PNG("iCCP=$colord/sRGB.icc"),
    TAGGED_PNG("iCCP=$gs/srgb.icc"),
    TAGGED("JPEG", "$colord/sRGB.icc"),
    TAGGED("-colorspace Gray JPEG", "$gs/srgb.icc"),
    /* A profile for another colour model. */
    TAGGED("JPEG", "$gs/default_cmyk.icc"),
    /* Radiance's older runs. */
    {"printf '#?RGBE\\n\\n-Y 1 +X 4\\n\\x90\\x80\\x70\\x80\\1\\1\\1\\3' > picture",
     "printf '#?RGBE\\n\\n-Y 1 +X 4\\n' > picture; printf '\\x90\\x80\\x70\\x80%.0s' 1 2 3 4 >> "
     "picture"},
};

START_TEST(tags_that_say_nothing_new_change_no_bit)
{
    assert_same_light(EQUALS[_i][0], EQUALS[_i][1]);
}
END_TEST

static const AspectCase ASPECTS[] = {
    {"flat red pHYs=0,0,0,1,0,0,0,2,0", 2},
    {"flat red pHYs=0,0,11,18,0,0,11,19,1", 1},
    {"flat red pHYs=0,0,0,0,0,0,0,2,0", 1},
    {"quadrants -density 300x150 JPEG:picture", 0.5},
    {"quadrants -density 300x150 JPEG:picture; exiftool -q -n -overwrite_original -Orientation=6 "
     "picture",
     2},
    {RADIANCE("PIXASPECT=2\\nPIXASPECT=2\\n", QUARTER), 0.25},
    {"printf '#?RADIANCE\\nPIXASPECT=2\\n\\n+X 1 -Y 1\\n" QUARTER "' > picture", 0.5},
};

START_TEST(pixels_have_the_files_shape)
{
    assert_aspect(&ASPECTS[_i]);
}
END_TEST

static const char *const BAD_FILES[][2] = {
    {ORANGE "cICP=99,13,0,1", "cICP chunk names primaries 99"},
    {"echo nonsense > profile; " ORANGE "iCCP=profile", "ICC profile is damaged"},
    {"head -c 400 $colord/AdobeRGB1998.icc > profile; " ORANGE "iCCP=profile",
     "ICC profile is damaged"},
    {"head -c 17000000 /dev/zero > profile; " ORANGE "iCCP=profile", "16 MB"},
    {"quadrants PPM:whole; head -c 3000 whole > picture", "PPM file is cut off"},
    {"printf 'P2 2 2 9 1 2 3 ' > picture", "PGM file is cut off"},
    {"printf 'P2 2 1 9 10 2 ' > picture", "maxval of 9"},
    {"printf 'P5 1 1 9 x' > picture", "maxval of 9"},
    {"printf 'P5 1 1 65536 xxx' > picture", "maxval from 1 to 65535"},
    {"printf 'P6 20000 20000 255 ' > picture", "250 megapixels"},
    {"printf 'P6 9000000000 1 255 ' > picture", "on a side"},
    {"quadrants HDR:whole; head -c 500 whole > picture", "Radiance file is cut off"},
    {RADIANCE("EXPOSURE=0\\n", QUARTER), "EXPOSURE=0"},
    {RADIANCE("FORMAT=ascii\\n", QUARTER), "FORMAT=ascii"},
    {"printf '#?RADIANCE\\n\\n-Y 1 +X 8\\n\\2\\2\\0\\10\\xff\\1\\1' > picture", "damaged"},
    {"printf '#?RADIANCE\\n\\n-Y 1 +Y 8\\n' > picture", "lacks a size"},
    {"printf '#?RADIANCE\\n\\n-Y 20000 +X 20000\\n' > picture", "250 megapixels"},
    {"echo '#!/bin/sh' > picture", "not a PNG"},
};

START_TEST(a_bad_file_is_refused_with_the_cause)
{
    assert_refused(BAD_FILES[_i][0], BAD_FILES[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_colour_means_what_the_file_says, COLOURS);
    ADD_TABLE_TEST(tests, pfms_scale_is_read_as_netpbm_reads_it, PFM_SCALES);
    ADD_TABLE_TEST(tests, every_way_of_saving_gives_the_same_picture, WAYS);
    ADD_TABLE_TEST(tests, tags_that_say_nothing_new_change_no_bit, EQUALS);
    ADD_TABLE_TEST(tests, pixels_have_the_files_shape, ASPECTS);
    ADD_TABLE_TEST(tests, a_bad_file_is_refused_with_the_cause, BAD_FILES);
}
