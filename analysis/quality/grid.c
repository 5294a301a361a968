/* Distortion and lateral colour, from a grid of dots. They are fitted in the form that the lens's
 * settings have: what lies at r belongs at r / (1 + distortion * r^2), with r = 1 at the corner. */
#include <math.h>

#include "analysis/quality/dots.h"
#include "analysis/quality/fit.h"
#include "analysis/quality/methods.h"

enum { LEAST_DOTS = 25, RED = 0, GREEN = 1, BLUE = 2 };
static const double MOST_DISTORTION = 0.45;
/* Dots that miss the best grid by more than this share of its pitch, as an rms, are no grid. */
static const double MOST_MISFIT = 0.1;

typedef struct {
    const GArray *dots;
    Place centre;
    Place radius_per_px;
} Grid;

static Place undistorted(const Grid *grid, Place place, double distortion)
{
    const Place way = {(place.x - grid->centre.x) * grid->radius_per_px.x,
                       (place.y - grid->centre.y) * grid->radius_per_px.y};
    const double stretch = 1 + distortion * (way.x * way.x + way.y * way.y);
    return (Place){way.x / stretch, way.y / stretch};
}

/* How far the dots lie from the best even grid, once that distortion is undone. It is an rms, in
 * pitches. `maps` gets the way from a place to its column and its row. */
static double misfit_of(const Grid *grid, double distortion, Fit maps[2])
{
    maps[0] = maps[1] = (Fit){.terms = 3};
    double sum = 0;
    for (guint i = 0; i < 2 * grid->dots->len; i++) {
        const Dot *dot = &g_array_index(grid->dots, Dot, i % grid->dots->len);
        const Place ideal = undistorted(grid, dot->centres[GREEN], distortion);
        const double terms[3] = {1, ideal.x, ideal.y};
        for (int32_t way = 0; way < 2; way++) {
            const double number = way ? dot->row : dot->column;
            if (i == grid->dots->len)
                fit_solve(&maps[way]);
            if (i < grid->dots->len)
                fit_add(&maps[way], terms, number, 1);
            else
                sum += pow(fit_value(&maps[way], terms) - number, 2);
        }
    }
    return sqrt(sum / grid->dots->len);
}

static double find_distortion(const Grid *grid)
{
    Fit maps[2];
    double low = -MOST_DISTORTION;
    double high = MOST_DISTORTION;
    while (high - low > 1e-6) {
        const double third = (high - low) / 3;
        if (misfit_of(grid, low + third, maps) < misfit_of(grid, high - third, maps))
            high -= third;
        else
            low += third;
    }
    return (low + high) / 2;
}

/* By what share red's image is larger than blue's. A shift of the whole does not count. */
static double red_growth(const Grid *grid, double distortion)
{
    Fit fit = {.terms = 3};
    for (guint i = 0; i < grid->dots->len; i++) {
        const Place *centres = g_array_index(grid->dots, Dot, i).centres;
        const Place red = undistorted(grid, centres[RED], distortion);
        const Place blue = undistorted(grid, centres[BLUE], distortion);
        fit_add(&fit, (double[MOST_TERMS]){(red.x + blue.x) / 2, 1, 0}, red.x - blue.x, 1);
        fit_add(&fit, (double[MOST_TERMS]){(red.y + blue.y) / 2, 0, 1}, red.y - blue.y, 1);
    }
    fit_solve(&fit);
    return fit.factors[0];
}

/* Each dot's own distortion: its radius over that of its place on the even grid. */
static void add_plot(const Grid *grid, const Fit maps[2], Findings *findings)
{
    const double *a = maps[0].factors;
    const double *b = maps[1].factors;
    const double determinant = a[1] * b[2] - a[2] * b[1];
    Curve *curve = findings_add_curve(findings, "distortion", CURVE_DOTS);
    for (guint i = 0; i < grid->dots->len; i++) {
        const Dot *dot = &g_array_index(grid->dots, Dot, i);
        const Place seen = undistorted(grid, dot->centres[GREEN], 0);
        const Place numbers = {dot->column - a[0], dot->row - b[0]};
        const double ideal =
            hypot(b[2] * numbers.x - a[2] * numbers.y, a[1] * numbers.y - b[1] * numbers.x) /
            fabs(determinant);
        const double radius = hypot(seen.x, seen.y);
        if (radius > 0.15)
            findings_add_point(curve, radius, 100 * (radius / ideal - 1));
    }
}

bool grid_measure(const Subject *subject, Findings *findings, GError **error)
{
    const CcdtgRegion *region = subject->regions;
    g_autoptr(GArray) dots = dots_find(subject, subject_pixels(subject, region));
    if (dots->len < LEAST_DOTS)
        return error_image(error,
                           "the region needs a grid of at least %d dark dots, and %u were found",
                           LEAST_DOTS, dots->len);
    const double corner = hypot(region->width, region->height / subject->pixel_aspect) / 2;
    const Grid grid = {dots,
                       {region->x + region->width / 2, region->y + region->height / 2},
                       {1 / corner, 1 / corner / subject->pixel_aspect}};
    const double distortion = find_distortion(&grid);
    Fit maps[2];
    if (!(misfit_of(&grid, distortion, maps) < MOST_MISFIT))
        return error_image(error, "the dots in the region do not lie on a grid");

    findings_add(findings, "distortion", 100 * distortion);
    /* At the corner, distortion magnifies a small step outwards by the last factor. */
    findings_add(findings, "lateral-color",
                 red_growth(&grid, distortion) * hypot(region->width, region->height) / 2 *
                     (1 + distortion) / (1 - distortion));
    add_plot(&grid, maps, findings);
    return true;
}
