#include "sensor/optics/stray_light.h"

#include <string.h>

/* Copies of three rows as they were, each with one more value at either end. */
enum { KEPT_ROWS = 3 };

static int32_t reflected(int32_t y, int32_t height)
{
    return y < height ? ABS(y) : height - 2;
}

/* Fills a row for each row of the mosaic, and returns the highest value. */
static float find_veils(float *veils, const Response *response, Vector3 veil, int32_t width,
                        const SensorKernels *kernels)
{
    float peak = 0;
    for (int32_t y = 0; y < MOSAIC_ROWS; y++) {
        const float *weights[RGB_PLANES];
        response_weights(response, true, y, 0, weights);
        const WeightedRow terms[] = {{weights[0], (float)veil.v[0]},
                                     {weights[1], (float)veil.v[1]},
                                     {weights[2], (float)veil.v[2]}};
        float *row = ROW(veils, y, response->stride);
        kernels->weigh_rows(row, 0, terms, RGB_PLANES, width);
        for (int32_t x = 0; x < width; x++) {
            row[x] = MAX(row[x], 0);
            peak = MAX(peak, row[x]);
        }
    }
    return peak;
}

void stray_light_apply(PhotocurrentMap *map, const Conditions *conditions, const Response *response,
                       Vector3 veil, const SensorKernels *kernels)
{
    const Excerpt excerpt = catalogue_excerpt(conditions->part);
    Rectangle area = conditions->part->array->effective;
    area.y += excerpt.first_row;
    area.height = excerpt.rows;
    const float given = (float)((1 - conditions->lens.flare) * conditions->flaws.crosstalk);
    const float kept = (float)(1 - conditions->lens.flare) - 4 * given;
    const int32_t pitch = rows_stride(area.width + 2);
    g_autofree float *copies = g_malloc(rows_bytes(KEPT_ROWS, pitch));
    g_autofree float *veils = g_malloc(rows_bytes(MOSAIC_ROWS, response->stride));
    g_autofree float *peaks = g_memdup2(map->row_peaks + area.y, rows_bytes(1, area.height));
    const float veil_peak = find_veils(veils, response, veil, area.width, kernels);
    float *currents = ROW(map->currents, area.y, map->stride) + area.x;

    for (int32_t y = -1; y < area.height; y++) {
        if (y + 1 < area.height) {
            float *next = ROW(copies, (y + 1) % KEPT_ROWS, pitch) + 1;
            memcpy(next, ROW(currents, y + 1, map->stride), rows_bytes(1, area.width));
            next[-1] = next[1];
            next[area.width] = next[area.width - 2];
        }
        if (y < 0)
            continue;
        const int32_t above = reflected(y - 1, area.height);
        const int32_t below = reflected(y + 1, area.height);
        const float *own = ROW(copies, y % KEPT_ROWS, pitch) + 1;
        const WeightedRow terms[] = {{own, kept},
                                     {own - 1, given},
                                     {own + 1, given},
                                     {ROW(copies, above % KEPT_ROWS, pitch) + 1, given},
                                     {ROW(copies, below % KEPT_ROWS, pitch) + 1, given},
                                     {ROW(veils, y % MOSAIC_ROWS, response->stride),
                                      response->row_gains[excerpt.first_row + y]}};
        kernels->weigh_rows(ROW(currents, y, map->stride), 0, terms, G_N_ELEMENTS(terms),
                            area.width);
        /* A bound serves as well as the peak itself. */
        map->row_peaks[area.y + y] = MAX(peaks[y], MAX(peaks[above], peaks[below])) + veil_peak;
    }
}
