#include "analysis/quality/subject.h"

#include <math.h>

#include "analysis/quality/fit.h"

enum { NOISE_TILE = 16 };

static int32_t nearest_edge(double place, int32_t length)
{
    return (int32_t)CLAMP(ceil(place - 0.5), 0, length);
}

CcdtgRectangle subject_pixels(const Subject *subject, const CcdtgRegion *region)
{
    const Rgb16 *picture = subject->picture;
    const int32_t x = nearest_edge(region->x, picture->width);
    const int32_t y = nearest_edge(region->y, picture->height);
    return (CcdtgRectangle){x, y, nearest_edge(region->x + region->width, picture->width) - x,
                            nearest_edge(region->y + region->height, picture->height) - y};
}

Vector3 subject_reference(const CcdtgRegion *region)
{
    Vector3 reference;
    for (int32_t i = 0; i < 3; i++)
        reference.v[i] = CLAMP(region->reference[i], 0, 1);
    return reference;
}

Vector3 subject_mean(const Subject *subject, CcdtgRectangle area)
{
    Vector3 sum = {{0}};
    for (int32_t y = area.y; y < area.y + area.height; y++) {
        for (int32_t x = area.x; x < area.x + area.width; x++) {
            const Vector3 colour = subject_colour(subject, x, y);
            for (int32_t i = 0; i < 3; i++)
                sum.v[i] += colour.v[i];
        }
    }
    return vector_scale(sum, 1 / fmax((double)area.width * area.height, 1));
}

/* The plane's three terms are orthogonal over a tile, so each takes away its own share. */
static double tile_variance(const Subject *subject, CcdtgRectangle tile, const Vector3 *weights)
{
    const double first = subject_weigh(subject_colour(subject, tile.x, tile.y), weights);
    double products[3] = {0};
    double norms[3] = {0};
    double squares = 0;
    for (int32_t y = 0; y < tile.height; y++) {
        for (int32_t x = 0; x < tile.width; x++) {
            const double value =
                subject_weigh(subject_colour(subject, tile.x + x, tile.y + y), weights) - first;
            const double terms[3] = {1, x - (tile.width - 1) / 2.0, y - (tile.height - 1) / 2.0};
            squares += value * value;
            for (int32_t i = 0; i < 3; i++) {
                products[i] += terms[i] * value;
                norms[i] += terms[i] * terms[i];
            }
        }
    }
    for (int32_t i = 0; i < 3; i++)
        squares -= norms[i] > 0 ? products[i] * products[i] / norms[i] : 0;
    return fmax(squares, 0) / MAX(tile.width * tile.height - 3, 1);
}

double subject_noise(const Subject *subject, CcdtgRectangle area, const Vector3 *weights)
{
    const int32_t width = MIN(area.width, NOISE_TILE);
    const int32_t height = MIN(area.height, NOISE_TILE);
    g_autoptr(GArray) variances = g_array_new(FALSE, FALSE, sizeof(double));
    for (int32_t y = area.y; y + height <= area.y + area.height; y += height) {
        for (int32_t x = area.x; x + width <= area.x + area.width; x += width) {
            const double variance =
                tile_variance(subject, (CcdtgRectangle){x, y, width, height}, weights);
            g_array_append_val(variances, variance);
        }
    }
    return sqrt(fit_median(variances));
}

double subject_clipped(const Subject *subject, CcdtgRectangle area)
{
    int64_t count = 0;
    for (int32_t y = area.y; y < area.y + area.height; y++) {
        for (int32_t x = area.x; x < area.x + area.width; x++) {
            const uint16_t *pixel = rgb16_pixel(subject->picture, x, y);
            count += MAX(MAX(pixel[0], pixel[1]), pixel[2]) >= UINT16_MAX - 16;
        }
    }
    return (double)count / area.width / area.height;
}
