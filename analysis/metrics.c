#include "analysis/metrics.h"

#include <glib.h>
#include <math.h>

#include "support/colour.h"

enum { MOMENTS = 5 };

typedef struct {
    double l, a, b;
} Lab;

static const uint16_t *pixel_at(const Rgb16 *picture, int32_t x, int32_t y)
{
    const ptrdiff_t border = picture->border;
    return picture->samples + 3 * ((border + y) * (picture->width + 2 * border) + border + x);
}

static double square(double value)
{
    return value * value;
}

double metrics_psnr(const Rgb16 *truth, const Rgb16 *result)
{
    double sum = 0;
    for (int32_t y = 0; y < truth->height; y++) {
        for (int32_t i = 0; i < 3 * truth->width; i++)
            sum +=
                square((pixel_at(truth, 0, y)[i] - pixel_at(result, 0, y)[i]) / (double)UINT16_MAX);
    }
    return sum > 0 ? -10 * log10(sum / 3 / truth->width / truth->height) : INFINITY;
}

static double luma_at(const Rgb16 *picture, int32_t x, int32_t y)
{
    const uint16_t *pixel = pixel_at(picture, x, y);
    return (0.299 * pixel[0] + 0.587 * pixel[1] + 0.114 * pixel[2]) / UINT16_MAX;
}

/* The weighted sums of a, b, aa, bb and ab. */
typedef struct {
    double of[MOMENTS];
} Moments;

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

double metrics_ssim(const Rgb16 *truth, const Rgb16 *result)
{
    double weights[SSIM_WINDOW];
    double total = 0;
    for (int32_t i = 0; i < SSIM_WINDOW; i++)
        total += weights[i] = exp(-square((i - (SSIM_WINDOW - 1) / 2.0) / 1.5) / 2);

    g_autofree Moments *columns = g_new(Moments, truth->width);
    double sum = 0;
    for (int32_t y = 0; y + SSIM_WINDOW <= truth->height; y++) {
        for (int32_t x = 0; x < truth->width; x++) {
            columns[x] = (Moments){0};
            for (int32_t i = 0; i < SSIM_WINDOW; i++) {
                const double a = luma_at(truth, x, y + i);
                const double b = luma_at(result, x, y + i);
                add_moments(&columns[x], &(Moments){{a, b, a * a, b * b, a * b}},
                            weights[i] / total);
            }
        }
        for (int32_t x = 0; x + SSIM_WINDOW <= truth->width; x++) {
            Moments window = {0};
            for (int32_t i = 0; i < SSIM_WINDOW; i++)
                add_moments(&window, &columns[x + i], weights[i] / total);
            sum += similarity(&window);
        }
    }
    return sum / (truth->width - SSIM_WINDOW + 1) / (truth->height - SSIM_WINDOW + 1);
}

static Lab lab_of(const uint16_t *pixel, const double *to_linear)
{
    const Vector3 xyz = matrix_apply(
        RGB_TO_XYZ, (Vector3){{to_linear[pixel[0]], to_linear[pixel[1]], to_linear[pixel[2]]}});
    const Vector3 white = matrix_apply(RGB_TO_XYZ, (Vector3){{1, 1, 1}});
    double f[3];
    for (int32_t i = 0; i < 3; i++) {
        const double share = xyz.v[i] / white.v[i];
        f[i] = share > 216.0 / 24389 ? cbrt(share) : (24389.0 / 27 * share + 16) / 116;
    }
    return (Lab){116 * f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])};
}

static double radians(double degrees)
{
    return degrees * G_PI / 180;
}

/* Near 0 for greys and 1 for strong colours. */
static double colourfulness(double chroma)
{
    const double seventh = square(square(chroma)) * square(chroma) * chroma;
    return sqrt(seventh / (seventh + 6103515625.0));
}

static double ciede2000(Lab p, Lab q)
{
    const double stretch = 1.5 - colourfulness((hypot(p.a, p.b) + hypot(q.a, q.b)) / 2) / 2;
    const double chroma_p = hypot(p.a * stretch, p.b);
    const double chroma_q = hypot(q.a * stretch, q.b);
    const double hue_p = atan2(p.b, p.a * stretch);
    const double turn = remainder(atan2(q.b, q.a * stretch) - hue_p, 2 * G_PI);
    const double hue = fmod(hue_p + turn / 2 + 2 * G_PI, 2 * G_PI);
    const double chroma = (chroma_p + chroma_q) / 2;
    const double from_mid_grey = square((p.l + q.l) / 2 - 50);

    const double hue_weight = 1 - 0.17 * cos(hue - radians(30)) + 0.24 * cos(2 * hue) +
                              0.32 * cos(3 * hue + radians(6)) - 0.20 * cos(4 * hue - radians(63));
    const double in_lightness =
        (q.l - p.l) / (1 + 0.015 * from_mid_grey / sqrt(20 + from_mid_grey));
    const double in_chroma = (chroma_q - chroma_p) / (1 + 0.045 * chroma);
    const double in_hue =
        2 * sqrt(chroma_p * chroma_q) * sin(turn / 2) / (1 + 0.015 * chroma * hue_weight);
    const double rotation = -2 * colourfulness(chroma) *
                            sin(radians(60) * exp(-square((hue - radians(275)) / radians(25))));
    return sqrt(square(in_lightness) + square(in_chroma) + square(in_hue) +
                rotation * in_chroma * in_hue);
}

double metrics_delta_e(const Rgb16 *truth, const Rgb16 *result)
{
    g_autofree double *to_linear = g_new(double, UINT16_MAX + 1);
    for (int32_t i = 0; i <= UINT16_MAX; i++)
        to_linear[i] =
            truth->linear ? (double)i / UINT16_MAX : colour_decode_srgb((double)i / UINT16_MAX);
    double sum = 0;
    for (int32_t y = 0; y < truth->height; y++) {
        for (int32_t x = 0; x < truth->width; x++)
            sum += ciede2000(lab_of(pixel_at(truth, x, y), to_linear),
                             lab_of(pixel_at(result, x, y), to_linear));
    }
    return sum / truth->width / truth->height;
}
