/* Measures how much a picture differs from the truth, which has the same size. Both are linear, or
 * neither is. The threads never change a result. */
#pragma once

#include "analysis/rgb16.h"
#include "support/workers.h"

enum { SSIM_WINDOW = 11, ERROR_MAP_TOP_DELTA_E = 20 };

typedef enum { SCORE_PSNR, SCORE_SSIM, SCORE_DELTA_E, SCORES } ScoreKind;

typedef struct {
    const char *key;       /* in JSON and in messages */
    const char *threshold; /* the option or property that gates it */
    const char *label, *unit;
    bool more_is_better;
} ScoreInfo;

extern const ScoreInfo SCORE_INFOS[SCORES];

/* PSNR is over the three channels, and infinite for equal pictures. SSIM is of BT.601 luma, with
 * the Gaussian window of Wang and others, so each side must be at least SSIM_WINDOW. The last is
 * the mean CIEDE2000. */
void metrics_score(const Rgb16 *truth, const Rgb16 *result, Workers *workers,
                   double scores[SCORES]);

/* NULL if the score meets the threshold, and else why not. Free with g_free. */
char *metrics_check(ScoreKind kind, double score, double threshold);

/* Each pixel's CIEDE2000 as a colour: black for none, then blue, red and yellow, to white at
 * ERROR_MAP_TOP_DELTA_E. Free with g_free. */
Rgb16 *metrics_error_map(const Rgb16 *truth, const Rgb16 *result);
