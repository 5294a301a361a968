/* The tone curve and the noise, from greys of known brightness. The brightest comes first. */
#include <math.h>

#include "analysis/lab.h"
#include "analysis/quality/fit.h"
#include "analysis/quality/methods.h"

enum { LEAST_STEPS = 2, DARK_STEPS = 4 };
static const double MIDDLE_GREY = 0.18;
/* The tone curve's slope is taken from white down to here. Below it the black level rules. */
static const double LEAST_MIDTONE = 0.02;

typedef struct {
    double reference, level, noise;
    bool is_clear; /* of white and of black, which clip both its level and its noise */
} Step;

typedef struct {
    Step at[MOST_STEPS];
    int32_t count;
} Steps;

static double snr_db(double signal, double noise)
{
    return noise > 0 ? 20 * log10(fmax(signal / noise, 0.01)) : INFINITY;
}

static double lightness(double level)
{
    return lab_of((Vector3){{level, level, level}}).l;
}

/* Where a line through the darkest clear steps meets no light. So it sees a crushed black too. */
static double black_of(const Steps *steps)
{
    Fit line = {.terms = 2};
    for (int32_t i = steps->count - 1, used = 0; i >= 0 && used < DARK_STEPS; i--) {
        if (steps->at[i].is_clear)
            fit_add(&line, (double[MOST_TERMS]){1, steps->at[i].reference}, steps->at[i].level, 1);
        used += steps->at[i].is_clear;
    }
    fit_solve(&line);
    return line.factors[0];
}

/* The logarithm of the level, or of the SNR, as a line in that of the light over middle grey's. */
static Fit fit_midtones(const Steps *steps, bool of_snr, double black)
{
    Fit line = {.terms = 2};
    for (const Step *step = steps->at; step < steps->at + steps->count; step++) {
        const double stops = log2(step->reference / MIDDLE_GREY);
        const double value = of_snr ? snr_db(step->level - black, step->noise) : log2(step->level);
        /* The SNR's line bends, so there the steps near middle grey count most. */
        if (step->is_clear && step->reference >= LEAST_MIDTONE && isfinite(value))
            fit_add(&line, (double[MOST_TERMS]){1, stops}, value, of_snr ? exp(-stops * stops) : 1);
    }
    const bool is_empty = line.gram[0][0] == 0;
    fit_solve(&line);
    line.factors[0] = is_empty ? INFINITY : line.factors[0];
    return line;
}

/* From white down to where the SNR is 1. The variance is a line in the signal, as EMVA 1288 has it.
 */
static double dynamic_range_stops(const Steps *steps, double black)
{
    Fit line = {.terms = 2};
    for (const Step *step = steps->at; step < steps->at + steps->count; step++) {
        const double variance = step->noise * step->noise;
        if (step->is_clear && variance > 0 && step->level < 0.2)
            fit_add(&line, (double[MOST_TERMS]){1, step->level - black}, variance,
                    1 / (variance * variance));
    }
    fit_solve(&line);
    const double read = fmax(line.factors[0], 0);
    const double shot = fmax(line.factors[1], 0);
    return -log2(shot / 2 + sqrt(shot * shot / 4 + read));
}

static void add_each(const Subject *subject, const Steps *steps, double gain, double black,
                     Findings *findings)
{
    double errors[MOST_STEPS];
    double sum = 0;
    Curve *measured = findings_add_curve(findings, "measured", CURVE_LINE);
    Curve *ideal = findings_add_curve(findings, "ideal", CURVE_DOTS);
    for (int32_t i = 0; i < steps->count; i++) {
        const Step *step = &steps->at[i];
        errors[i] = lightness(step->level) - lightness(fmin(step->reference * gain, 1));
        sum += fabs(errors[i]);
        findings_add_point(measured, log2(step->reference), log2(step->level));
        findings_add_point(ideal, log2(step->reference), log2(fmin(step->reference, 1)));
    }
    findings_add(findings, "tone-error", sum / steps->count);
    for (int32_t i = 0; i < steps->count; i++)
        findings_add_numbered(findings, "tone", i + 1, subject->regions[i].name, errors[i]);
    for (int32_t i = 0; i < steps->count; i++) {
        const Step *step = &steps->at[i];
        if (step->is_clear && step->reference > 0)
            findings_add_numbered(findings, "snr", i + 1, subject->regions[i].name,
                                  snr_db(step->level - black, step->noise));
    }
}

bool steps_measure(const Subject *subject, Findings *findings, GError **error)
{
    Steps steps = {.count = MIN(subject->region_count, MOST_STEPS)};
    int32_t midtones = 0;
    for (int32_t i = 0; i < steps.count; i++) {
        const CcdtgRegion *region = &subject->regions[i];
        const CcdtgRectangle area = subject_pixels(subject, region);
        Step *step = &steps.at[i];
        step->reference = subject_weigh(
            (Vector3){{region->reference[0], region->reference[1], region->reference[2]}},
            LUMINANCE_WEIGHTS);
        step->level = subject_luminance_of(subject_mean(subject, area));
        step->noise = subject_noise(subject, area, LUMINANCE_WEIGHTS);
        step->is_clear = step->level > 2 * step->noise && step->reference < 0.9 &&
                         subject_clipped(subject, area) < 0.1;
        midtones += step->is_clear && step->reference >= LEAST_MIDTONE;
    }
    if (midtones < LEAST_STEPS)
        return error_image(error,
                           "fewer than %d steps lie between %g %% of white and clipping, and above "
                           "the noise",
                           LEAST_STEPS, 100 * LEAST_MIDTONE);

    const double black = black_of(&steps);
    const Fit tone = fit_midtones(&steps, false, 0);
    if (tone.factors[1] < 0.15)
        return error_image(error, "the region has no steps that get darker one by one");
    findings_add(findings, "gamma", tone.factors[1]);
    findings_add(findings, "black-level", 100 * black);
    findings_add(findings, "snr", fit_midtones(&steps, true, black).factors[0]);
    findings_add(findings, "dynamic-range", dynamic_range_stops(&steps, black));
    add_each(subject, &steps, exp2(tone.factors[0]) / MIDDLE_GREY, black, findings);
    return true;
}
