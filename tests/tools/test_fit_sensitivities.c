#include "tests/support/suite.h"

static char **numbers_in(const char *path)
{
    return g_strsplit(run_ok("grep -E '^ +[0-9]' \"%s\" | grep -oE '[0-9][0-9.e-]*'", path), "\n",
                      -1);
}

/* The last digits may depend on the version of SciPy. */
START_TEST(the_script_gives_the_curves_that_are_built_in)
{
    run_ok("\"$SOURCE_ROOT/tools/fit-sensitivities\" . && test -s sensitivities.svg");
    g_auto(GStrv) fitted = numbers_in("sensitivities.c");
    g_auto(GStrv) built_in = numbers_in("$SOURCE_ROOT/sensor/sensitivities.c");
    /* Eight curves of 81 samples, and the empty text after the last. */
    ck_assert_uint_eq(g_strv_length(fitted), 8 * 81 + 1);
    ck_assert_uint_eq(g_strv_length(built_in), 8 * 81 + 1);
    for (size_t i = 0; fitted[i]; i++)
        assert_near(g_ascii_strtod(fitted[i], NULL), g_ascii_strtod(built_in[i], NULL), 1e-3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_script_gives_the_curves_that_are_built_in);
}
