#include "tools/bench/session.h"
#include "tools/output/output_file.h"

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
    g_autofree char *report = g_build_filename(folder, SESSION_REPORT_FILE, NULL);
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
    g_auto(Results) results;
    results_init(&results);
    if (!command_parse(command, words, entries, results.camera, OPTIONAL_PROGRAM_OPERANDS, error))
        return STATUS_ERROR;
    program.words = *words + 1 + (g_strcmp0((*words)[1], "--") == 0);
    results.command = *program.words ? command_line_of(program.words) : NULL;
    if ((!folder && !error_value(error, "give a folder for the results with -o")) ||
        (!(program.timeout_s > 0) && !error_value(error, "--timeout must be above 0")) ||
        (results.command && !program_check(&program, error)) ||
        !output_file_setup(results.camera, baseline_path, error))
        return STATUS_ERROR;
    const Session session = {
        {.folder = folder, .program = results.command ? &program : NULL, .blind = blind},
        baseline_path,
        photos,
        chosen,
        print_progress};
    if (!session_run(&session, &results, error))
        return STATUS_ERROR;
    print_verdict(&results, folder);
    return results_pass(&results) ? STATUS_OK : STATUS_CHECK_FAILED;
}

const Command BENCH_COMMAND = {
    .name = "bench",
    .has_own_scenes = true,
    .arguments = "-o DIR [-- COMMAND...]",
    .summary = "Run an ISP over a battery of scenes and lights, and report what is wrong",
    .details = "In the command, {raw} (a 16-bit PNG), {dng}, {facts} (JSON) and {out} (the PNG to "
               "write) are replaced by paths.\n"
               "No shell is used. With no command it runs the reference ISP.\n"
               "It writes report.html, results.json and junit.xml.\n",
    .run = run};
