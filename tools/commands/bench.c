
#include "tools/bench/junit.h"
#include "tools/bench/report.h"
#include "tools/bench/results_file.h"
#include "tools/bench/trial.h"
#include "tools/output/output_file.h"

static const struct {
    const char *name;
    char *(*text)(const Results *results);
} OUTPUTS[] = {
    {"report.html", report_text}, {"junit.xml", junit_text}, {"results.json", results_file_text}};

/* The battery would overrule these, and a setting must not be ignored in silence. */
static bool check_camera(Results *results, GError **error)
{
    static const char *const OVERRULED[] = {
        "scene",        "scene-location", "flat-color", "wb-mode",
        "color-matrix", "auto-exposure",  "auto-focus", NULL};
    g_autoptr(CcdtgSettings) defaults = ccdtg_settings_new();
    g_autofree char *preset = ccdtg_settings_get(results->camera, "preset");
    ccdtg_settings_set(defaults, "preset", preset, NULL);
    for (const char *const *name = OVERRULED; *name; name++) {
        g_autofree char *given = ccdtg_settings_get(results->camera, *name);
        g_autofree char *initial = ccdtg_settings_get(defaults, *name);
        if (g_strcmp0(given, initial) != 0)
            return error_value(
                error,
                "the battery has its own scenes, and one frame of each with the "
                "true colour facts, so it takes no --%s; see --cases, --photos and --blind",
                *name);
    }
    CcdtgPlan plan;
    if (!command_plan(results->camera, &plan, NULL, error))
        return false;
    results->format = plan.format;
    return true;
}

/* So that a run of minutes does not end in a file that cannot be written. */
static bool check_outputs(const char *folder, GError **error)
{
    if (!output_file_make_folder(folder, error))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(OUTPUTS); i++) {
        g_autofree char *path = g_build_filename(folder, OUTPUTS[i].name, NULL);
        g_autoptr(OutputFile) file = output_file_open(path, error);
        if (!file)
            return false;
    }
    return true;
}

static bool save_outputs(const char *folder, const Results *results, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(OUTPUTS); i++) {
        g_autofree char *path = g_build_filename(folder, OUTPUTS[i].name, NULL);
        g_autofree char *text = OUTPUTS[i].text(results);
        if (!output_file_save(path, output_file_put_text, text, error))
            return false;
    }
    return true;
}

static void print_progress(const CaseResult *result, guint done, guint total)
{
    const Figure *first = findings_at(&result->own, 0);
    g_printerr("[%2u/%u] %-16s ", done, total, result->tested->name);
    if (result->skipped)
        g_printerr("skipped: %s\n", result->skipped);
    else if (result->failure)
        g_printerr("FAILED: the ISP %s\n", result->failure);
    else
        g_printerr("%s %.*f %s\n", first->key, figures_decimals(first->info), first->value,
                   first->info->unit);
    if (result->own.warning)
        g_printerr("        warning: %s\n", result->own.warning);
    if (result->failure && result->said && *result->said)
        g_printerr("%s\n", result->said);
}

static bool run_cases(const Bench *bench, const GArray *cases, Results *results, GError **error)
{
    bool any_ran = false;
    g_array_set_size(results->cases, cases->len);
    for (guint i = 0; i < cases->len; i++) {
        CaseResult *result = results_case(results, i);
        if (!interrupt_check(error) ||
            !trial_run(bench, &g_array_index(cases, Case, i), result, error))
            return false;
        print_progress(result, i + 1, cases->len);
        any_ran |= !result->skipped;
    }
    return any_ran || error_value(error, "no case can be measured with this camera");
}

static void print_case(const Results *results, const CaseResult *result)
{
    const char *name = result->tested->name;
    g_auto(GStrv) lines = results_regression_lines(result);
    for (char **line = lines; line && *line; line++)
        printf("WORSE   %s: %s\n", name, *line);
    if (result->failure)
        printf("FAILED  %s: the ISP %s\n", name, result->failure);
    if (results->has_baseline && result->own.figures && !result->regressions)
        printf("new     %s: the baseline has no figures for it\n", name);
    g_autoptr(GArray) shortfalls = results_shortfalls(result);
    for (guint i = 0; !results->has_baseline && i < shortfalls->len; i++) {
        const Lapse *lapse = &g_array_index(shortfalls, Lapse, i);
        g_autofree char *text = results_describe(lapse);
        printf("behind  %s: %s; look at %s\n", name, text, lapse->figure->info->suspect);
    }
}

static void print_verdict(const Results *results, const char *folder)
{
    for (guint i = 0; i < results->cases->len; i++)
        print_case(results, results_case(results, i));
    for (guint i = 0; i < results->lost->len; i++)
        printf("FAILED  %s: the baseline has this case, and it did not run\n",
               (const char *)results->lost->pdata[i]);
    g_autofree char *verdict = results_verdict(results);
    g_autofree char *report = g_build_filename(folder, OUTPUTS[0].name, NULL);
    printf("%s. See %s\n", verdict, report);
}

/* As a shell would take it. */
static char *command_line_of(char *const *words)
{
    g_autoptr(GString) line = g_string_new(NULL);
    for (; *words; words++) {
        const bool is_plain = g_regex_match_simple("^[-\\w./=:,+{}]+$", *words, G_REGEX_RAW, 0);
        g_autofree char *word = is_plain ? g_strdup(*words) : g_shell_quote(*words);
        g_string_append_printf(line, "%s%s", line->len ? " " : "", word);
    }
    return g_utf8_make_valid(line->str, -1);
}

static Status run(const Command *command, char ***words, GError **error)
{
    g_autofree char *folder = NULL;
    g_autofree char *baseline_path = NULL;
    g_autofree char *photos = NULL;
    g_autofree char *chosen = NULL;
    gboolean blind = FALSE;
    Program program = {.timeout_s = 60};
    const GOptionEntry entries[] = {
        {"folder", 'o', 0, G_OPTION_ARG_FILENAME, &folder, "Where to write; it is made if need be",
         "DIR"},
        {"baseline", 0, 0, G_OPTION_ARG_FILENAME, &baseline_path,
         "Fail if any figure is worse than in this results.json", "FILE"},
        {"blind", 0, 0, G_OPTION_ARG_NONE, &blind, "Withhold the true light from the ISP", NULL},
        {"photos", 0, 0, G_OPTION_ARG_FILENAME, &photos, "Add a case for each picture in it",
         "DIR"},
        {"cases", 0, 0, G_OPTION_ARG_STRING, &chosen, "Run only these, such as edge,chart-*",
         "NAMES"},
        {"timeout", 0, 0, G_OPTION_ARG_DOUBLE, &program.timeout_s,
         "Seconds that the ISP may take for a frame [60]", "S"},
        {0},
    };
    g_autoptr(GArray) cases = NULL;
    g_auto(Results) results;
    results_init(&results);
    if (!command_parse(command, words, entries, results.camera, OPTIONAL_PROGRAM_OPERANDS, error))
        return STATUS_ERROR;
    program.words = *words + 1 + (g_strcmp0((*words)[1], "--") == 0);
    results.command = *program.words ? command_line_of(program.words) : NULL;
    results.blind = blind;
    if ((!folder && !error_value(error, "give a folder for the results with -o")) ||
        (!(program.timeout_s > 0) && !error_value(error, "--timeout must be above 0")) ||
        (results.command && !program_check(&program, error)) || !check_camera(&results, error))
        return STATUS_ERROR;
    cases = battery_cases(results.camera, photos, chosen, error);
    g_autoptr(JsonObject) baseline =
        cases && baseline_path ? results_file_read_baseline(baseline_path, &results, error) : NULL;
    if (!cases || (baseline_path && !baseline) ||
        !output_file_setup(results.camera, baseline_path, error) || !check_outputs(folder, error))
        return STATUS_ERROR;

    const Bench bench = {folder, results.command ? &program : NULL, blind, workers_new()};
    workers_set_threads(bench.workers,
                        (uint32_t)ccdtg_settings_get_number(results.camera, "n-threads"));
    const bool ran = run_cases(&bench, cases, &results, error);
    workers_free(bench.workers);
    if (ran && baseline)
        results_file_compare(baseline, &results, !chosen);
    if (!ran || !save_outputs(folder, &results, error))
        return STATUS_ERROR;
    print_verdict(&results, folder);
    return results_pass(&results) ? STATUS_OK : STATUS_CHECK_FAILED;
}

const Command BENCH_COMMAND = {
    .name = "bench",
    .arguments = "-o DIR [-- COMMAND...]",
    .summary = "Run an ISP over a battery of scenes and lights, and report what is wrong",
    .details = "In the command, {raw} (a 16-bit PNG), {dng}, {facts} (JSON) and {out} (the PNG to "
               "write) are replaced by paths.\n"
               "No shell is used. With no command it runs the reference ISP.\n"
               "It writes report.html, results.json and junit.xml.\n",
    .run = run};
