#include "analysis/metrics.h"

#include <math.h>

#include "analysis/lab.h"

enum { MOMENTS = 5, BAND_ROWS = 64 };

const ScoreInfo SCORE_INFOS[SCORES] = {
    [SCORE_PSNR] = {"psnr", "min-psnr", "PSNR", " dB", true},
    [SCORE_SSIM] = {"ssim", "min-ssim", "SSIM", "", true},
    [SCORE_DELTA_E] = {"delta-e", "max-delta-e", "dE2000", "", false},
};

/* Some rows of a measure that has a value at each place. */
typedef struct {
    const Rgb16 *truth, *result;
    int32_t first_row, width;
    double *values;
} Band;

/* The weighted sums of a, b, aa, bb and ab. */
typedef struct {
    double of[MOMENTS];
} Moments;

static double square(double value)
{
    return value * value;
}

static double psnr(const Rgb16 *truth, const Rgb16 *result)
{
    double sum = 0;
    for (ptrdiff_t i = 0; i < 3 * (ptrdiff_t)truth->width * truth->height; i++)
        sum += square((truth->samples[i] - result->samples[i]) / (double)UINT16_MAX);
    return sum > 0 ? -10 * log10(sum / 3 / truth->width / truth->height) : INFINITY;
}

static double luma_at(const Rgb16 *picture, int32_t x, int32_t y)
{
    const uint16_t *pixel = rgb16_pixel(picture, x, y);
    return (0.299 * pixel[0] + 0.587 * pixel[1] + 0.114 * pixel[2]) / UINT16_MAX;
}

static void add_moments(Moments *sum, const Moments *part, double weight)
{
    for (int32_t i = 0; i < MOMENTS; i++)
        sum->of[i] += weight * part->of[i];
}

static double similarity(const Moments *moments)
{
    const double *m = moments->of;
    const double steady_mean = square(0.01);
    const double steady_spread = square(0.03);
    return (2 * m[0] * m[1] + steady_mean) * (2 * (m[4] - m[0] * m[1]) + steady_spread) /
           ((square(m[0]) + square(m[1]) + steady_mean) *
            (m[2] - square(m[0]) + m[3] - square(m[1]) + steady_spread));
}

static void ssim_row(const void *context, int32_t row, void *scratch)
{
    const Band *band = context;
    double weights[SSIM_WINDOW];
    double total = 0;
    for (int32_t i = 0; i < SSIM_WINDOW; i++)
        total += weights[i] = exp(-square((i - (SSIM_WINDOW - 1) / 2.0) / 1.5) / 2);
    for (int32_t i = 0; i < SSIM_WINDOW; i++)
        weights[i] /= total;

    Moments *columns = scratch;
    for (int32_t x = 0; x < band->truth->width; x++) {
        columns[x] = (Moments){0};
        for (int32_t i = 0; i < SSIM_WINDOW; i++) {
            const double a = luma_at(band->truth, x, band->first_row + row + i);
            const double b = luma_at(band->result, x, band->first_row + row + i);
            add_moments(&columns[x], &(Moments){{a, b, a * a, b * b, a * b}}, weights[i]);
        }
    }
    for (int32_t x = 0; x < band->width; x++) {
        Moments window = {0};
        for (int32_t i = 0; i < SSIM_WINDOW; i++)
            add_moments(&window, &columns[x + i], weights[i]);
        band->values[row * band->width + x] = similarity(&window);
    }
}

static double delta_e_at(const Rgb16 *truth, const Rgb16 *result, const double *light, int32_t x,
                         int32_t y)
{
    const uint16_t *a = rgb16_pixel(truth, x, y);
    const uint16_t *b = rgb16_pixel(result, x, y);
    return lab_delta_e(lab_of((Vector3){{light[a[0]], light[a[1]], light[a[2]]}}),
                       lab_of((Vector3){{light[b[0]], light[b[1]], light[b[2]]}}));
}

static void delta_e_row(const void *context, int32_t row, G_GNUC_UNUSED void *scratch)
{
    const Band *band = context;
    const double *light = rgb16_light_table(band->truth);
    for (int32_t x = 0; x < band->width; x++)
        band->values[row * band->width + x] =
            delta_e_at(band->truth, band->result, light, x, band->first_row + row);
}

/* The threads find the values, and one adds them up in order. */
static double mean_of(Job find_row, const Rgb16 *truth, const Rgb16 *result, int32_t margin,
                      Workers *workers)
{
    const int32_t width = truth->width - margin;
    const int32_t height = truth->height - margin;
    g_autofree double *values = g_new(double, (gsize)width *BAND_ROWS);
    double sum = 0;
    for (int32_t y = 0; y < height; y += BAND_ROWS) {
        const int32_t rows = MIN(height - y, BAND_ROWS);
        workers_run(workers, find_row, &(Band){truth, result, y, width, values}, rows,
                    (size_t)truth->width * sizeof(Moments));
        for (int32_t i = 0; i < rows * width; i++)
            sum += values[i];
    }
    return sum / width / height;
}

void metrics_score(const Rgb16 *truth, const Rgb16 *result, Workers *workers, double scores[SCORES])
{
    scores[SCORE_PSNR] = psnr(truth, result);
    scores[SCORE_SSIM] = mean_of(ssim_row, truth, result, SSIM_WINDOW - 1, workers);
    scores[SCORE_DELTA_E] = mean_of(delta_e_row, truth, result, 0, workers);
}

char *metrics_check(ScoreKind kind, double score, double threshold)
{
    const ScoreInfo *info = &SCORE_INFOS[kind];
    if (info->more_is_better ? score >= threshold : score <= threshold)
        return NULL;
    return g_strdup_printf("%s is %.4f, %s the threshold of %g", info->label, score,
                           info->more_is_better ? "below" : "above", threshold);
}

Rgb16 *metrics_error_map(const Rgb16 *truth, const Rgb16 *result)
{
    static const Vector3 RAMP[] = {
        {{0, 0, 0}}, {{0.15, 0.15, 0.65}}, {{0.85, 0.2, 0.25}}, {{1, 0.8, 0.1}}, {{1, 1, 1}}};
    const int32_t last = G_N_ELEMENTS(RAMP) - 1;
    const double *light = rgb16_light_table(truth);
    Rgb16 *map = rgb16_copy(truth, (CcdtgRectangle){0, 0, truth->width, truth->height});
    map->linear = false;
    for (int32_t y = 0; y < truth->height; y++) {
        for (int32_t x = 0; x < truth->width; x++) {
            const double place =
                fmin(delta_e_at(truth, result, light, x, y) / ERROR_MAP_TOP_DELTA_E, 1) * last;
            const int32_t below = MIN((int32_t)place, last - 1);
            const Vector3 colour = vector_mix(RAMP[below], RAMP[below + 1], place - below);
            for (int32_t i = 0; i < 3; i++)
                rgb16_pixel(map, x, y)[i] = rgb16_code_of(colour.v[i], true);
        }
    }
    return map;
}
