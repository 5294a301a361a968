#include "analysis/photon_transfer/photon_transfer.h"

#include <math.h>

#include "analysis/photon_transfer/patterns.h"
#include "analysis/quality/fit.h"
#include "support/error.h"

/* From EMVA 1288: the gain comes from up to 70 % of saturation, rounding adds 1/12 to a
 * variance, and one below 0.24 cannot be measured. */
static const double GAIN_RANGE = 0.7, ROUNDING_VARIANCE = 1.0 / 12, LEAST_VARIANCE = 0.24;
static const double BEND_RANGE = 0.4;
static const double LINEARITY_RANGE[2] = {0.05, 0.8};
enum { FEWEST_POINTS_FOR_CURVE = 6 };

typedef struct {
    PhotonTransfer *fit;
    GArray *darks;
    int32_t step, highest;
    double loss_per_code; /* the share of a signal that non-linearity takes, over that signal */
    GError **error;
} Work;

static Codes *read_image(Work *work, const char *path)
{
    PhotonTransfer *fit = work->fit;
    g_autofree Codes *codes = codes_read(path, work->error);
    if (!codes)
        return NULL;
    if (fit->width > 0 && (codes->width != fit->width || codes->height != fit->height)) {
        g_autofree char *name = g_filename_display_name(path);
        error_image(work->error, "\"%s\" is %dx%d, and the others are %dx%d", name, codes->width,
                    codes->height, fit->width, fit->height);
        return NULL;
    }
    fit->width = codes->width;
    fit->height = codes->height;
    work->step = MIN(work->step, codes->step);
    work->highest = MAX(work->highest, codes->highest);
    return g_steal_pointer(&codes);
}

/* The darks, or the brights, in the set's order. */
static GPtrArray *stacks_of(const DataSet *set, bool dark)
{
    GPtrArray *stacks = g_ptr_array_new();
    for (guint i = 0; i < set->stacks->len; i++) {
        if (g_array_index(set->stacks, Stack, i).is_dark == dark)
            g_ptr_array_add(stacks, &g_array_index(set->stacks, Stack, i));
    }
    return stacks;
}

static bool survey(Work *work, const Stack *dark, const Stack *bright)
{
    g_autofree Codes *first = read_image(work, dark->paths->pdata[0]);
    g_autofree Codes *second = first ? read_image(work, dark->paths->pdata[1]) : NULL;
    g_autofree Codes *lit = second ? read_image(work, bright->paths->pdata[0]) : NULL;
    if (!lit)
        return false;
    work->fit->survey = survey_images((const Codes *[]){first, second}, lit);
    if (work->fit->survey.darks_are_lit && isnan(dark->exposure_ns))
        g_ptr_array_add(
            work->fit->warnings,
            "the darkest images seem to have seen light, so the black "
            "level and the read noise come out too high; add a pair with the lens covered");
    return true;
}

static double measured_samples(const PhotonTransfer *fit)
{
    const Phase phase = fit->survey.even;
    return (double)phase.area.width * phase.area.height * (1 + __builtin_popcount(phase.twins)) /
           phase.cell / phase.cell;
}

static bool measure(Work *work, const Stack *stack, GArray *points)
{
    TransferPoint point = {.stack = stack};
    const guint pairs = stack->paths->len / 2;
    for (guint i = 0; i < 2 * pairs; i += 2) {
        g_autofree Codes *a = read_image(work, stack->paths->pdata[i]);
        g_autofree Codes *b = a ? read_image(work, stack->paths->pdata[i + 1]) : NULL;
        if (!b)
            return false;
        double variance = 0;
        point.mean += codes_measure_pair(a, b, work->fit->survey.even, &variance) / pairs;
        point.variance += variance / pairs;
    }
    g_array_append_val(points, point);
    return true;
}

static void scale_to_codes(GArray *points, double step)
{
    for (guint i = 0; i < points->len; i++) {
        g_array_index(points, TransferPoint, i).mean /= step;
        g_array_index(points, TransferPoint, i).variance /= step * step;
    }
}

static double exposure_s(const TransferPoint *point)
{
    return isnan(point->stack->exposure_ns) ? 0 : point->stack->exposure_ns / 1e9;
}

/* Straight lines through the darks' means and variances, against the exposure. */
static void fit_darks(const GArray *darks, Fit *means, Fit *variances)
{
    *means = *variances = (Fit){.terms = 2};
    for (guint i = 0; i < darks->len; i++) {
        const TransferPoint *dark = &g_array_index(darks, TransferPoint, i);
        const double terms[MOST_TERMS] = {
            1, exposure_s(dark) - exposure_s(&g_array_index(darks, TransferPoint, 0))};
        fit_add(means, terms, dark->mean, 1);
        fit_add(variances, terms, dark->variance, 1);
    }
    fit_solve(means);
    fit_solve(variances);
}

static gint compare_signals(gconstpointer first, gconstpointer second)
{
    const TransferPoint *a = first;
    const TransferPoint *b = second;
    return (a->signal > b->signal) - (a->signal < b->signal);
}

static const TransferPoint *point_at(const PhotonTransfer *fit, guint index)
{
    return &g_array_index(fit->points, TransferPoint, index);
}

/* The signal at which the sensor clips, or NaN if no point shows that by its falling variance. */
static double clipped_signal(const PhotonTransfer *fit, double *last_unclipped)
{
    guint peak = 0;
    for (guint i = 0; i < fit->points->len; i++)
        peak = point_at(fit, i)->variance > point_at(fit, peak)->variance ? i : peak;
    const TransferPoint *last = point_at(fit, fit->points->len - 1);
    const bool clips = last->variance < 0.8 * point_at(fit, peak)->variance;
    *last_unclipped = clips
                          ? fmax(GAIN_RANGE * point_at(fit, peak)->signal, point_at(fit, 0)->signal)
                          : last->signal;
    return clips ? last->signal : NAN;
}

typedef enum { GAIN_STANDARD, GAIN_WEIGHTED, GAIN_BENT, GAIN_BENT_AS_RESPONSE } GainMethod;

/* The slope at no signal, from the points up to `most_signal`. `count` is how many those are. */
static double slope_of(const Work *work, const Fit *variances, GainMethod method,
                       double most_signal, guint *count)
{
    const PhotonTransfer *fit = work->fit;
    Fit curve = {.terms = method == GAIN_BENT ? 2 : 1};
    for (*count = 0; *count < fit->points->len && point_at(fit, *count)->signal <= most_signal;
         ++*count) {
        const TransferPoint *point = point_at(fit, *count);
        const double since_s =
            exposure_s(point) - exposure_s(&g_array_index(work->darks, TransferPoint, 0));
        const double loss =
            method == GAIN_BENT_AS_RESPONSE ? work->loss_per_code * point->signal : 0;
        const double terms[MOST_TERMS] = {point->signal * pow(1 - 2 * loss, 2) / (1 - loss),
                                          point->signal * point->signal / most_signal};
        if (point->variance > 0)
            fit_add(&curve, terms,
                    point->variance - variances->factors[0] - variances->factors[1] * since_s,
                    method == GAIN_STANDARD ? 1 : 1 / pow(point->variance, 2));
    }
    fit_solve(&curve);
    return curve.factors[0];
}

/* Non-linearity bends the curve, and the standard's straight line then falls below the true gain.
 * So a bend in the lower part is allowed for, if it stands out of the variances' own scatter. If
 * not, the bend of the response may stand in for it. Small signals are no guide where rounding
 * hides the noise. */
static void fit_gain(const Work *work, const Fit *variances, double most_signal)
{
    PhotonTransfer *fit = work->fit;
    guint count = 0;
    fit->standard_codes_per_e = slope_of(work, variances, GAIN_STANDARD, most_signal, &count);
    const double straight = slope_of(work, variances, GAIN_WEIGHTED, most_signal, &count);
    const double bent =
        slope_of(work, variances, GAIN_BENT, BEND_RANGE / GAIN_RANGE * most_signal, &count);
    /* A variance of n samples scatters by the root of 2/n. Of a line through many, the end scatters
     * twice as much as their mean. */
    const double samples = measured_samples(fit);
    const double scatter = 2 * straight * sqrt(2 / samples / MAX(count, 1));
    const bool has_curve = count >= FEWEST_POINTS_FOR_CURVE;
    const double by_response =
        slope_of(work, variances, GAIN_BENT_AS_RESPONSE, most_signal, &count);
    if (variances->factors[0] < LEAST_VARIANCE)
        fit->codes_per_e = fit->standard_codes_per_e;
    else if (has_curve && fabs(bent - straight) > 3 * scatter)
        fit->codes_per_e = bent;
    else
        fit->codes_per_e =
            has_curve && fabs(bent - straight) < fabs(bent - by_response) ? straight : by_response;
}

static void check_model(const PhotonTransfer *fit, double most_signal)
{
    bool strays = false;
    for (guint i = 0; i < fit->points->len && point_at(fit, i)->signal <= most_signal; i++) {
        const TransferPoint *point = point_at(fit, i);
        const double ratio =
            point->variance / photon_transfer_model(fit, point->signal / fit->codes_per_e).variance;
        strays |= fabs(ratio - 1) > 0.15 + 5 * sqrt(2 / measured_samples(fit));
    }
    if (strays)
        g_ptr_array_add(fit->warnings,
                        "the noise does not follow the signal as a linear camera's does, "
                        "so the figures are unreliable; see --plot, and use one gain and no gamma");
}

/* The share of the signal that is lost at saturation, if the response is a parabola in the light.
 */
static double fit_nonlinearity(const PhotonTransfer *fit, double white)
{
    /* The constant is for light that comes whatever the exposure, such as smear. */
    Fit curve = {.terms = 3};
    int32_t count = 0;
    const double most_photons = point_at(fit, fit->points->len - 1)->stack->photons;
    for (guint i = 0; most_photons > 0 && i < fit->points->len; i++) {
        const TransferPoint *point = point_at(fit, i);
        const double light = point->stack->photons / most_photons;
        const double terms[MOST_TERMS] = {light, light * light, 1};
        if (point->signal < LINEARITY_RANGE[0] * white ||
            point->signal > LINEARITY_RANGE[1] * white)
            continue;
        fit_add(&curve, terms, point->signal, 1 / point->signal);
        count++;
    }
    if (count <= curve.terms)
        return NAN;
    fit_solve(&curve);
    const double bend = -curve.factors[1] * white / pow(curve.factors[0], 2);
    return (1 - sqrt(1 - 4 * CLAMP(bend, 0, 0.25))) / 2;
}

/* The stack with most images, and of those the nearest to that signal. */
static const TransferPoint *deepest(const GArray *points, double signal, double most_signal)
{
    const TransferPoint *best = &g_array_index(points, TransferPoint, 0);
    for (guint i = 1; i < points->len; i++) {
        const TransferPoint *point = &g_array_index(points, TransferPoint, i);
        const int64_t more = (int64_t)point->stack->paths->len - best->stack->paths->len;
        if (point->signal <= most_signal &&
            (more > 0 ||
             (more == 0 && fabs(point->signal - signal) <= fabs(best->signal - signal))))
            best = point;
    }
    return best;
}

static bool fit_patterns(const Work *work, double white, double most_signal)
{
    PhotonTransfer *fit = work->fit;
    const TransferPoint *dark = deepest(work->darks, 0, INFINITY);
    const TransferPoint *lit = deepest(fit->points, white / 2, most_signal);
    const double step = work->step;
    Pattern in_dark;
    Pattern in_light;
    if (!pattern_of_stack(dark->stack, fit->survey.lit, dark->variance * step * step, 0, &in_dark,
                          work->error) ||
        !pattern_of_stack(lit->stack, fit->survey.lit, lit->variance * step * step,
                          dark->mean * step, &in_light, work->error))
        return false;
    fit->hot_pixels = in_dark.high;
    fit->dead_pixels = in_light.low;
    /* The signal is that of the evenly lit part, so the variance must be too. */
    if (fit->survey.even.area.width < fit->survey.lit.area.width &&
        !pattern_of_stack(lit->stack, fit->survey.even, lit->variance * step * step, 0, &in_light,
                          work->error))
        return false;
    fit->prnu = sqrt(fmax(in_light.variance - fmax(in_dark.variance, 0), 0)) / step / lit->signal;
    return true;
}

static void fit_dark_figures(const Work *work, const Fit *means, const Fit *variances)
{
    PhotonTransfer *fit = work->fit;
    const double first_s = exposure_s(&g_array_index(work->darks, TransferPoint, 0));
    double longest_s = 0;
    for (guint i = 0; i < work->darks->len; i++)
        longest_s = fmax(longest_s,
                         fabs(exposure_s(&g_array_index(work->darks, TransferPoint, i)) - first_s));
    fit->black_codes = means->factors[0] - means->factors[1] * first_s;
    fit->dark_variance = variances->factors[0] - variances->factors[1] * first_s;
    fit->read_noise_e =
        sqrt(fmax(fit->dark_variance, LEAST_VARIANCE) - ROUNDING_VARIANCE) / fit->codes_per_e;

    /* A rise that is lost in the noise of the means is no measurement. */
    const double samples = measured_samples(fit);
    const bool is_seen = means->factors[1] * longest_s > 3 * sqrt(fit->dark_variance / samples);
    fit->dark_e_per_s = is_seen ? means->factors[1] / fit->codes_per_e : NAN;
    if (fit->black_codes < 2 * sqrt(fit->dark_variance))
        g_ptr_array_add(fit->warnings, "the darks are clipped at 0, so the read noise comes out "
                                       "too low; raise the camera's offset");
    if (fit->dark_variance < LEAST_VARIANCE)
        g_ptr_array_add(fit->warnings, "the darks' noise is under half a code, so the read noise "
                                       "is only an upper limit; use more bits or more gain");
}

static bool fit_points(Work *work)
{
    PhotonTransfer *fit = work->fit;
    Fit means;
    Fit variances;
    fit_darks(work->darks, &means, &variances);
    for (guint i = 0; i < fit->points->len; i++) {
        TransferPoint *point = &g_array_index(fit->points, TransferPoint, i);
        const double since_s =
            exposure_s(point) - exposure_s(&g_array_index(work->darks, TransferPoint, 0));
        point->signal = point->mean - means.factors[0] - means.factors[1] * since_s;
    }
    g_array_sort(fit->points, compare_signals);
    double most_signal = 0;
    double white = clipped_signal(fit, &most_signal);
    const double top = ldexp(1, fit->bit_depth) - 1 - means.factors[0];
    most_signal = fmax(fmin(most_signal, GAIN_RANGE * top), point_at(fit, 0)->signal);
    if (isnan(white)) {
        white = top;
        g_ptr_array_add(fit->warnings, "no image saturates, so the saturation is taken to be the "
                                       "ADC's top code; give --bit-depth if that is wrong");
    }
    fit->nonlinearity = fit_nonlinearity(fit, white);
    work->loss_per_code = fit->nonlinearity > 0 ? fit->nonlinearity / white : 0;
    if (most_signal > 0)
        fit_gain(work, &variances, most_signal);
    if (!(fit->codes_per_e > 1e-4))
        return error_value(work->error,
                           "the noise does not grow with the signal; it needs raw images of even "
                           "light below saturation, and no image twice");
    fit_dark_figures(work, &means, &variances);
    fit->saturation_e =
        white / fit->codes_per_e / (isnan(fit->nonlinearity) ? 1 : 1 - fit->nonlinearity);
    check_model(fit, most_signal);
    return fit_patterns(work, white, most_signal);
}

bool photon_transfer_fit(PhotonTransfer *fit, const DataSet *set, GError **error)
{
    *fit = (PhotonTransfer){.points = g_array_new(FALSE, FALSE, sizeof(TransferPoint)),
                            .warnings = g_ptr_array_new()};
    g_autoptr(GPtrArray) darks = stacks_of(set, true);
    g_autoptr(GPtrArray) brights = stacks_of(set, false);
    g_autoptr(GArray) dark_points = g_array_new(FALSE, FALSE, sizeof(TransferPoint));
    if (darks->len == 0 || brights->len == 0)
        return error_value(error,
                           "there is no pair of %s images; it needs two darks, and two or more of "
                           "each level of even light",
                           darks->len ? "bright" : "dark");
    Work work = {.fit = fit, .darks = dark_points, .step = INT32_MAX, .error = error};
    if (!survey(&work, darks->pdata[0], brights->pdata[brights->len / 3]))
        return false;
    for (guint i = 0; i < set->stacks->len; i++) {
        const Stack *stack = &g_array_index(set->stacks, Stack, i);
        if (!measure(&work, stack, stack->is_dark ? dark_points : fit->points))
            return false;
    }
    scale_to_codes(dark_points, work.step);
    scale_to_codes(fit->points, work.step);
    const int32_t used_bits = (int32_t)g_bit_storage((gulong)(work.highest / work.step));
    /* ADCs have an even number of bits. */
    fit->bit_depth = MAX(used_bits + used_bits % 2, 8);
    if (work.step > 1 && work.highest > UINT8_MAX)
        fit->bit_depth = MAX(17 - (int32_t)g_bit_storage((gulong)work.step), 8);
    else if (work.step == 1 && set->bit_depth >= used_bits)
        fit->bit_depth = set->bit_depth;
    if (set->bit_depth && set->bit_depth != fit->bit_depth)
        g_ptr_array_add(fit->warnings, "the codes do not fit the bit depth that was given, so the "
                                       "depth is taken from their range and their steps");
    return fit_points(&work);
}

void photon_transfer_clear(PhotonTransfer *fit)
{
    g_clear_pointer(&fit->points, g_array_unref);
    g_clear_pointer(&fit->warnings, g_ptr_array_unref);
}

TransferPoint photon_transfer_model(const PhotonTransfer *fit, double charge_e)
{
    const double loss =
        isnan(fit->nonlinearity) ? 0 : fit->nonlinearity * charge_e / fit->saturation_e;
    return (TransferPoint){.signal = fit->codes_per_e * charge_e * (1 - loss),
                           .variance = fit->dark_variance +
                                       charge_e * pow(fit->codes_per_e * (1 - 2 * loss), 2)};
}
