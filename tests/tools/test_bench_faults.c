/* The bench must pass a decent ISP, and name the right figure when one stage of it is broken. */
#include "tests/support/suite.h"

#define BROKEN                                                                                     \
    " -- /usr/bin/python3 \"$SOURCE_ROOT/tests/tools/broken_isp.py\" %s {raw} {facts} {out}"

/* Draft has the Bayer mosaic in a sixth of the time. */
static const char *const CAMERAS[][2] = {
    {"--mode draft", "chart-d65,steps,edge,zone-plate,dead-leaves,highlight"},
    {"--sensor icx057ak", "chart-a,zone-plate"},
    {"--sensor icx252aq", "edge"}};

static const struct {
    int camera;
    const char *fault, *tested, *figure;
    const char *spared; /* a figure of that case that the fault must leave alone, or NULL */
} FAULTS[] = {
    {0, "nearest", "zone-plate", "zipper", NULL},
    {0, "mosaic-phase", "chart-d65", "delta-e-mean", NULL},
    {0, "black-level", "steps", "black-level", NULL},
    {0, "swapped-gains", "chart-d65", "white-balance-error", NULL},
    {0, "no-matrix", "chart-d65", "saturation", "white-balance-error"},
    {0, "gamma", "steps", "gamma", NULL},
    {0, "sharpening", "edge", "overshoot", "mtf50"},
    {0, "denoising", "dead-leaves", "texture", NULL},
    {0, "shift", "edge", "shift", "mtf50"},
    {0, "tinted-highlights", "highlight", "highlight-tint", "smear"},
    {0, "exposure", "chart-d65", "exposure-error", "saturation"},
    {2, "swapped-fields", "edge", "mtf50-vertical", "shift"},
    {1, "swapped-fields", "zone-plate", "aliasing", NULL},
    {1, "mosaic-phase", "chart-a", "delta-e-mean", NULL},
};

static Run run_against_baseline(int camera, const char *cases, const char *fault)
{
    run_ok("test -e base%d/results.json || ccdtg bench -o base%d %s --cases %s" BROKEN, camera,
           camera, CAMERAS[camera][0], CAMERAS[camera][1], "none");
    return run("ccdtg bench -o run --baseline base%d/results.json %s --cases %s" BROKEN, camera,
               CAMERAS[camera][0], cases, fault);
}

START_TEST(the_intact_isp_passes)
{
    const Run result = run_against_baseline(_i, CAMERAS[_i][1], "none");
    assert_contains(result.out, "no figure got worse");
    ck_assert_int_eq(result.status, 0);
}
END_TEST

START_TEST(a_broken_isp_fails_on_the_expected_figure)
{
    const Run result = run_against_baseline(FAULTS[_i].camera, FAULTS[_i].tested, FAULTS[_i].fault);
    assert_contains(result.out, keep(g_strdup_printf("WORSE   %s: %s is", FAULTS[_i].tested,
                                                     FAULTS[_i].figure)));
    ck_assert_int_eq(result.status, 1);
    ck_assert_msg(!FAULTS[_i].spared ||
                      !strstr(result.out, keep(g_strdup_printf(": %s is", FAULTS[_i].spared))),
                  "%s", result.out);
}
END_TEST

/* Its fixed daylight gains are all that the manual's ISP is told, while the reference finds the
 * light. */
START_TEST(blind_an_isp_without_white_balance_falls_behind)
{
    const char *out =
        run_ok("ccdtg bench -o blind --blind --cases chart-a,chart-d65" BROKEN, "none");
    assert_contains(out, "behind  chart-a: white-balance-error");
    ck_assert(!strstr(out, "chart-d65"));
    run_ok("jq -e 'all(.cases[].reference; .\"white-balance-error\" < 2 and (.\"exposure-error\" | "
           "fabs) < 0.1)' blind/results.json");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, the_intact_isp_passes, CAMERAS);
    ADD_TABLE_TEST(tests, a_broken_isp_fails_on_the_expected_figure, FAULTS);
    tcase_add_test(tests, blind_an_isp_without_white_balance_falls_behind);
}
