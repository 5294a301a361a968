#include "tools/bench/session.h"

#include "tools/bench/junit.h"
#include "tools/bench/report.h"
#include "tools/bench/results_file.h"
#include "tools/output/output_file.h"

static const struct {
    const char *name;
    char *(*text)(const Results *results);
} OUTPUTS[] = {{SESSION_REPORT_FILE, report_text},
               {"junit.xml", junit_text},
               {"results.json", results_file_text}};

/* The battery would overrule these, and a setting must not be ignored in silence. */
static bool check_camera(Results *results, GError **error)
{
    static const char *const OVERRULED[] = {"scene",         "scene-location", "script-location",
                                            "flat-color",    "wb-mode",        "color-matrix",
                                            "auto-exposure", "auto-focus",     NULL};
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

static bool run_cases(const Session *session, const Bench *bench, Results *results, GError **error)
{
    const GArray *cases = results->battery;
    bool any_ran = false;
    g_array_set_size(results->cases, cases->len);
    for (guint i = 0; i < cases->len; i++) {
        CaseResult *result = results_case(results, i);
        if (!interrupt_check(error) ||
            !trial_run(bench, &g_array_index(cases, Case, i), result, error))
            return false;
        if (session->progress)
            session->progress(result, i + 1, cases->len);
        any_ran |= !result->skipped;
    }
    return any_ran || error_value(error, "no case can be measured with this camera");
}

bool session_run(const Session *session, Results *results, GError **error)
{
    Bench bench = session->bench;
    results->blind = bench.blind;
    if (!check_camera(results, error))
        return false;
    results->battery = battery_cases(results->camera, session->photos, session->chosen, error);
    g_autoptr(JsonObject) baseline =
        results->battery && session->baseline_path
            ? results_file_read_baseline(session->baseline_path, results, error)
            : NULL;
    if (!results->battery || (session->baseline_path && !baseline) ||
        (bench.folder && !check_outputs(bench.folder, error)))
        return false;

    bench.workers = workers_new();
    workers_set_threads(bench.workers,
                        (uint32_t)ccdtg_settings_get_number(results->camera, "n-threads"));
    const bool ran = run_cases(session, &bench, results, error);
    workers_free(bench.workers);
    if (ran && baseline)
        results_file_compare(baseline, results, !session->chosen);
    return ran && (!bench.folder || save_outputs(bench.folder, results, error));
}
