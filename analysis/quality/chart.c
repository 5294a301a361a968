/* Colour errors on the 24 patches of a ColorChecker. */
#include <math.h>

#include "analysis/lab.h"
#include "analysis/quality/fit.h"
#include "analysis/quality/methods.h"

/* The greys that judge balance and exposure are those between white, which may clip, and black. */
enum { PATCHES = CHART_COLUMNS * CHART_ROWS, COLOURS = 18, FIRST_GREY = 19, GREYS = 4 };

typedef struct {
    Vector3 seen[PATCHES], references[PATCHES];
} Patches;

static double delta_e_after(const Patches *patches, int32_t patch, Matrix3 matrix)
{
    return lab_delta_e(lab_of(patches->references[patch]),
                       lab_of(matrix_apply(matrix, patches->seen[patch])));
}

static double mean_delta_e_after(const Patches *patches, Matrix3 matrix)
{
    double sum = 0;
    for (int32_t i = 0; i < PATCHES; i++)
        sum += delta_e_after(patches, i, matrix);
    return sum / PATCHES;
}

static Matrix3 fit_matrix(const Patches *patches)
{
    Matrix3 matrix;
    for (int32_t row = 0; row < 3; row++) {
        Fit fit = {.terms = 3};
        for (int32_t i = 0; i < PATCHES; i++)
            fit_add(&fit, patches->seen[i].v, patches->references[i].v[row], 1);
        fit_solve(&fit);
        matrix.rows[row] = (Vector3){{fit.factors[0], fit.factors[1], fit.factors[2]}};
    }
    return matrix;
}

/* What is left once the exposure is made right: the greys' tint, and the colours' strength. */
static void add_matched(const Patches *patches, double gain, Findings *findings)
{
    double tint = 0;
    double chromas[2] = {0};
    for (int32_t i = 0; i < FIRST_GREY + GREYS; i++) {
        const Lab seen = lab_of(vector_scale(patches->seen[i], gain));
        const Lab reference = lab_of(patches->references[i]);
        if (i >= FIRST_GREY)
            tint += hypot(seen.a - reference.a, seen.b - reference.b) / GREYS;
        if (i < COLOURS) {
            chromas[0] += hypot(seen.a, seen.b);
            chromas[1] += hypot(reference.a, reference.b);
        }
    }
    findings_add(findings, "white-balance-error", tint);
    /* A monochrome camera's references are grey. */
    if (chromas[1] > 1)
        findings_add(findings, "saturation", 100 * chromas[0] / chromas[1]);
    const Matrix3 scale = {{{{gain, 0, 0}}, {{0, gain, 0}}, {{0, 0, gain}}}};
    findings_add(findings, "delta-e-matched", mean_delta_e_after(patches, scale));
}

/* The share of the references' variance in luminance that some mix of the picture's R, G and B
 * explains. It is high for a chart even after a wrong matrix or curve. */
static double likeness_of(const Patches *patches)
{
    Fit fits[2] = {{.terms = 1}, {.terms = 4}};
    double squares[2] = {0};
    for (int32_t i = 0; i < 4 * PATCHES; i++) {
        const int32_t which = i / (2 * PATCHES);
        const double *seen = patches->seen[i % PATCHES].v;
        const double terms[MOST_TERMS] = {1, sqrt(seen[0]), sqrt(seen[1]), sqrt(seen[2])};
        const double wanted = sqrt(subject_luminance_of(patches->references[i % PATCHES]));
        if (i % (2 * PATCHES) == PATCHES)
            fit_solve(&fits[which]);
        if (i % (2 * PATCHES) < PATCHES)
            fit_add(&fits[which], terms, wanted, 1);
        else
            squares[which] += pow(fit_value(&fits[which], terms) - wanted, 2);
    }
    return 1 - squares[1] / squares[0];
}

static void add_each(const Subject *subject, const Patches *patches, Findings *findings)
{
    Curve *bars = findings_add_curve(findings, "delta-e", CURVE_BARS);
    for (int32_t i = 0; i < PATCHES; i++) {
        CurvePoint bar = {i + 1, delta_e_after(patches, i, IDENTITY_MATRIX), 0};
        for (int32_t channel = 0; channel < 3; channel++)
            bar.colour =
                bar.colour << 8 | rgb16_code_of(patches->references[i].v[channel], false) >> 8;
        g_array_append_val(bars->points, bar);
        findings_add_numbered(findings, "delta-e", i + 1, subject->regions[i].name, bar.y);
    }
}

bool chart_measure(const Subject *subject, Findings *findings, GError **error)
{
    if (subject->region_count != PATCHES)
        return error_image(error, "the picture shows %d of the chart's %d patches",
                           subject->region_count, PATCHES);
    Patches patches;
    double most = 0;
    double stops = 0;
    for (int32_t i = 0; i < PATCHES; i++) {
        patches.seen[i] = subject_mean(subject, subject_pixels(subject, &subject->regions[i]));
        patches.references[i] = subject_reference(&subject->regions[i]);
        most = fmax(most, delta_e_after(&patches, i, IDENTITY_MATRIX));
        if (i >= FIRST_GREY && i < FIRST_GREY + GREYS)
            stops += log2(subject_luminance_of(patches.seen[i]) /
                          subject_luminance_of(patches.references[i])) /
                     GREYS;
    }
    if (!isfinite(stops))
        return error_image(error, "the chart's greys are black");
    if (!(likeness_of(&patches) > 0.6))
        return error_image(error,
                           "the patches are not those of an upright chart, with white at the "
                           "bottom left; is it turned, flipped or elsewhere?");

    findings_add(findings, "delta-e-mean", mean_delta_e_after(&patches, IDENTITY_MATRIX));
    findings_add(findings, "delta-e-max", most);
    findings_add(findings, "exposure-error", stops);
    add_matched(&patches, exp2(-stops), findings);
    const Matrix3 matrix = fit_matrix(&patches);
    findings_add(findings, "delta-e-fitted", mean_delta_e_after(&patches, matrix));
    findings->has_matrix = true;
    for (int32_t i = 0; i < 9; i++)
        findings->matrix[i] = matrix.rows[i / 3].v[i % 3];
    add_each(subject, &patches, findings);
    return true;
}
