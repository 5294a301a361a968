/* ccdtg bench: its files, its baselines, and ISPs that misbehave. */
#include "tests/support/suite.h"

#define WELL_FORMED "/usr/bin/python3 -c 'import sys, xml.dom.minidom as m; m.parse(sys.argv[1])' "
/* It gives the raw picture area back, so its figures are poor but sound. */
#define COPY "--area picture -- cp {raw} {out}"

START_TEST(the_reference_isp_runs_every_case_and_writes_three_files)
{
    run_ok(
        "mkdir photos && /usr/bin/convert rose: 'photos/a <b>&amp;.JPG' && touch photos/notes.txt");
    const Run result = run("ccdtg bench -o all --photos photos");
    ck_assert_msg(result.status == 0, "%s", result.err);
    assert_contains(result.err, "[16/16] photo-a <b>&amp;.JPG");
    ck_assert_str_eq(run_ok("jq '[.cases[].figures | values] | length' all/results.json"), "16\n");
    run_ok(WELL_FORMED "all/junit.xml && grep -q 'tests=\"16\" failures=\"0\"' all/junit.xml");
    const char *page = run_ok("sed 's/base64,[^>]*//' all/report.html");
    assert_contains(page, "<h2>photo-a &lt;b&gt;&amp;amp;.JPG</h2>");
    assert_contains(
        page, keep(g_strdup_printf(
                  ">%.3f<",
                  g_ascii_strtod(run_ok("jq .cases.edge.figures.mtf50 all/results.json"), NULL))));
    ck_assert(!g_regex_match_simple("<script|<link|(src|href)='(?!data:|#)", page, 0, 0));
}
END_TEST

START_TEST(its_figures_are_those_of_analyze)
{
    run_ok("ccdtg bench -o same --cases edge && ccdtg capture -o same --scene edge --output "
           "processed");
    assert_near(
        g_ascii_strtod(run_ok("jq .cases.edge.figures.mtf50 same/results.json"), NULL),
        g_ascii_strtod(run_ok("ccdtg analyze edge same/frame-000000.png --json | jq .mtf50"), NULL),
        1e-4);
}
END_TEST

static const char *const MISBEHAVIOUR[][2] = {
    {"kill -SEGV $$", "crashed: Segmentation fault"},
    {"exit 3", "exited with status 3"},
    {"sleep 100 & echo $! > child; wait", "hung, and was stopped after 1 s"},
    {"yes >&2", "hung"},
    {"exit 0", "wrote no picture"},
    {"echo text > $2", "wrote a bad picture"},
    {"/usr/bin/convert rose: $2", "wrote 70x46, and must write the picture area of 500x576"},
    {"/usr/bin/convert -size 500x576 xc:gray $2", "wrote a picture that cannot be measured"},
};

START_TEST(a_misbehaving_isp_fails_its_case_and_the_rest_go_on)
{
    run_ok("ccdtg bench -o bad --cases edge " COPY);
    const Run result =
        run("ccdtg bench -o bad --cases edge,flat --timeout 1 --area picture -- sh -c "
            "'case $1 in */flat/*) exec cp $1 $2;; esac; printf \"<oops>\\033\\377\\n\" >&2; %s' - "
            "{raw} {out}",
            MISBEHAVIOUR[_i][0]);
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.out,
                    keep(g_strconcat("FAILED  edge: the ISP ", MISBEHAVIOUR[_i][1], NULL)));
    assert_contains(result.err, _i == 3 ? "y\ny\n" : "<oops>");
    ck_assert_str_eq(run_ok("jq -c '[.cases[].passed]' bad/results.json"), "[false,true]\n");
    run_ok(WELL_FORMED "bad/junit.xml && ! grep -q '<oops>' bad/report.html");
    if (_i == 2)
        run_ok("sleep 0.1; ! grep -sq 'State:.*sleeping' /proc/$(cat child)/status");
}
END_TEST

START_TEST(placeholders_are_arguments_and_never_pass_a_shell)
{
    run_ok("ccdtg bench -o '-a $(touch hit) {out}' --cases flat --area picture -- dd if={raw} "
           "of={out} && "
           "test ! -e hit && test -s './-a $(touch hit) {out}/cases/flat/out.png'");
}
END_TEST

START_TEST(blind_files_are_the_same_in_any_light)
{
    run_ok("ccdtg bench -o blind --blind --cases chart-a,chart-f11 --area picture -- sh -c 'cp $1 "
           "$3' - {raw} {dng} {out}");
    run_ok("cd blind/cases && cmp chart-a/facts.json chart-f11/facts.json && ! cmp -s "
           "chart-{a,f11}/raw.dng && "
           "jq -e '.\"color-matrix-a\" and (.regions | not)' chart-a/facts.json && "
           "diff <(exiftool -x 'File:all' chart-a/raw.dng) <(exiftool -x 'File:all' "
           "chart-f11/raw.dng)");
}
END_TEST

static const struct {
    const char *edit, *arguments;
    int status;
    const char *said;
} BASELINES[] = {
    {".", "--cases edge", 0, "no figure got worse"},
    {".cases.edge.figures.mtf50 += 0.014", "--cases edge", 0, "no figure got worse"},
    {".cases.edge.figures.mtf50 += 0.016", "--cases edge", 1, "WORSE   edge: mtf50 is"},
    {".cases.edge.figures.mtf50 -= 0.1", "--cases edge", 0, "no figure got worse"},
    {".cases.edge.figures.overshoot -= 2.1", "--cases edge", 1, "WORSE   edge: overshoot is"},
    {".", "--cases edge,flat", 0, "new     flat"},
    {".cases.edge.figures.mtf50 = \"0.9\"", "--cases edge", 2, "mtf50 of edge is not a number"},
    {".", "--cases edge --gain 3", 2, "with gain as the default, and this run has 3"},
    {".", "--cases edge --blind", 2, "with blind as false"},
    {".\"ccdtg-bench\" = 2", "--cases edge", 2, "needs a newer ccdtg"},
    {".settings", "--cases edge", 2, "not the results.json of a bench"},
    {".cases.\"photo-gone.jpg\" = .cases.edge", "", 1, "FAILED  photo-gone.jpg"},
};

START_TEST(a_baseline_gates_each_figure_by_its_tolerance)
{
    run_ok("test -e base/results.json || ccdtg bench -o base --cases edge");
    const Run result = run("jq '%s' base/results.json > edited.json && ccdtg bench -o new "
                           "--baseline edited.json %s 2>&1",
                           BASELINES[_i].edit, BASELINES[_i].arguments);
    assert_contains(result.out, BASELINES[_i].said);
    ck_assert_int_eq(result.status, BASELINES[_i].status);
}
END_TEST

static const char *const REFUSED[][2] = {
    {"", "with -o"},
    {"-o no -- no-such-isp {raw} {out}", "no program \"no-such-isp\""},
    {"-o no -- 'cp {raw} {out}'", "no shell is used"},
    {"-o no -- \"$SOURCE_ROOT/README.md\" {raw} {out}", "not executable"},
    {"-o no --cases edge --photos \"$SOURCE_ROOT/docs/pictures\"", "add photo-* to it"},
    {"-o no -- cp {raw} here.png", "as {out}"},
    {"-o no -- touch {out}", "as {raw} or {dng}"},
    {"-o no --cases egde", "there are studio, "},
    {"-o no --photos nowhere", "nowhere"},
    {"-o no --photos $(mkdir -p cut; echo P6 > cut/a.ppm; echo cut)", "a.ppm"},
    {"-o no --scene chart", "its own scenes"},
    {"-o no --shutter 1/5", "no slower than a field"},
    {"-o no --timeout 0", "above 0"},
    {"-o no --cases edge --luminance 0 --effects none", "no case can be measured"},
    {"-o kept --cases edge --baseline kept/results.json", "is an input"},
};

START_TEST(bad_input_is_refused_with_its_cause)
{
    run_ok("test -e kept/results.json || ccdtg bench -o kept --cases edge");
    const Run result = run("ccdtg bench %s", REFUSED[_i][0]);
    assert_contains(result.err, REFUSED[_i][1]);
    ck_assert_int_eq(result.status, 2);
    run_ok("test ! -e no/results.json");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_reference_isp_runs_every_case_and_writes_three_files);
    tcase_add_test(tests, its_figures_are_those_of_analyze);
    ADD_TABLE_TEST(tests, a_misbehaving_isp_fails_its_case_and_the_rest_go_on, MISBEHAVIOUR);
    tcase_add_test(tests, placeholders_are_arguments_and_never_pass_a_shell);
    tcase_add_test(tests, blind_files_are_the_same_in_any_light);
    ADD_LONG_LOOP_TEST(tests, a_baseline_gates_each_figure_by_its_tolerance,
                       G_N_ELEMENTS(BASELINES) - 1, G_N_ELEMENTS(BASELINES));
    ADD_TABLE_TEST(tests, bad_input_is_refused_with_its_cause, REFUSED);
}
