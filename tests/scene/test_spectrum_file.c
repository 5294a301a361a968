#include "scene/spectral/spectrum_file.h"
#include "tests/support/suite.h"

static Spectrum parse(const char *text)
{
    g_autoptr(GError) error = NULL;
    Spectrum spectrum;
    ck_assert_msg(spectrum_file_parse(text, &spectrum, &error), "%s", error ? error->message : "");
    return spectrum;
}

static double at(const Spectrum *spectrum, int32_t nm)
{
    return spectrum->v[(nm - SPECTRUM_FIRST_NM) / SPECTRUM_STEP_NM];
}

/* Each is 0.5 at 400 nm, 2 at 500 nm and 1 at 700 nm, on some scale. */
static const char *const SAVED[] = {
    "400,0.5\n500,2\n700,1",
    "\uFEFFwavelength;power\r\n400;0,5\r\n500;2\r\n700;1,0\r\n;\r\n",
    "My lamp, 2 m\rRange,400,700\r\r400\t0,5\r\r500\t2\r700\t1\r>>>End<<<\r",
    "  7.0e+02   1E-300\n  5.0e+02   2E-300\n  4.0e+02   5E-301\n",
    "400,0 0,5\n500,0 2,0\n700 1\n",
    "\"nm\",\"W\"\n\"400\",\"0,5\"\n\"500\",\"2\"\n\"700\",\"1\"\n,\nTotal,3.5\n",
    "2024 lamp test\n400nm, 0.5, first\n# a gap\n500 nm, 2,\n700nm, +1\n3 rows\n",
    ",Power (W/m2/nm),Wavelength\n,0.5,400\n,2,500\n,1,700\n",
    "400,500.0\n500,\"2,000.0\"\n700,\"1,000.0\"\n",
    "400;500\n500;2.000,0\n700;1\u00A0000\n",
    "Pixel;Wavelength [nm];Intensity\n0;400;4e307\n1;500;16e307\n2;700;8e307\n",
};

START_TEST(a_table_is_read_as_it_was_saved_and_interpolated)
{
    const Spectrum light = parse(SAVED[_i]);
    static const double EXPECTED[][2] = {{395, 0},   {400, 0.5}, {450, 1.25}, {500, 2},
                                         {600, 1.5}, {700, 1},   {705, 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(EXPECTED); i++)
        assert_near(at(&light, (int32_t)EXPECTED[i][0]), EXPECTED[i][1] / 2, 1e-12);
}
END_TEST

START_TEST(our_own_steps_are_kept_and_noise_below_zero_is_zero)
{
    const Spectrum light = parse("540,1\n545,40\n550,-0.5\n555,4\n");
    assert_near(at(&light, 540), 1 / 40.0, 1e-12);
    assert_near(at(&light, 545), 1, 1e-12);
    assert_near(at(&light, 550), 0, 0);
    assert_near(at(&light, 555), 4 / 40.0, 1e-12);
}
END_TEST

/* Mercury's green line, 0.3 nm wide and with an area of 30, is moved across a band's edge. */
START_TEST(a_narrow_line_keeps_its_power_in_uneven_steps)
{
    const double centre = 546.07 + 0.5 * _i;
    g_autoptr(GString) text = g_string_new(NULL);
    for (int32_t i = 0; i < 3000; i++) {
        const double nm = 350 + 0.12 * i + 1e-5 * i * i;
        const double line = exp(-pow((nm - centre) / 0.3, 2) / 2) / (0.3 * sqrt(2 * G_PI));
        g_string_append_printf(text, "%.4f,%g\n", nm, 1 + 30 * line);
    }
    const Spectrum light = parse(text->str);
    double area = 0;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
        area += (light.v[i] / at(&light, 400) - 1) * SPECTRUM_STEP_NM;
    assert_within_percent(area, 30, 0.1);
}
END_TEST

static const char *const REFUSED[][2] = {
    {"nm,W\r\n400,1\r\n\r\n500,1.O\r\n600,1", "line 4: the power \"1.O\" is not a number"},
    {"400,1\n500,nan\n600,1", "line 2: the power \"nan\""},
    {"400,1\n500\n600,1", "line 2: the power is missing"},
    {"nm,W\n4O0,1\n500,1\n600,1", "line 2: the wavelength \"4O0\""},
    {"400,1\n500,1\n600,#N/A", "line 3: the power \"#N/A\""},
    {"400,1\n500,1\n500,2", "line 3: the wavelength 500 is repeated from line 2"},
    {"400,1\n600,1\n500,2", "line 3: the wavelength 500 after 600"},
    {"nm,W\n800,1\n900,1", "lines 2 to 3: there is no power in the visible"},
    {"400,0\n700,0", "no power in the visible"},
    {"0.4,1\n0.7,1", "line 1: the wavelength 0.4 is not in nm"},
    {"7000,1\n4000,1", "line 2: the wavelength 4000 is not in nm"},
    {"nm,A,D65\n400,1,2\n700,3,4", "line 2: it has 3 numbers, so the columns are ambiguous"},
    {"400,1\n500,1,5\n700,3", "line 2: it has 3 numbers"},
    {"400\t987\n700\t1,234", "line 2: the power's mark may be decimal or may group"},
    {"400,-3\n700,-20", "line 2: the power -20 is too far below zero"},
    {"550,1", "line 1: a spectrum needs at least two rows"},
    {"\xFF\xFE"
     "4",
     "line 1: the file is in UTF-16"},
    {"", "no line has a wavelength and a power"},
};

START_TEST(a_bad_table_gets_its_line_and_cause)
{
    g_autoptr(GError) error = NULL;
    ck_assert(!spectrum_file_parse(REFUSED[_i][0], &(Spectrum){0}, &error));
    assert_contains(error->message, REFUSED[_i][1]);
}
END_TEST

static const char *const BAD_FILES[][2] = {
    {"true", "No such file"},
    {"mkdir", "a folder"},
    {"mkfifo", "a pipe"},
    {"truncate -s 4000001", "4000000 bytes long at most"},
    {"echo 400,1 | iconv -t UTF-16 >", "UTF-16"},
    {"echo 400,1 | iconv -t UTF-16LE >", "not plain text"},
};

START_TEST(a_bad_file_gets_its_name_and_cause)
{
    const char *name = keep(g_strdup_printf("lamp%d.csv", _i));
    run_ok("%s %s", BAD_FILES[_i][0], name);
    g_autoptr(GError) error = NULL;
    ck_assert(!spectrum_file_read(scratch_path(name), &(Spectrum){0}, &error));
    assert_contains(error->message, name);
    assert_contains(error->message, BAD_FILES[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_table_is_read_as_it_was_saved_and_interpolated, SAVED);
    tcase_add_test(tests, our_own_steps_are_kept_and_noise_below_zero_is_zero);
    tcase_add_loop_test(tests, a_narrow_line_keeps_its_power_in_uneven_steps, 0, 5);
    ADD_TABLE_TEST(tests, a_bad_table_gets_its_line_and_cause, REFUSED);
    ADD_TABLE_TEST(tests, a_bad_file_gets_its_name_and_cause, BAD_FILES);
}
