#include "camera/settings/key_file.h"
#include "tests/support/shots.h"

static const char *const TYPED[] = {
    "[ccdtg]\nshutter=1/500\nread-noise=3\nscene-location=my #1.png\n",
    "\uFEFF; camera\r\n\r\n[CCDTG]\r\n  Shutter = 2ms ; fast\r\nREAD_NOISE\t=\t3 # "
    "e\r\nscene-location = /pictures/my #1.png \r\n",
    "[other]\rgain=9\r[ccdtg]\rshutter='1/500'\rread-noise=\"3\" # "
    "quoted\rscene-location=\"my\\040#1.png\"",
    "[ccdtg] # my [best] camera\nshutter='1/500' # it's fast\nread-noise=\"3\";\"low\"\n"
    "scene-location=\"my #1.png\" # not \"#2.png\"\n[other];unused\ngain=9\n",
};

START_TEST(a_key_file_is_read_as_people_type_it)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(CcdtgSettings) settings = key_file_read(TYPED[_i], "/pictures", &error);
    ck_assert_msg(settings, "%s", error ? error->message : "");
    ck_assert_str_eq(keep(key_file_write(settings)),
                     "[ccdtg]\nshutter=\"1/500\"\nexposure-time=\"2000000\"\nscene-location=\"/"
                     "pictures/my #1.png\"\nread-noise=\"3\"\n");
}
END_TEST

static const char *const COLOURS[] = {"=#FF0000", " = #ff0000 # red", "=#F00;red", "='#FF0000'",
                                      "=0xFF0000#red"};

START_TEST(a_colour_may_start_with_a_hash)
{
    g_autoptr(CcdtgSettings) settings =
        key_file_read(keep(g_strconcat("[ccdtg]\nflat-color", COLOURS[_i], NULL)), "/", NULL);
    ck_assert_ptr_nonnull(settings);
    ck_assert_double_eq(ccdtg_settings_get_number(settings, "flat-color"), 0xFF0000);
}
END_TEST

START_TEST(any_file_name_comes_back)
{
    const char *name = "/ a\\b\"c'\n\xE9\";#=\\";
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    ccdtg_settings_set(settings, "scene-location", name, NULL);
    g_autoptr(CcdtgSettings) read = key_file_read(keep(key_file_write(settings)), "/", NULL);
    ck_assert_str_eq(keep(ccdtg_settings_get(read, "scene-location")), name);
}
END_TEST

static const char *const BAD[][2] = {
    {"[camera]\ngain=3", "no line [ccdtg]"},     {"[ccdtg]\ngain 3", "gain 3"},
    {"[ccdtg]\niris=3", "no setting \"iris\""},  {"[ccdtg]\ngain=1,5", "with a point"},
    {"[ccdtg]\ngain=\"3\\\"", "takes a number"}, {"\xFF\xFE[", "UTF-16"},
    {"[ccdtg] my camera", "my camera"},          {"[ccdtg]\ngain= # later", "takes a number"},
};

START_TEST(a_bad_key_file_gets_the_cause)
{
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(key_file_read(BAD[_i][0], "/", &error));
    assert_contains(error->message, BAD[_i][1]);
}
END_TEST

static const char *const BAD_THIRD_LINES[] = {"; a\n\ngain=3", "[ccdtg]\r\n\r\ngain 3",
                                              "[ccdtg]\rgain=x\rgain=99",
                                              "[a]\n[ccdtg]\npreset=none"};

START_TEST(a_bad_key_file_gets_the_line)
{
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(key_file_read(BAD_THIRD_LINES[_i], "/", &error));
    ck_assert_msg(g_str_has_prefix(error->message, "line 3: "), "%s", error->message);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_key_file_is_read_as_people_type_it, TYPED);
    ADD_TABLE_TEST(tests, a_colour_may_start_with_a_hash, COLOURS);
    tcase_add_test(tests, any_file_name_comes_back);
    ADD_TABLE_TEST(tests, a_bad_key_file_gets_the_cause, BAD);
    ADD_TABLE_TEST(tests, a_bad_key_file_gets_the_line, BAD_THIRD_LINES);
}
