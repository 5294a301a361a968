/* ccdtg analyze, against analytic charts, outside judges and the model's own figures. */
#include "analysis/quality/figures.h"
#include "tests/support/suite.h"

#define JUDGE "/usr/bin/python3 \"$SOURCE_ROOT/tests/analysis/judge_charts.py\" "
#define CONVERT "/usr/bin/convert "
#define FRAME "frame/frame-000000"

static void capture(const char *scene, const char *output, const char *options)
{
    run_ok("ccdtg capture -o frame --scene %s --output %s %s", scene, output, options);
}

/* Keeps the figures for `figure`. */
static void analyze(const char *arguments)
{
    run_ok("ccdtg analyze --json %s > figures.json", arguments);
}

static double number_in(const char *file, const char *key)
{
    char *rest = NULL;
    const char *text = run_ok("jq '.\"%s\"' %s", key, file);
    const double number = g_ascii_strtod(text, &rest);
    ck_assert_msg(rest != text, "%s is %s", key, text);
    return number;
}

static double figure(const char *key)
{
    return number_in("figures.json", key);
}

static double fact(const char *key)
{
    return number_in(FRAME ".json", key);
}

/* Sigma, degrees, sharpening and noise. */
static const char *const EDGES[] = {"0.4 5 0 0", "0.7 -8 0 0.002", "1.5 93 0 0",
                                    "4 185 0 0", "0.6 20 0.6 0",   "0.8 4 1 0.003"};

START_TEST(an_edge_is_within_two_percent_of_its_formula)
{
    char *expected = (char *)run_ok(JUDGE "edge edge.tif %s", EDGES[_i]);
    analyze("edge edge.tif --linear --region 0,0,200,200");
    const double mtf50 = g_ascii_strtod(expected, &expected);
    assert_within_percent(figure("mtf50"), mtf50, 2);
    assert_near(figure("mtf-nyquist"), g_ascii_strtod(expected, &expected), 0.02);
    assert_near(figure("overshoot"), g_ascii_strtod(expected, &expected), 1);
}
END_TEST

/* A uniform disc has a sigma of a quarter of its diameter. */
static double lens_mtf(double defocus_um, double cell_um, double frequency)
{
    const double f_number = fact("f-number");
    const double sigma_px = hypot(defocus_um / f_number / 4, 0.42 * 0.55 * f_number) / cell_um;
    return exp(-2 * pow(G_PI * sigma_px * frequency, 2));
}

START_TEST(the_edge_scene_shows_the_lens_at_any_scale_and_where_it_has_moved)
{
    capture("edge", "truth", "--sensor icx252aq --defocus 120");
    analyze("edge " FRAME ".png");
    const double mtf50 = figure("mtf50");
    assert_within_percent(lens_mtf(120, 3.45, mtf50) * sin(G_PI * mtf50) / (G_PI * mtf50), 0.5, 2);
    assert_near(figure("shift"), 0, 0.02);
    run_ok(CONVERT FRAME
           ".png -roll +3+4 -colorspace RGB -resize 50%% -colorspace sRGB -depth 8 small.ppm");
    analyze("edge small.ppm --facts " FRAME ".json");
    assert_within_percent(figure("mtf50"), 2 * mtf50, 4);
    assert_near(figure("shift"), 2.5, 0.05);
}
END_TEST

START_TEST(a_charts_errors_agree_with_scikit_image)
{
    const char *options = "--sensor icx252aq --illuminant f11 --luminance 600";
    capture("chart", "truth", options);
    run_ok(CONVERT FRAME ".png -scale 25%% truth.tif");
    capture("chart", "processed", options);
    run_ok(CONVERT FRAME ".png -scale 25%% -depth 8 result.ppm");
    char *theirs = (char *)run_ok(JUDGE "patches result.ppm truth.tif");
    analyze("chart result.ppm --facts " FRAME ".json");
    double sum = 0;
    double most = 0;
    for (int32_t i = 1; i <= 24; i++) {
        const double expected = g_ascii_strtod(theirs, &theirs);
        assert_near(figure(keep(g_strdup_printf("delta-e-%d", i))), expected, 0.1);
        sum += expected;
        most = fmax(most, expected);
    }
    assert_near(figure("delta-e-mean"), sum / 24, 0.03);
    assert_near(figure("delta-e-max"), most, 0.1);
}
END_TEST

static const char *const VIEWS[] = {
    "", "--standard ntsc --area total --illuminant a --second-illuminant d65 --luminance 400",
    "--mode draft --distortion -12 --gain 3 --mains-frequency 50",
    "--scene studio --sensor icx059"};

START_TEST(the_truth_has_the_regions_reference_colours)
{
    capture("chart", "truth", VIEWS[_i]);
    run_ok("ccdtg analyze chart " FRAME ".png --max delta-e-max=%g", _i == 1 ? 0.3 : 0.1);
}
END_TEST

START_TEST(a_chart_tells_exposure_balance_and_matrix_apart)
{
    capture("chart", "truth", "--sensor icx252aq --mode draft");
    run_ok(CONVERT FRAME ".png -colorspace RGB -evaluate multiply 0.5 -colorspace sRGB dark.ppm");
    /* The patches' outer edges, from the layout in scenes.md. */
    analyze("chart dark.ppm --region 124,29,1800,198");
    assert_near(figure("exposure-error"), -1, 0.01);
    assert_near(figure("delta-e-matched"), 0, 0.1);
    assert_near(figure("saturation"), 100, 0.2);
    ck_assert_double_gt(figure("delta-e-mean"), 9);

    run_ok(CONVERT FRAME ".png -colorspace RGB -color-matrix '0.8 0.1 0 0 0.9 0 0 0 0.5' "
                         "-colorspace sRGB mixed.ppm");
    analyze("chart mixed.ppm --facts " FRAME ".json");
    ck_assert_double_gt(figure("white-balance-error"), 10);
    assert_near(figure("delta-e-fitted"), 0, 0.1);
    ck_assert_str_eq(run_ok("jq -c '[.matrix[] * 100 | round + 0]' figures.json"),
                     "[125,-14,0,0,111,0,0,0,200]\n");
}
END_TEST

/* The ISP leaves a monochrome sensor's noise as it is, so the raw frame's facts predict it. */
START_TEST(steps_show_the_models_noise)
{
    const char *options = "--sensor icx039 --effects shot-noise+read-noise --read-noise 40";
    capture("steps", "raw", options);
    const double shot = fact("noise-shot") / fact("nominal-white");
    const double read = fact("noise-read") / pow(fact("nominal-white"), 2);
    capture("steps", "processed", options);
    analyze("steps " FRAME ".png");
    assert_near(figure("snr"), 20 * log10(0.18 / sqrt(0.18 * shot + read)), 0.3);
    assert_near(figure("snr-6"), 20 * log10(1 / 32.0 / sqrt(shot / 32 + read)), 0.3);
    assert_near(figure("dynamic-range"), -log2(shot / 2 + sqrt(shot * shot / 4 + read)), 0.15);
    assert_near(figure("gamma"), 1, 0.005);
    assert_near(figure("black-level"), 0, 0.01);
}
END_TEST

START_TEST(steps_show_a_wrong_curve_and_a_wrong_black)
{
    capture("steps", "truth", "");
    run_ok(CONVERT FRAME
           ".png -colorspace RGB -evaluate pow 1.25 -colorspace sRGB -flop curve.ppm");
    analyze("steps curve.ppm --region 0,100,500,300");
    assert_near(figure("gamma"), 1.25, 0.01);
    analyze("steps curve.ppm --region 167,100,333,300 --steps 8 --step-stops 0.5");
    assert_near(figure("gamma"), 2.5, 0.05);
    run_ok(CONVERT FRAME
           ".png -colorspace RGB -evaluate subtract 2%% -colorspace sRGB crushed.ppm");
    analyze("steps crushed.ppm --facts " FRAME ".json");
    assert_near(figure("black-level"), -2, 0.02);
}
END_TEST

static const char *const ARTEFACTS[] = {"false-color", "aliasing", "zipper"};

START_TEST(the_truths_zone_plate_is_clean)
{
    capture("zone-plate", "truth", _i ? "--sensor icx058 --distortion -5 --area effective" : "");
    analyze(_i == 0 ? "zone-plate " FRAME ".png --region 0,2,500,574" : "zone-plate " FRAME ".png");
    for (size_t i = 0; i < G_N_ELEMENTS(ARTEFACTS); i++)
        assert_near(figure(ARTEFACTS[i]), 0, 0.4);
}
END_TEST

START_TEST(the_zone_plate_ranks_nearest_bilinear_and_ahd)
{
    const char *options = "--sensor icx252aq --area picture --effects none";
    capture("zone-plate", "raw", keep(g_strconcat(options, " --format dng", NULL)));
    capture("zone-plate", "raw", options);
    double last[] = {INFINITY, INFINITY, INFINITY};
    for (int32_t i = 0; i < 3; i++) {
        if (i == 0)
            run_ok(JUDGE "nearest " FRAME ".png " FRAME ".json result.ppm");
        else
            run_ok("dcraw -c -4 -w -o 0 -q %d " FRAME ".dng > result.ppm", i == 1 ? 0 : 3);
        analyze("zone-plate result.ppm --linear --facts " FRAME ".json");
        for (size_t j = 0; j < G_N_ELEMENTS(ARTEFACTS); j++) {
            ck_assert_msg(figure(ARTEFACTS[j]) < 0.9 * last[j], "%s of %d", ARTEFACTS[j], i);
            last[j] = figure(ARTEFACTS[j]);
        }
    }
}
END_TEST

#define GREY "--flat-color '#BCBCBC' "

START_TEST(a_flat_shows_the_models_shading_noise_and_defects)
{
    capture("flat", "processed",
            GREY "--effects none --vignetting 60 --f-number 2 --luminance 230");
    analyze("flat " FRAME ".png");
    assert_near(figure("shading"), fact("vignetting-loss"), 0.4);
    assert_near(figure("color-shading"), 0, 0.5);
    capture(
        "flat", "processed",
        GREY
        "--effects shading --shading 0 --field-imbalance 0 --line-imbalance 0 --color-shading 8");
    analyze("flat " FRAME ".png");
    assert_near(figure("color-shading"), 8, 0.4);

    const char *options = GREY
        "--sensor icx039 --mode frame --seed 5 --defect-rate 60 --sensor-temperature -50 --effects "
        "defects+shot-noise+read-noise";
    capture("flat", "raw", options);
    const double level = 0.503 * fact("nominal-white");
    const double noise = 100 * sqrt(fact("noise-shot") * level + fact("noise-read")) / level;
    const double dead = g_ascii_strtod(
        run_ok(
            "ccdtg defects %s | awk -v x=%g -v y=%g -v w=%g -v h=%g '$3 == \"dead\" && $1 >= x && "
            "$1 < x + w && $2 >= y && $2 < y + h' | wc -l",
            options, fact("picture-x"), fact("picture-y"), fact("picture-width"),
            fact("picture-height")),
        NULL);
    capture("flat", "processed", options);
    analyze("flat " FRAME ".png");
    assert_within_percent(figure("noise"), noise, 2);
    ck_assert_double_gt(dead, 4);
    assert_near(figure("defects"), dead, 0);
}
END_TEST

/* The data sheet's smear is that of a lamp a tenth of the picture high, over the lamp's own signal
 * in a whole field. Ours is that high, less 4 % for being round, and gives 80 whites in a fifth of
 * a field. */
START_TEST(a_highlight_shows_the_models_smear)
{
    capture("highlight", "processed", "--sensor icx039 --effects smear --smear 0.014");
    analyze("highlight " FRAME ".png");
    assert_within_percent(figure("smear"), 0.014 * 0.957 * 80 * 5, 8);
    assert_near(figure("highlight-tint"), 0, 0.5);
}
END_TEST

static const double LENSES[][2] = {{-9, 1.2}, {14, -3}, {-22, 6}};

/* The blur keeps the demosaic from taking a fringe for aliasing, and removing part of it. */
START_TEST(a_grid_shows_the_lenss_true_values)
{
    capture("grid", "processed",
            keep(g_strdup_printf("--sensor icx252aq --vignetting 40 --olpf 1 --defocus 60 "
                                 "--distortion %g --lateral-color %g",
                                 LENSES[_i][0], LENSES[_i][1])));
    analyze("grid " FRAME ".png");
    assert_near(figure("distortion"), LENSES[_i][0], 0.05);
    assert_near(figure("lateral-color"), LENSES[_i][1], 0.07 * fabs(LENSES[_i][1]));
}
END_TEST

START_TEST(a_grid_needs_no_facts)
{
    capture("grid", "processed", "--distortion -6");
    run_ok(CONVERT FRAME ".png -resize 777x576! -density 72x72 -quality 90 grid.jpg");
    analyze("grid grid.jpg --region 0,2,777,574");
    assert_near(figure("distortion"), -6, 0.15);
}
END_TEST

START_TEST(dead_leaves_show_the_lenss_blur_through_any_noise)
{
    capture("dead-leaves", "truth", "--sensor icx252aq --defocus 60 --distortion -4");
    double expected = 0;
    for (int32_t i = 0; i < 100; i++)
        expected += lens_mtf(60, 3.45, (i + 0.5) / 200);
    analyze("dead-leaves " FRAME ".png");
    assert_near(figure("texture"), expected, 2);
    run_ok(CONVERT FRAME
           ".png -seed 1 -attenuate 0.3 +noise Gaussian -resize 150%% -depth 8 noisy.ppm");
    analyze("dead-leaves noisy.ppm --facts " FRAME ".json");
    assert_near(figure("texture"), expected, 3);
}
END_TEST

START_TEST(dead_leaves_without_facts_follow_the_ideal_spectrum)
{
    const double expected = g_ascii_strtod(run_ok(JUDGE "leaves leaves.tif 0.8"), NULL);
    analyze("dead-leaves leaves.tif --linear --region 0,0,512,512");
    assert_near(figure("texture"), expected, 4);
}
END_TEST

static const struct {
    const char *arguments;
    int status;
    const char *said;
} CALLS[] = {
    {"edge edge.png --min mtf50=0.2 --max overshoot=9 --max 'mtf_nyquist = 1' --plot plot.svg && "
     "rsvg-convert plot.svg -o plot.png",
     0, ""},
    {"edge edge.png --min mtf50=0.9", 1, "below the threshold of 0.9"},
    {"edge edge.png --max mtf50=0.1", 1, "above the threshold of 0.1"},
    {"edge edge.png --min mtf5=0.1", 2, "no figure \"mtf5\"; it has mtf50, "},
    {"edge edge.png --min mtf50=0,1", 2, "takes KEY=VALUE"},
    {"edge edge.png --min mtf50=nan", 2, "takes KEY=VALUE"},
    {"edge edge.png --plot edge.json", 2, "is an input"},
    {"edges edge.png", 2, "it takes edge, chart"},
    {"chart edge.png", 2, "no region of the kind chart"},
    {"edge edge.png --region 0,0,50,50", 2, "no edge in the region"},
    {"edge edge.png --region 0,0,500,577", 2, "beyond the picture"},
    {"edge edge.png --region 0,0,50", 2, "X,Y,W,H"},
    {"edge bars.png --region 440,0,60,200", 2, "no edge"},
    {"edge bars.png --region 410,0,60,200", 2, "must be slanted"},
    {"edge bars.png", 2, "--facts FILE or --region"},
    {"grid edge.png --region 0,0,500,500", 2, "dark dots"},
    {"zone-plate edge.png --region 0,0,100,100", 2, "no zone plate"},
    {"steps edge.png --region 0,0,5,5", 2, "no pixel"},
    {"highlight edge.png --region 240,280,20,20", 2, "no lamp"},
    {"edge edge.png --facts \"$SOURCE_ROOT/tests/release/1.0.0/frame-000000.json\"", 2,
     "lists no regions"},
    {"chart raw/frame-000000.png", 2, "is a raw mosaic"},
    {"chart rose.ppm --region 0,0,420,276", 2, "not those of an upright chart"},
    {"edge rose.ppm --region 0,0,420,276", 2, "edge"},
    {"steps rose.ppm --region 0,0,420,276", 2, "steps"},
    {"zone-plate rose.ppm --region 0,0,420,276", 2, "no zone plate"},
    {"flat rose.ppm --region 0,0,420,276", 2, "not of even light"},
    {"edge edge.png --facts bars.png", 2, "cannot use the facts \"bars.png\""},
    {"edge edge.png --facts windows.json", 0, ""},
};

START_TEST(gates_and_bad_input_give_their_status_and_cause)
{
    run_ok("test -e edge.png || { ccdtg capture -o raw --scene chart && " CONVERT
           "rose: -resize 600%% rose.ppm && "
           "ccdtg capture -o . --scene bars --output truth && mv "
           "frame-000000.png bars.png && "
           "ccdtg capture -o . --scene edge --output truth && mv frame-000000.png edge.png && "
           "mv frame-000000.json edge.json && sed '1s/^/\\xef\\xbb\\xbf/; s/$/\\r/' edge.json > "
           "windows.json; }");
    const Run result = run("ccdtg analyze %s", CALLS[_i].arguments);
    assert_contains(result.err, CALLS[_i].said);
    ck_assert_int_eq(result.status, CALLS[_i].status);
}
END_TEST

START_TEST(the_manual_has_every_figure_with_its_unit_and_tolerance)
{
    const char *manual = run_ok("cat \"$SOURCE_ROOT/docs/analyze.md\"");
    for (size_t i = 0; figures_at(i); i++) {
        const FigureInfo *info = figures_at(i);
        const char *best = info->better == BETTER_NEARER ? keep(g_strdup_printf("%g", info->ideal))
                           : info->better == BETTER_HIGHER ? "high"
                                                           : "low";
        const char *row = keep(g_strdup_printf("| `%s` | %s%s| %s | %g |", info->key, info->unit,
                                               *info->unit ? " " : "", best, info->tolerance));
        ck_assert_msg(strstr(manual, row), "the manual lacks %s", row);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, an_edge_is_within_two_percent_of_its_formula, EDGES);
    tcase_add_test(long_tests(), the_edge_scene_shows_the_lens_at_any_scale_and_where_it_has_moved);
    tcase_add_test(long_tests(), a_charts_errors_agree_with_scikit_image);
    ADD_TABLE_TEST(tests, the_truth_has_the_regions_reference_colours, VIEWS);
    tcase_add_test(tests, a_chart_tells_exposure_balance_and_matrix_apart);
    tcase_add_test(tests, steps_show_the_models_noise);
    tcase_add_test(tests, steps_show_a_wrong_curve_and_a_wrong_black);
    tcase_add_loop_test(tests, the_truths_zone_plate_is_clean, 0, 2);
    tcase_add_test(long_tests(), the_zone_plate_ranks_nearest_bilinear_and_ahd);
    tcase_add_test(tests, a_flat_shows_the_models_shading_noise_and_defects);
    tcase_add_test(tests, a_highlight_shows_the_models_smear);
    ADD_TABLE_TEST(long_tests(), a_grid_shows_the_lenss_true_values, LENSES);
    tcase_add_test(tests, a_grid_needs_no_facts);
    tcase_add_test(long_tests(), dead_leaves_show_the_lenss_blur_through_any_noise);
    tcase_add_test(tests, dead_leaves_without_facts_follow_the_ideal_spectrum);
    ADD_TABLE_TEST(tests, gates_and_bad_input_give_their_status_and_cause, CALLS);
    tcase_add_test(tests, the_manual_has_every_figure_with_its_unit_and_tolerance);
}
