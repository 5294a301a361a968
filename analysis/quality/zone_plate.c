/* A demosaic's artefacts, on grey rings whose phase grows with the radius squared. In each small
 * tile those rings are fitted with any contrast and phase. What is left is not in the scene. */
#include <complex.h>
#include <math.h>

#include "analysis/lab.h"
#include "analysis/quality/fit.h"
#include "analysis/quality/methods.h"

enum { TILE = 16, PROFILE_BINS = 2048, BANDS = 20 /* up to half a cycle a pixel */ };
/* The rings' rate is found within this share of the region's half width. */
static const double INNER_SHARE = 0.3;
/* Every demosaic can resolve rings up to here, in cycles a pixel. So these count as edges. */
static const double MOST_ZIPPER_FREQUENCY = 0.25;

typedef struct {
    const Subject *subject;
    CcdtgRectangle area;
    double centre_x, centre_y, corner_squared;
    double turns_per_square_px;
    Vector3 balance; /* the gains that take the picture's cast away */
} Plate;

typedef struct {
    double tiles, false_colour, aliasing;
} Band;

/* In an ideal lens's image, and in the square of a pixel's width. */
static double radius_squared(const Plate *plate, double x, double y)
{
    const double across = x + 0.5 - plate->centre_x;
    const double down = (y + 0.5 - plate->centre_y) / plate->subject->pixel_aspect;
    const double squared = across * across + down * down;
    const double stretch = 1 + plate->subject->distortion * squared / plate->corner_squared;
    return squared / (stretch * stretch);
}

/* Over the radius squared the rings are one sine wave, so this looks for the strongest. Returns its
 * share of the profile's variance. */
static double find_rate(Plate *plate)
{
    const CcdtgRectangle area = plate->area;
    const double reach = INNER_SHARE * area.width / 2;
    const double mean = subject_luminance_of(subject_mean(plate->subject, area));
    double sums[PROFILE_BINS] = {0};
    double squares = 0;
    double count = 0;
    /* Tall pixels alias the rings above and below the centre, so a band across it is used. */
    const double lines = fmax(reach * pow(plate->subject->pixel_aspect, 2), 2);
    const int32_t top = (int32_t)fmax(plate->centre_y - lines, area.y);
    for (int32_t y = top; y < fmin(plate->centre_y + lines, area.y + area.height); y++) {
        for (int32_t x = (int32_t)(plate->centre_x - reach); x < plate->centre_x + reach; x++) {
            const double bin = radius_squared(plate, x, y) / (reach * reach) * PROFILE_BINS;
            if (!(bin < PROFILE_BINS))
                continue;
            const double level = subject_luminance(plate->subject, x, y) - mean;
            sums[(int32_t)bin] += level;
            squares += level * level;
            count++;
        }
    }
    double strongest = 0;
    for (int32_t step = 100; step < 50 * fmin(reach / 2, PROFILE_BINS / 8.0); step++) {
        const double turns = step / 50.0;
        const double complex rotation = cexp(2 * G_PI * I * turns / PROFILE_BINS);
        double complex sum = 0;
        for (int32_t bin = 0; bin < PROFILE_BINS; bin++)
            sum = sum * rotation + sums[bin];
        if (cabs(sum) > strongest) {
            strongest = cabs(sum);
            plate->turns_per_square_px = turns / (reach * reach);
        }
    }
    return strongest > 0.01 * mean * count ? 2 * strongest * strongest / (squares * count) : 0;
}

/* Fills in what the rings do not explain, as shares of the tile's mean. The terms that grow across
 * the tile allow for a small error in the centre or the rate. Returns the mean chroma. */
static double take_residuals(const Plate *plate, int32_t left, int32_t top,
                             double residuals[TILE][TILE])
{
    double terms[TILE * TILE][MOST_TERMS];
    Fit fit = {.terms = MOST_TERMS};
    double chroma = 0;
    double mean = 0;
    for (int32_t i = 0; i < TILE * TILE; i++) {
        const int32_t x = i % TILE;
        const int32_t y = i / TILE;
        const double phase =
            2 * G_PI * plate->turns_per_square_px * radius_squared(plate, left + x, top + y);
        const double wave[2] = {cos(phase), sin(phase)};
        const double slopes[3] = {1, x - (TILE - 1) / 2.0, y - (TILE - 1) / 2.0};
        terms[i][0] = 1;
        for (int32_t j = 1; j < MOST_TERMS; j++)
            terms[i][j] = wave[j % 2] * slopes[(j - 1) / 2];
        Vector3 colour = subject_colour(plate->subject, left + x, top + y);
        residuals[y][x] = subject_luminance_of(colour);
        mean += residuals[y][x] / (TILE * TILE);
        fit_add(&fit, terms[i], residuals[y][x], 1);
        for (int32_t j = 0; j < 3; j++)
            colour.v[j] *= plate->balance.v[j];
        const Lab lab = lab_of(colour);
        chroma += sqrt(lab.a * lab.a + lab.b * lab.b);
    }
    fit_solve(&fit);
    for (int32_t i = 0; i < TILE * TILE; i++) {
        double *residual = &residuals[i / TILE][i % TILE];
        *residual = (*residual - fit_value(&fit, terms[i])) / fmax(mean, 1e-4);
    }
    return chroma / (TILE * TILE);
}

/* The rms of the part that alternates from pixel to pixel, along the rings. */
static double zipper_of(double residuals[TILE][TILE], bool rings_run_down)
{
    double sum = 0;
    for (int32_t a = 0; a < TILE; a++) {
        for (int32_t b = 1; b < TILE - 1; b++) {
            const double bend =
                rings_run_down ? residuals[b - 1][a] - 2 * residuals[b][a] + residuals[b + 1][a]
                               : residuals[a][b - 1] - 2 * residuals[a][b] + residuals[a][b + 1];
            sum += bend * bend / 16;
        }
    }
    return sqrt(sum / (TILE * (TILE - 2)));
}

/* `zipper` gets a count of tiles, and their sum. */
static void add_tile(const Plate *plate, int32_t left, int32_t top, Band *bands, double zipper[2])
{
    const double x = left + (TILE - 1) / 2.0;
    const double y = top + (TILE - 1) / 2.0;
    const double across = plate->turns_per_square_px * fabs(radius_squared(plate, x + 0.5, y) -
                                                            radius_squared(plate, x - 0.5, y));
    const double down = plate->turns_per_square_px *
                        fabs(radius_squared(plate, x, y + 0.5) - radius_squared(plate, x, y - 0.5));
    const double frequency = hypot(across, down);
    if (!(frequency < 0.5))
        return;
    double residuals[TILE][TILE];
    Band *band = &bands[(int32_t)(frequency * 2 * BANDS)];
    band->tiles++;
    band->false_colour += take_residuals(plate, left, top, residuals);
    double squares = 0;
    for (int32_t i = 0; i < TILE * TILE; i++)
        squares += residuals[i / TILE][i % TILE] * residuals[i / TILE][i % TILE];
    band->aliasing += 100 * sqrt(squares / (TILE * TILE));
    if (frequency < MOST_ZIPPER_FREQUENCY) {
        zipper[0]++;
        zipper[1] += 100 * zipper_of(residuals, across > down);
    }
}

bool zone_plate_measure(const Subject *subject, Findings *findings, GError **error)
{
    const CcdtgRegion *region = subject->regions;
    const CcdtgRectangle area = subject_pixels(subject, region);
    const double height = region->height / subject->pixel_aspect;
    Plate plate = {.subject = subject,
                   .area = area,
                   .centre_x = area.x + area.width / 2.0,
                   .centre_y = area.y + area.height / 2.0,
                   .corner_squared = (region->width * region->width + height * height) / 4};
    plate.centre_x += CLAMP(region->x + region->width / 2 - plate.centre_x, -1, 1);
    plate.centre_y += CLAMP(region->y + region->height / 2 - plate.centre_y, -1, 1);
    if (MIN(area.width, area.height) < 2 * TILE || find_rate(&plate) < 0.2)
        return error_image(error, "the region has no zone plate about its centre");
    const Vector3 mean = subject_mean(subject, area);
    for (int32_t i = 0; i < 3; i++)
        plate.balance.v[i] = subject_luminance_of(mean) / fmax(mean.v[i], 1e-4);

    Band bands[BANDS] = {0};
    double zipper[2] = {0};
    for (int32_t y = area.height % TILE / 2; y + TILE <= area.height; y += TILE) {
        for (int32_t x = area.width % TILE / 2; x + TILE <= area.width; x += TILE)
            add_tile(&plate, area.x + x, area.y + y, bands, zipper);
    }
    if (zipper[0] == 0)
        return error_image(error, "the picture is too small to resolve the zone plate");

    Band all = {0};
    Curve *false_colour = findings_add_curve(findings, "false-color", CURVE_LINE);
    Curve *aliasing = findings_add_curve(findings, "aliasing", CURVE_LINE);
    for (int32_t i = 0; i < BANDS; i++) {
        all = (Band){all.tiles + bands[i].tiles, all.false_colour + bands[i].false_colour,
                     all.aliasing + bands[i].aliasing};
        findings_add_point(false_colour, (i + 0.5) / 2 / BANDS,
                           bands[i].false_colour / bands[i].tiles);
        findings_add_point(aliasing, (i + 0.5) / 2 / BANDS, bands[i].aliasing / bands[i].tiles);
    }
    findings_add(findings, "false-color", all.false_colour / all.tiles);
    findings_add(findings, "aliasing", all.aliasing / all.tiles);
    findings_add(findings, "zipper", zipper[1] / zipper[0]);
    return true;
}
