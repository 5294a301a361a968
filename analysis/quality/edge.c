/* The slanted-edge method of ISO 12233. Each line crosses the edge at another phase, so together
 * they give its profile in quarters of a pixel. The spectrum of that profile's slope is the MTF. */
#include <complex.h>
#include <math.h>

#include "analysis/quality/fit.h"
#include "analysis/quality/methods.h"

enum { BINS_PER_PX = 4, LEAST_SIDE = 12, MTF_POINTS = 201 /* from 0 to 1 cycle a pixel */ };
/* Halos are looked for this near the edge, in pixels. */
static const double HALO_PX = 10;

/* A region seen so that the edge runs down it. */
typedef struct {
    const Subject *subject;
    CcdtgRectangle area;
    bool transposed;
    int32_t columns, lines;
    Fit course; /* the edge's place in each line, as a parabola */
} Edge;

/* Sums over the edges that run one way. */
typedef struct {
    int32_t count;
    double mtf[MTF_POINTS];
    double overshoot, shift_px;
} Response;

static double level_at(const Edge *edge, int32_t column, int32_t line)
{
    return subject_luminance(edge->subject, edge->area.x + (edge->transposed ? line : column),
                             edge->area.y + (edge->transposed ? column : line));
}

static double side_level(const Edge *edge, int32_t column)
{
    double sum = 0;
    for (int32_t line = 0; line < edge->lines; line++)
        sum += level_at(edge, column, line) + level_at(edge, column + 1, line);
    return sum / 2 / edge->lines;
}

static Edge edge_in(const Subject *subject, CcdtgRectangle area)
{
    const Edge ways[2] = {{subject, area, false, area.width, area.height, {0}},
                          {subject, area, true, area.height, area.width, {0}}};
    double steps[2];
    for (int32_t i = 0; i < 2; i++)
        steps[i] = fabs(side_level(&ways[i], ways[i].columns - 2) - side_level(&ways[i], 0));
    return ways[steps[1] > steps[0]];
}

/* `line` may be a fraction. The first pixel spans 0 to 1. */
static double place_in(const Edge *edge, double line)
{
    const double down = line - (edge->lines - 1) / 2.0;
    return fit_value(&edge->course, (double[MOST_TERMS]){1, down, down * down});
}

/* At first, how much of the line is at the left side's level. */
static double rough_place(const Edge *edge, int32_t line, double left, double right)
{
    double sum = 0;
    for (int32_t column = 0; column < edge->columns; column++)
        sum += (right - level_at(edge, column, line)) / (right - left);
    return sum;
}

/* Then the centroid of its slope, in a Hann window about the last estimate. */
static double fine_place(const Edge *edge, int32_t line, double most_reach)
{
    const double centre = place_in(edge, line);
    const double reach = fmin(fmin(centre, edge->columns - centre), most_reach);
    double moment = 0;
    double mass = 0;
    for (int32_t column = 1; column < edge->columns; column++) {
        const double offset = column - centre;
        const double slope = level_at(edge, column, line) - level_at(edge, column - 1, line);
        const double weight = fabs(offset) < reach ? 1 + cos(G_PI * offset / reach) : 0;
        moment += weight * slope * offset;
        mass += weight * slope;
    }
    return fabs(moment) < fabs(mass) * reach ? centre + moment / mass : centre;
}

/* Returns how far the region reaches to either side of the edge, in every line. */
static double locate(Edge *edge, double left, double right)
{
    /* The last windows are narrow, since shading pulls a wide one's centroid. */
    static const double REACHES_PX[] = {0, INFINITY, 24, 24};
    for (size_t pass = 0; pass < G_N_ELEMENTS(REACHES_PX); pass++) {
        Fit course = {.terms = 3};
        for (int32_t line = 0; line < edge->lines; line++) {
            const double down = line - (edge->lines - 1) / 2.0;
            fit_add(&course, (double[MOST_TERMS]){1, down, down * down},
                    pass ? fine_place(edge, line, REACHES_PX[pass])
                         : rough_place(edge, line, left, right),
                    1);
        }
        fit_solve(&course);
        edge->course = course;
    }
    double reach = edge->columns;
    for (int32_t line = 0; line < edge->lines; line++)
        reach = fmin(reach, fmin(place_in(edge, line), edge->columns - place_in(edge, line)));
    return reach;
}

/* The rms by which the lines' own places miss the course, as a share of the region's width. */
static double scatter_of(const Edge *edge, double left, double right)
{
    double sum = 0;
    for (int32_t line = 0; line < edge->lines; line++)
        sum += pow(rough_place(edge, line, left, right) - place_in(edge, line), 2);
    return sqrt(sum / edge->lines) / edge->columns;
}

/* The edge spread function, at right angles to the edge, which lies between the middle two bins.
 * A bin's pixels are not spread evenly over it, so its mean is moved to its centre. */
static double *take_profile(const Edge *edge, int32_t bins)
{
    const double to_bins = BINS_PER_PX / hypot(1, edge->course.factors[1]);
    g_autofree Vector3 *sums = g_new0(Vector3, bins); /* of 1, the place and the level */
    for (int32_t line = 0; line < edge->lines; line++) {
        const double centre = place_in(edge, line);
        for (int32_t column = 0; column < edge->columns; column++) {
            const double bin = (column + 0.5 - centre) * to_bins + bins / 2.0;
            if (bin >= 0 && bin < bins)
                sums[(int32_t)bin] = vector_add(sums[(int32_t)bin],
                                                (Vector3){{1, bin, level_at(edge, column, line)}});
        }
    }
    int32_t filled = 0;
    for (int32_t bin = 0; bin < bins; bin++) {
        if (sums[bin].v[0] > 0)
            sums[filled++] = vector_scale(sums[bin], 1 / sums[bin].v[0]);
    }
    double *profile = g_new0(double, bins);
    for (int32_t bin = 0, below = 0; bin < bins; bin++) {
        while (below < filled - 2 && sums[below + 1].v[1] < bin + 0.5)
            below++;
        const double share =
            (bin + 0.5 - sums[below].v[1]) / (sums[below + 1].v[1] - sums[below].v[1]);
        profile[bin] = vector_mix(sums[below], sums[below + 1], CLAMP(share, 0, 1)).v[2];
    }
    return profile;
}

static void add_mtf(Response *response, const double *profile, int32_t bins)
{
    double at_zero = 0;
    for (int32_t point = 0; point < MTF_POINTS; point++) {
        const double turns_per_bin = (double)point / (MTF_POINTS - 1) / BINS_PER_PX;
        double complex sum = 0;
        for (int32_t bin = 1; bin < bins; bin++) {
            /* A Tukey window, whose flat middle leaves a wide blur as it is. */
            const double taper = fmax(fabs(4.0 * bin / bins - 2) - 1, 0);
            sum += (profile[bin] - profile[bin - 1]) * (1 + cos(G_PI * taper)) *
                   cexp(2 * G_PI * I * turns_per_bin * bin);
        }
        /* The bins and the difference of neighbours each blur as a box of one bin. */
        const double box = point ? sin(G_PI * turns_per_bin) / (G_PI * turns_per_bin) : 1;
        at_zero = point ? at_zero : cabs(sum);
        response->mtf[point] += cabs(sum) / at_zero / (box * box);
    }
}

/* The larger halo, as a share of the step. Each side's level is a line through its outer half,
 * which allows for shading. */
static double overshoot_of(const double *profile, int32_t bins)
{
    Fit sides[2] = {{.terms = 2}, {.terms = 2}};
    for (int32_t i = 0; i < bins / 2; i++) {
        const int32_t bin = i < bins / 4 ? i : i + bins / 2;
        fit_add(&sides[bin > bins / 2], (double[MOST_TERMS]){1, bin - bins / 2.0}, profile[bin], 1);
    }
    fit_solve(&sides[0]);
    fit_solve(&sides[1]);
    const double step = sides[1].factors[0] - sides[0].factors[0];
    const int32_t reach = MIN((int32_t)(HALO_PX * BINS_PER_PX), bins / 2 - 1);
    double most = 0;
    for (int32_t bin = bins / 2 - reach; bin < bins / 2 + reach; bin++) {
        const int32_t side = bin >= bins / 2;
        const double level = (profile[bin - 1] + 2 * profile[bin] + profile[bin + 1]) / 4;
        const double excess =
            level - fit_value(&sides[side], (double[MOST_TERMS]){1, bin - bins / 2.0});
        most = fmax(most, (side ? excess : -excess) / step);
    }
    return most;
}

static bool add_edge(const Subject *subject, const CcdtgRegion *region, Response responses[2],
                     GError **error)
{
    const CcdtgRectangle area = subject_pixels(subject, region);
    if (MIN(area.width, area.height) < LEAST_SIDE)
        return error_image(error, "an edge needs at least %d by %d pixels", LEAST_SIDE, LEAST_SIDE);
    Edge edge = edge_in(subject, area);
    const double left = side_level(&edge, 0);
    const double right = side_level(&edge, edge.columns - 2);
    if (fabs(right - left) <= 0.1 * (right + left))
        return error_image(error, "there is no edge in the region: its two sides are alike");
    const double reach_px = locate(&edge, left, right) / hypot(1, edge.course.factors[1]);
    if (!(reach_px >= LEAST_SIDE / 3.0) || scatter_of(&edge, left, right) > 0.15)
        return error_image(error, "no single edge runs through the region, clear of its sides");
    if (fabs(edge.course.factors[1]) * edge.lines < 1)
        return error_image(error, "the edge must be slanted, by at least a pixel over its length");

    const int32_t bins = 2 * BINS_PER_PX * (int32_t)reach_px;
    g_autofree double *profile = take_profile(&edge, bins);
    Response *response = &responses[edge.transposed];
    response->count++;
    add_mtf(response, profile, bins);
    response->overshoot += overshoot_of(profile, bins);
    /* A located region has its centre on the edge. */
    const double centre[2] = {region->x + region->width / 2 - area.x,
                              region->y + region->height / 2 - area.y};
    response->shift_px += place_in(&edge, centre[!edge.transposed] - 0.5) - centre[edge.transposed];
    return true;
}

static double mtf50_of(const Response *response)
{
    const double *mtf = response->mtf;
    const double half = response->count / 2.0;
    for (int32_t i = 1; i < MTF_POINTS; i++) {
        if (mtf[i] < half)
            return (i - (half - mtf[i]) / (mtf[i - 1] - mtf[i])) / (MTF_POINTS - 1);
    }
    return 1;
}

bool edge_measure(const Subject *subject, Findings *findings, GError **error)
{
    static const char *const NAMES[2][2] = {{"horizontal", "mtf50-horizontal"},
                                            {"vertical", "mtf50-vertical"}};
    Response responses[2] = {0};
    for (int32_t i = 0; i < subject->region_count; i++) {
        if (!add_edge(subject, &subject->regions[i], responses, error))
            return false;
    }
    const Response *across = &responses[0];
    const Response *down = &responses[1];
    const int32_t edges = subject->region_count;
    findings_add(findings, "mtf50",
                 (mtf50_of(across) * across->count + mtf50_of(down) * down->count) / edges);
    for (int32_t way = 0; way < 2; way++) {
        if (!responses[way].count)
            continue;
        findings_add(findings, NAMES[way][1], mtf50_of(&responses[way]));
        Curve *curve = findings_add_curve(findings, NAMES[way][0], CURVE_LINE);
        for (int32_t i = 0; i < MTF_POINTS; i += 2)
            findings_add_point(curve, (double)i / (MTF_POINTS - 1),
                               responses[way].mtf[i] / responses[way].count);
    }
    findings_add(findings, "mtf-nyquist",
                 (across->mtf[MTF_POINTS / 2] + down->mtf[MTF_POINTS / 2]) / edges);
    findings_add(findings, "overshoot", 100 * (across->overshoot + down->overshoot) / edges);
    /* A wrong tone curve moves opposite edges opposite ways, so that cancels. */
    if (subject->is_located)
        findings_add(
            findings, "shift",
            hypot(across->shift_px / MAX(across->count, 1), down->shift_px / MAX(down->count, 1)));
    if (subject_clipped(subject, subject_pixels(subject, subject->regions)) > 0.25)
        findings->warning = "the edge's bright side is clipped, which makes it look sharper";
    return true;
}
