/* What is left in a picture of even light: shading, noise and defects. */
#include <math.h>

#include "analysis/quality/fit.h"
#include "analysis/quality/methods.h"

enum { BLOCKS = 24 /* on a side */, SURFACE_TERMS = 7, DEFECT_CELL = 8 };
enum { LUMINANCE, RED_OVER_GREEN, BLUE_OVER_GREEN, SURFACES };
/* A defect stands out by this many times the noise, and by this share of its surroundings. */
static const double DEFECT_SIGMAS = 7, LEAST_DEFECT = 0.1;

static CcdtgRectangle block_of(CcdtgRectangle area, int32_t column, int32_t row)
{
    const int32_t x = column * area.width / BLOCKS;
    const int32_t y = row * area.height / BLOCKS;
    return (CcdtgRectangle){area.x + x, area.y + y, (column + 1) * area.width / BLOCKS - x,
                            (row + 1) * area.height / BLOCKS - y};
}

/* x and y run from -1 to 1. */
static void surface_terms(double x, double y, double terms[SURFACE_TERMS])
{
    const double squared = x * x + y * y;
    const double all[SURFACE_TERMS] = {1, x, y, x * x, y * y, x * y, squared * squared};
    for (int32_t i = 0; i < SURFACE_TERMS; i++)
        terms[i] = all[i];
}

/* A smooth surface ignores the noise, and has a value at the very corner. Returns its range. */
static double range_of(Fit *surface)
{
    fit_solve(surface);
    double low = INFINITY;
    double high = -INFINITY;
    for (int32_t row = 0; row <= BLOCKS; row++) {
        for (int32_t column = 0; column <= BLOCKS; column++) {
            double terms[SURFACE_TERMS];
            surface_terms(2.0 * column / BLOCKS - 1, 2.0 * row / BLOCKS - 1, terms);
            low = fmin(low, fit_value(surface, terms));
            high = fmax(high, fit_value(surface, terms));
        }
    }
    return high - low;
}

static void add_shading(const Subject *subject, CcdtgRectangle area, Findings *findings)
{
    static const char *const NAMES[3] = {"red", "green", "blue"};
    Fit surfaces[SURFACES] = {
        {.terms = SURFACE_TERMS}, {.terms = SURFACE_TERMS}, {.terms = SURFACE_TERMS}};
    const Vector3 centre = subject_mean(subject, block_of(area, BLOCKS / 2, BLOCKS / 2));
    for (int32_t i = 0; i < 3; i++)
        findings_add_curve(findings, NAMES[i], CURVE_LINE);
    for (int32_t i = 0; i < BLOCKS * BLOCKS; i++) {
        const CcdtgRectangle block = block_of(area, i % BLOCKS, i / BLOCKS);
        const Vector3 mean =
            vector_add(subject_mean(subject, block), (Vector3){{1e-5, 1e-5, 1e-5}});
        const double x = (2.0 * (block.x - area.x) + block.width) / area.width - 1;
        double terms[SURFACE_TERMS];
        surface_terms(x, (2.0 * (block.y - area.y) + block.height) / area.height - 1, terms);
        fit_add(&surfaces[LUMINANCE], terms, log(subject_luminance_of(mean)), 1);
        fit_add(&surfaces[RED_OVER_GREEN], terms, log(mean.v[0] / mean.v[1]), 1);
        fit_add(&surfaces[BLUE_OVER_GREEN], terms, log(mean.v[2] / mean.v[1]), 1);
        for (int32_t channel = 0; i % BLOCKS == i / BLOCKS && channel < 3; channel++)
            findings_add_point(&findings->curves[channel], x,
                               100 * mean.v[channel] / centre.v[channel]);
    }
    findings_add(findings, "shading", 100 * (1 - exp(-range_of(&surfaces[LUMINANCE]))));
    findings_add(
        findings, "color-shading",
        100 * fmax(range_of(&surfaces[RED_OVER_GREEN]), range_of(&surfaces[BLUE_OVER_GREEN])));
}

static bool has_defect(const Subject *subject, CcdtgRectangle cell, Vector3 noise)
{
    const Vector3 mean = subject_mean(subject, cell);
    for (int32_t i = 0; i < cell.width * cell.height; i++) {
        const Vector3 colour =
            subject_colour(subject, cell.x + i % cell.width, cell.y + i / cell.width);
        for (int32_t j = 0; j < 3; j++) {
            if (fabs(colour.v[j] - mean.v[j]) >
                fmax(DEFECT_SIGMAS * noise.v[j], LEAST_DEFECT * subject_luminance_of(mean)))
                return true;
        }
    }
    return false;
}

/* A demosaic spreads a defect, so cells that touch count once. */
static int32_t count_defects(const Subject *subject, CcdtgRectangle area)
{
    Vector3 noise;
    for (int32_t i = 0; i < 3; i++)
        noise.v[i] = subject_noise(subject, area, &IDENTITY_MATRIX.rows[i]);
    const int32_t columns = area.width / DEFECT_CELL;
    const int32_t rows = area.height / DEFECT_CELL;
    const int32_t stride = columns + 2;
    g_autofree bool *marks = g_new0(bool, (gsize)stride *(gsize)(rows + 1));
    int32_t count = 0;
    for (int32_t i = 0; i < columns * rows; i++) {
        const int32_t x = i % columns * area.width / columns;
        const int32_t y = i / columns * area.height / rows;
        const CcdtgRectangle cell = {area.x + x, area.y + y,
                                     (i % columns + 1) * area.width / columns - x,
                                     (i / columns + 1) * area.height / rows - y};
        bool *mark = &marks[(i / columns + 1) * stride + i % columns + 1];
        *mark = has_defect(subject, cell, noise);
        count += *mark && !mark[-1] && !mark[-stride - 1] && !mark[-stride] && !mark[-stride + 1];
    }
    return count;
}

/* Whether neighbouring blocks differ by little, as they do under any shading. */
static bool is_smooth(const Subject *subject, CcdtgRectangle area, double level)
{
    double sum = 0;
    for (int32_t row = 0; row < BLOCKS; row += 4) {
        double levels[BLOCKS];
        for (int32_t column = 0; column < BLOCKS; column++) {
            levels[column] =
                subject_luminance_of(subject_mean(subject, block_of(area, column, row)));
            if (column >= 2)
                sum += fabs(levels[column] - 2 * levels[column - 1] + levels[column - 2]);
        }
    }
    const double block_pixels = (double)area.width * area.height / (BLOCKS * BLOCKS);
    const double noise = subject_noise(subject, area, LUMINANCE_WEIGHTS) / sqrt(block_pixels);
    return sum / (BLOCKS / 4.0 * (BLOCKS - 2)) < 0.1 * level + 5 * noise;
}

bool flat_measure(const Subject *subject, Findings *findings, GError **error)
{
    const CcdtgRectangle area = subject_pixels(subject, subject->regions);
    if (MIN(area.width, area.height) < BLOCKS)
        return error_image(error, "a flat needs at least %d by %d pixels", BLOCKS, BLOCKS);
    const double level = subject_luminance_of(subject_mean(subject, area));
    if (level < 1e-3)
        return error_image(error, "the flat is black");
    if (!is_smooth(subject, area, level))
        return error_image(error, "the region is not of even light");
    if (subject_clipped(subject, area) > 0.01)
        findings->warning = "the flat is clipped, which hides noise and shading; expose it less, "
                            "as with --flat-color '#BCBCBC'";

    add_shading(subject, area, findings);
    findings_add(findings, "noise", 100 * subject_noise(subject, area, LUMINANCE_WEIGHTS) / level);
    double variance = 0;
    for (int32_t channel = 0; channel < 3; channel += 2) {
        const Vector3 less_luminance =
            vector_add(IDENTITY_MATRIX.rows[channel], vector_scale(*LUMINANCE_WEIGHTS, -1));
        variance += pow(subject_noise(subject, area, &less_luminance), 2) / 2;
    }
    findings_add(findings, "chroma-noise", 100 * sqrt(variance) / level);
    findings_add(findings, "defects", count_defects(subject, area));
    return true;
}
