#include <math.h>
#include <stdio.h>

#include "analysis/score_input.h"
#include "tools/cli/command.h"
#include "tools/output/json.h"

static bool crop_both(Rgb16 *truth, Rgb16 *result, int32_t border, GError **error)
{
    if (truth->width != result->width || truth->height != result->height)
        return error_value(error,
                           "the truth is %dx%d and the result %dx%d; give both the same area",
                           truth->width, truth->height, result->width, result->height);
    if (border < 0 || MIN(truth->width, truth->height) - 2 * (int64_t)border < SSIM_WINDOW)
        return error_value(error, "the border must be 0 or more, and leave at least %dx%d pixels",
                           SSIM_WINDOW, SSIM_WINDOW);
    truth->border = result->border = border;
    truth->width = result->width -= 2 * border;
    truth->height = result->height -= 2 * border;
    return true;
}

typedef struct {
    const char *key, *label;
    const char *unit; /* may be NULL */
    double (*measure)(const Rgb16 *truth, const Rgb16 *result);
    bool more_is_better;
    double threshold;
} Score;

static bool report(const Score *score, double value, JsonObject *json)
{
    const bool passes =
        score->more_is_better ? value >= score->threshold : value <= score->threshold;
    if (!json)
        printf("%-7s %.4f%s\n", score->label, value, score->unit ? score->unit : "");
    else if (isfinite(value))
        json_object_set_double_member(json, score->key, value);
    else
        json_object_set_null_member(json, score->key);
    if (!passes)
        g_printerr("ccdtg: %s is %.4f, %s the threshold of %g\n", score->label, value,
                   score->more_is_better ? "below" : "above", score->threshold);
    return passes;
}

static Status run(const Command *command, char ***words, GError **error)
{
    Score scores[] = {
        {.key = "psnr",
         .label = "PSNR",
         .unit = " dB",
         .measure = metrics_psnr,
         .more_is_better = true,
         .threshold = -INFINITY},
        {.key = "ssim",
         .label = "SSIM",
         .measure = metrics_ssim,
         .more_is_better = true,
         .threshold = -INFINITY},
        {.key = "delta-e", .label = "dE2000", .measure = metrics_delta_e, .threshold = INFINITY}};
    gint border = 0;
    gboolean linear = FALSE;
    gboolean as_json = FALSE;
    const GOptionEntry entries[] = {
        {"min-psnr", 0, 0, G_OPTION_ARG_DOUBLE, &scores[0].threshold, "Fail below this PSNR", "DB"},
        {"min-ssim", 0, 0, G_OPTION_ARG_DOUBLE, &scores[1].threshold, "Fail below this SSIM",
         "VALUE"},
        {"max-delta-e", 0, 0, G_OPTION_ARG_DOUBLE, &scores[2].threshold,
         "Fail above this mean dE2000", "VALUE"},
        {"border", 0, 0, G_OPTION_ARG_INT, &border, "Pixels to leave out at each edge [0]", "N"},
        {"linear", 0, 0, G_OPTION_ARG_NONE, &linear,
         "The samples of both are linear light, as in truth-linear", NULL},
        {"json", 0, 0, G_OPTION_ARG_NONE, &as_json, "Print JSON, with null for an infinite PSNR",
         NULL},
        {0},
    };
    if (!command_parse(command, words, entries, NULL, 2, error))
        return STATUS_ERROR;
    g_autofree Rgb16 *truth = score_input_read((*words)[1], linear, error);
    g_autofree Rgb16 *result = truth ? score_input_read((*words)[2], linear, error) : NULL;
    if (!result || !crop_both(truth, result, border, error))
        return STATUS_ERROR;

    JsonObject *json = as_json ? json_object_new() : NULL;
    bool passes = true;
    for (size_t i = 0; i < G_N_ELEMENTS(scores); i++)
        passes &= report(&scores[i], scores[i].measure(truth, result), json);
    if (json)
        json_print(json);
    return passes ? STATUS_OK : STATUS_CHECK_FAILED;
}

const Command SCORE_COMMAND = {
    .name = "score",
    .arguments = "TRUTH RESULT",
    .summary = "Compare a picture with the truth: PSNR, SSIM and dE2000",
    .details = "It reads PNG, TIFF, PPM, PGM and every other picture that can be a scene, of any "
               "bit depth.\n"
               "Both are converted to sRGB as their colour tags say. Alpha is ignored.\n",
    .run = run};
