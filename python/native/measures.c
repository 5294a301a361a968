#include "analysis/metrics.h"
#include "analysis/score_input.h"
#include "python/native/native.h"
#include "tools/bench/results_file.h"
#include "tools/bench/session.h"
#include "tools/cli/command.h"
#include "tools/input/json_file.h"
#include "tools/output/json.h"

static Rgb16 *rgb16_of(const PyPicture *picture, bool linear, GError **error)
{
    g_autoptr(Raster) raster = ccdtg_py_raster_new(picture, error);
    return raster ? score_input_convert(raster, linear, NULL, error) : NULL;
}

char *ccdtg_py_score(const PyPicture *truth, const PyPicture *result, bool linear, GError **error)
{
    if (truth->width != result->width || truth->height != result->height ||
        MIN(truth->width, truth->height) < SSIM_WINDOW) {
        error_value(error,
                    "the truth is %dx%d and the result %dx%d; give both the same area, of %dx%d "
                    "pixels or more",
                    truth->width, truth->height, result->width, result->height, SSIM_WINDOW,
                    SSIM_WINDOW);
        return NULL;
    }
    g_autofree Rgb16 *right = rgb16_of(truth, linear, error);
    g_autofree Rgb16 *scored = right ? rgb16_of(result, linear, error) : NULL;
    if (!scored)
        return NULL;
    double scores[SCORES];
    Workers *workers = workers_new();
    workers_set_threads(workers, 0);
    metrics_score(right, scored, workers, scores);
    workers_free(workers);
    JsonObject *json = json_object_new();
    for (ScoreKind kind = 0; kind < SCORES; kind++)
        json_set_number(json, SCORE_INFOS[kind].key, scores[kind]);
    return json_text(json, false);
}

static bool measure_by_facts(const Kind *kind, const Rgb16 *picture, JsonObject *facts,
                             Findings *findings, GError **error)
{
    FrameLayout layout = {0};
    const bool has_layout = json_file_layout(facts, &layout, error);
    g_autoptr(GArray) regions = layout.regions;
    if (!has_layout)
        g_prefix_error(error, "cannot use the facts: ");
    return has_layout && regions && json_file_check_developed(facts, &layout, picture, error) &&
           kinds_measure_frame(kind, picture, &layout, findings, error);
}

char *ccdtg_py_analyze(const char *kind, const PyPicture *picture, bool linear, const char *facts,
                       const char *region, int32_t steps, double step_stops, GError **error)
{
    const Kind *found =
        kinds_check_steps(steps, step_stops, error) ? kinds_find(kind, error) : NULL;
    g_autofree Rgb16 *measured = found ? rgb16_of(picture, linear, error) : NULL;
    g_autoptr(JsonNode) root = measured && facts ? json_from_string(facts, error) : NULL;
    if (!measured || (facts && !root))
        return NULL;
    BoxLayout box = {.pixel_aspect = 1, .steps = steps, .step_stops = step_stops};
    g_auto(Findings) findings = {0};
    if (root ? !measure_by_facts(found, measured, json_node_get_object(root), &findings, error)
             : !command_parse_region(region, measured->width, measured->height, &box.box, error) ||
                   !kinds_measure_box(found, measured, &box, &findings, error))
        return NULL;
    JsonObject *json = json_object_new();
    json_add_figures(json, &findings);
    json_object_set_object_member(json, "curves", json_of_curves(&findings));
    return json_text(json, false);
}

static Raster *call_isp(void *user, const CcdtgImage *raw, const char *facts, GError **error)
{
    Raster *picture = (*(PyIsp *)user)(raw->planes[0], raw->width, raw->height, facts);
    if (!picture)
        error_image(error, "the ISP gave no picture");
    return picture;
}

char *ccdtg_py_bench(PyIsp isp, const CcdtgSettings *settings, const PyBench *options,
                     GError **error)
{
    g_auto(Results) results;
    results_init(&results);
    ccdtg_settings_free(results.camera);
    results.camera = ccdtg_settings_copy(settings);
    results.command = g_strdup(options->name);
    const Session session = {{.folder = options->folder,
                              .function = isp ? call_isp : NULL,
                              .user = (void *)&isp,
                              .blind = options->blind},
                             options->baseline,
                             options->photos,
                             options->cases,
                             NULL};
    return session_run(&session, &results, error) ? results_file_text(&results) : NULL;
}
