/* How much of a fine, faint texture is kept. With the chart's artwork this is the cross-correlation
 * method of ISO 19567-2, in which noise and made-up detail do not count. Without it, the picture's
 * spectrum is compared with the 1 / f^2 of an ideal chart. */
#include <complex.h>
#include <math.h>

#include "analysis/quality/methods.h"

/* A tile has TILE by TILE pixels, and its spectrum runs to TILE / 2 cycles each way. */
enum { TILE = 64, HALF = TILE / 2, RINGS = 16, SECTORS = 8, MOST_TILES = 7 /* on a side */ };

typedef double complex Spectrum2D[TILE][HALF];

typedef struct {
    /* A shift turns the phase, and differently in each direction. So the sectors stay apart. */
    double complex cross[RINGS][SECTORS];
    double power[RINGS], flattened_power[RINGS], counts[RINGS];
} Rings;

/* The Hann-windowed wave of k cycles a tile, at each pixel of a side. Row k + HALF is that of k. */
static double complex *make_waves(int32_t first, int32_t count, double start, double length)
{
    double complex *waves = g_new(double complex, (gsize)TILE *(gsize)count);
    for (int32_t i = 0; i < count; i++) {
        const double place = (first + i + 0.5 - start) / length;
        for (int32_t k = -HALF; k < HALF; k++)
            waves[(k + HALF) * count + i] =
                (1 - cos(2 * G_PI * place)) / length * cexp(-2 * G_PI * I * k * place);
    }
    return waves;
}

/* Of the contrast about the tile's mean. The tile may have any size and place, which lets a scaled
 * picture be compared with the artwork without resampling either. */
static void transform(const Subject *subject, const CcdtgRegion *tile, Spectrum2D spectrum)
{
    const CcdtgRectangle area = subject_pixels(subject, tile);
    const double mean = fmax(subject_luminance_of(subject_mean(subject, area)), 1e-4);
    g_autofree double complex *across = make_waves(area.x, area.width, tile->x, tile->width);
    g_autofree double complex *down = make_waves(area.y, area.height, tile->y, tile->height);
    for (int32_t i = 0; i < TILE * HALF; i++)
        spectrum[i / HALF][i % HALF] = 0;
    for (int32_t y = 0; y < area.height; y++) {
        double complex line[HALF] = {0};
        for (int32_t x = 0; x < area.width; x++) {
            const double contrast = subject_luminance(subject, area.x + x, area.y + y) / mean - 1;
            for (int32_t k = 0; k < HALF; k++)
                line[k] += contrast * across[(k + HALF) * area.width + x];
        }
        for (int32_t i = 0; i < TILE * HALF; i++)
            spectrum[i / HALF][i % HALF] += line[i % HALF] * down[i / HALF * area.height + y];
    }
}

static void add_spectra(Rings *rings, Spectrum2D seen, Spectrum2D artwork)
{
    for (int32_t i = 0; i < TILE * HALF; i++) {
        const int32_t down = i / HALF - HALF;
        const double cycles = hypot(i % HALF, down);
        const int32_t ring = (int32_t)(cycles * RINGS / HALF);
        if (ring >= RINGS || cycles == 0)
            continue;
        const int32_t sector = (int32_t)((atan2(down, i % HALF) / G_PI + 0.5) * SECTORS);
        const double complex own = artwork[i / HALF][i % HALF];
        const double power = creal(own * conj(own));
        rings->cross[ring][MIN(sector, SECTORS - 1)] += seen[i / HALF][i % HALF] * conj(own);
        rings->power[ring] += power;
        rings->flattened_power[ring] += power * cycles * cycles;
        rings->counts[ring]++;
    }
}

static double kept_in(const Rings *rings, int32_t ring, bool has_artwork)
{
    /* The innermost ring is too near the tile's own size to follow the law. */
    if (!has_artwork)
        return ring == 0 ? 1
                         : sqrt(rings->flattened_power[ring] / rings->counts[ring] /
                                (rings->flattened_power[1] / rings->counts[1]));
    double sum = 0;
    for (int32_t sector = 0; sector < SECTORS; sector++)
        sum += cabs(rings->cross[ring][sector]);
    return sum / rings->power[ring];
}

/* The tiles are laid out in `layout`, and this is one of them within `region`. */
static CcdtgRegion tile_of(const CcdtgRegion *region, const CcdtgRegion *layout, double across,
                           double down)
{
    const double width = TILE * region->width / layout->width;
    const double height = TILE * region->height / layout->height;
    return (CcdtgRegion){.x = region->x + across * (region->width - width),
                         .y = region->y + down * (region->height - height),
                         .width = width,
                         .height = height};
}

bool dead_leaves_measure(const Subject *subject, Findings *findings, GError **error)
{
    const CcdtgRegion *region = subject->regions;
    const CcdtgRegion *layout = subject->artwork ? &subject->artwork_region : region;
    const int32_t columns = (int32_t)fmin(layout->width / TILE, MOST_TILES);
    const int32_t rows = (int32_t)fmin(layout->height / TILE, MOST_TILES);
    if (columns < 1 || rows < 1 || region->width < TILE / 2.0 || region->height < TILE / 2.0)
        return error_image(error, "dead leaves need at least %d by %d pixels", TILE, TILE);
    const Subject artwork = {.picture = subject->artwork,
                             .light =
                                 subject->artwork ? rgb16_light_table(subject->artwork) : NULL};

    Rings rings = {0};
    g_autofree Spectrum2D *spectra = g_new(Spectrum2D, 2);
    for (int32_t i = 0; i < columns * rows; i++) {
        const int32_t row = i / columns;
        const double across = (i % columns + 0.5) / columns;
        const double down = (row + 0.5) / rows;
        const CcdtgRegion tiles[2] = {tile_of(region, layout, across, down),
                                      tile_of(layout, layout, across, down)};
        transform(subject, &tiles[0], spectra[0]);
        if (subject->artwork)
            transform(&artwork, &tiles[1], spectra[1]);
        add_spectra(&rings, spectra[0], spectra[subject->artwork != NULL]);
    }
    /* The coarsest detail counts as kept whole, so that the tone curve's contrast does not count.
     * A blur's loss grows with the frequency squared, which gives its value at 0. */
    const double first = kept_in(&rings, 0, subject->artwork != NULL);
    const double coarsest = first + (first - kept_in(&rings, 1, subject->artwork != NULL)) / 4;
    if (!(rings.power[1] > 1e-12 && coarsest > 0.3))
        return error_image(error, "the region does not have the chart's texture");

    double sum = 0;
    Curve *curve = findings_add_curve(findings, "texture", CURVE_LINE);
    for (int32_t ring = 0; ring < RINGS; ring++) {
        const double kept = kept_in(&rings, ring, subject->artwork != NULL) / coarsest;
        findings_add_point(curve, (ring + 0.5) / 2 / RINGS, kept);
        sum += kept;
    }
    findings_add(findings, "texture", 100 * sum / RINGS);
    if (!subject->artwork)
        findings->warning = "without the facts this is an estimate, which takes noise for texture";
    return true;
}
