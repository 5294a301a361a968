#include "image/mosaic.h"
#include "tests/support/suite.h"

static const struct {
    const char *cfa;
    int32_t x, y, row_step;
    const char *cropped, *bayer_order;
} CROPS[] = {
    {"Y", 3, 5, 2, "Y", NULL},
    {"R G/G B", 0, 0, 1, "R G/G B", "rggb"},
    {"R G/G B", -1, 2, 1, "G R/B G", "grbg"},
    {"R G/G B", 0, 1, 2, "G B", NULL},
    {"G+Cy Mg+Ye/Mg+Cy G+Ye/Mg+Cy G+Ye/G+Cy Mg+Ye", 1, 1, 2, "G+Ye Mg+Cy/Mg+Ye G+Cy", NULL},
    {"R R G G/R R G G/G G B B/G G B B", 1, 1, 1, "R G G R/G B B G/G B B G/R G G R", NULL},
};

START_TEST(a_cropped_mosaic_starts_at_the_crops_corner)
{
    Mosaic mosaic;
    ck_assert(mosaic_parse(&mosaic, CROPS[_i].cfa, NULL));
    mosaic = mosaic_crop(&mosaic, CROPS[_i].x, CROPS[_i].y, CROPS[_i].row_step);
    char cfa[CCDTG_CFA_BYTES];
    mosaic_print(&mosaic, cfa, NULL);
    ck_assert_str_eq(cfa, CROPS[_i].cropped);
    ck_assert_pstr_eq(mosaic_bayer_order(&mosaic), CROPS[_i].bayer_order);
}
END_TEST

static const char *const REFUSED[][2] = {
    {"", "Y"},          {"R G/", "R G B"},        {"R G/G B", ""},    {"R G/G W", "R G B"},
    {"R G B", "R G B"}, {"R G/G B/R G", "R G B"}, {"A", "A B C D E"}, {"A B/C D/E A/A B", NULL},
};

START_TEST(text_that_is_no_mosaic_is_refused)
{
    Mosaic mosaic;
    ck_assert(!mosaic_parse(&mosaic, REFUSED[_i][0], REFUSED[_i][1]));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_cropped_mosaic_starts_at_the_crops_corner, CROPS);
    ADD_TABLE_TEST(tests, text_that_is_no_mosaic_is_refused, REFUSED);
}
