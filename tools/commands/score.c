#include <math.h>

#include "analysis/metrics.h"
#include "analysis/score_input.h"
#include "tools/output/json.h"
#include "tools/output/output_file.h"
#include "tools/output/png_bytes.h"

static bool crop_both(Rgb16 *truth, Rgb16 *result, const char *region, int32_t border,
                      GError **error)
{
    if (truth->width != result->width || truth->height != result->height)
        return error_value(error,
                           "the truth is %dx%d and the result %dx%d; give both the same area",
                           truth->width, truth->height, result->width, result->height);
    CcdtgRectangle part = {0, 0, truth->width, truth->height};
    if (region && !command_parse_region(region, truth->width, truth->height, &part, error))
        return false;
    if (border < 0 || MIN(part.width, part.height) - 2 * (int64_t)border < SSIM_WINDOW)
        return error_value(error, "%sthe border must be 0 or more, and leave at least %dx%d pixels",
                           region ? "the region is too small: " : "", SSIM_WINDOW, SSIM_WINDOW);
    part = (CcdtgRectangle){part.x + border, part.y + border, part.width - 2 * border,
                            part.height - 2 * border};
    rgb16_crop(truth, part);
    rgb16_crop(result, part);
    return true;
}

static bool save_error_map(const char *path, char *const *inputs, const Rgb16 *truth,
                           const Rgb16 *result, GError **error)
{
    g_autofree Rgb16 *map = metrics_error_map(truth, result);
    output_file_protect(inputs[0]);
    return output_file_setup(NULL, inputs[1], error) &&
           output_file_save(path, png_bytes_write, map, error);
}

static bool report(const Rgb16 *truth, const Rgb16 *result, const double *thresholds, bool as_json)
{
    double scores[SCORES];
    Workers *workers = workers_new();
    workers_set_threads(workers, 0);
    metrics_score(truth, result, workers, scores);
    workers_free(workers);

    JsonObject *json = as_json ? json_object_new() : NULL;
    bool passes = true;
    for (ScoreKind kind = 0; kind < SCORES; kind++) {
        const ScoreInfo *info = &SCORE_INFOS[kind];
        if (json)
            json_set_number(json, info->key, scores[kind]);
        else
            printf("%-7s %.4f%s\n", info->label, scores[kind], info->unit);
        g_autofree char *fault = metrics_check(kind, scores[kind], thresholds[kind]);
        if (fault)
            g_printerr("ccdtg: %s\n", fault);
        passes &= !fault;
    }
    if (json)
        json_print(json);
    return passes;
}

static Status run(const Command *command, char ***words, GError **error)
{
    double thresholds[SCORES] = {-INFINITY, -INFINITY, INFINITY};
    gint border = 0;
    g_autofree char *region = NULL;
    g_autofree char *map_path = NULL;
    gboolean linear = FALSE;
    gboolean as_json = FALSE;
    const GOptionEntry entries[] = {
        {"min-psnr", 0, 0, G_OPTION_ARG_DOUBLE, &thresholds[SCORE_PSNR], "Fail below this PSNR",
         "DB"},
        {"min-ssim", 0, 0, G_OPTION_ARG_DOUBLE, &thresholds[SCORE_SSIM], "Fail below this SSIM",
         "VALUE"},
        {"max-delta-e", 0, 0, G_OPTION_ARG_DOUBLE, &thresholds[SCORE_DELTA_E],
         "Fail above this mean dE2000", "VALUE"},
        {"region", 0, 0, G_OPTION_ARG_STRING, &region, "Score only this part", "X,Y,W,H"},
        {"border", 0, 0, G_OPTION_ARG_INT, &border, "Pixels to leave out at each edge [0]", "N"},
        {"error-map", 0, 0, G_OPTION_ARG_FILENAME, &map_path,
         "Draw each pixel's dE2000 as a PNG, from black for 0 to white for 20", "FILE"},
        {"linear", 0, 0, G_OPTION_ARG_NONE, &linear,
         "The samples of both are linear light, as in truth-linear", NULL},
        {"json", 0, 0, G_OPTION_ARG_NONE, &as_json, "Print JSON, with null for an infinite PSNR",
         NULL},
        {0},
    };
    if (!command_parse(command, words, entries, NULL, 2, error))
        return STATUS_ERROR;
    g_autofree Rgb16 *truth = score_input_read((*words)[1], linear, NULL, error);
    g_autofree Rgb16 *result = truth ? score_input_read((*words)[2], linear, NULL, error) : NULL;
    if (!result || !crop_both(truth, result, region, border, error) ||
        (map_path && !save_error_map(map_path, *words + 1, truth, result, error)))
        return STATUS_ERROR;
    return report(truth, result, thresholds, as_json) ? STATUS_OK : STATUS_CHECK_FAILED;
}

const Command SCORE_COMMAND = {
    .name = "score",
    .arguments = "TRUTH RESULT",
    .summary = "Compare a picture with the truth: PSNR, SSIM and dE2000",
    .details = "It reads PNG, TIFF, PPM, PGM and every other picture that can be a scene, of any "
               "bit depth.\n"
               "Both are converted to sRGB as their colour tags say. Alpha is ignored.\n",
    .run = run};
