#include "sensor/optics/photocurrent_map.h"

#include <string.h>

typedef struct {
    PhotocurrentMap *map;
    const Response *response;
    const SensorKernels *kernels;
} Work;

PhotocurrentMap *photocurrent_map_new(const SensorPart *part, bool with_colour)
{
    PhotocurrentMap *map = g_new0(PhotocurrentMap, 1);
    map->shown = (Window){INT64_MIN, INT64_MAX};
    map->stride = row_stride(catalogue_columns(part));
    map->currents = rows_new(2 * catalogue_stages(part), map->stride);
    map->row_peaks = g_new0(float, 2 * catalogue_stages(part));
    if (with_colour)
        map->colour = rows_new(part->array->effective.height * RGB_PLANES, map->stride);
    column_sums_init(&map->sums, map->currents, catalogue_stages(part), map->stride);
    return map;
}

void photocurrent_map_free(PhotocurrentMap *map)
{
    column_sums_clear(&map->sums);
    g_aligned_free(map->currents);
    g_aligned_free(map->colour);
    g_clear_pointer(&map->deferred_colour, deferred_colour_free);
    g_free(map->row_peaks);
    g_free(map);
}

const float *photocurrent_map_colour_row(const PhotocurrentMap *map, int32_t y, int32_t plane)
{
    return ROW(map->colour, y * RGB_PLANES + plane, map->stride);
}

static void take_row(void *context, int32_t y, const float *const planes[RGBA_PLANES])
{
    const Work *work = context;
    const PhotocurrentMap *map = work->map;
    const Rectangle area = work->response->part->array->effective;
    float *currents = ROW(map->currents, area.y + y, map->stride) + area.x;
    const float *weights[RGB_PLANES];
    response_weights(work->response, y, 0, weights);
    map->row_peaks[area.y + y] = work->kernels->filter_colour(
        currents, planes, weights, work->response->row_gains[y], area.width);
    for (int32_t i = 0; map->colour && i < RGB_PLANES; i++)
        memcpy(ROW(map->colour, y * RGB_PLANES + i, map->stride), planes[i],
               rows_bytes(1, area.width));
}

void photocurrent_map_expose(PhotocurrentMap *map, Picture picture, const View *view, Blur blur,
                             const Response *response, const SensorKernels *kernels,
                             Workers *workers)
{
    Work work = {map, response, kernels};
    const Projection projection = {picture, *view, blur, RGB_PLANES, take_row, &work};
    lens_project(&projection, kernels, workers);

    map->peak_current = 0;
    for (int32_t row = 0; row < response->part->array->height; row++)
        map->peak_current = MAX(map->peak_current, map->row_peaks[row]);
    column_sums_forget(&map->sums);
}

void photocurrent_map_blend(PhotocurrentMap *map, PhotocurrentMap *other, float share,
                            const SensorPart *part)
{
    rows_blend(map->currents, other->currents, share, part->array->height, map->stride);
    if (map->colour)
        rows_blend(map->colour, other->colour, share, RGB_PLANES * part->array->effective.height,
                   map->stride);
    else
        map->deferred_colour = deferred_colour_blend(
            map->deferred_colour, g_steal_pointer(&other->deferred_colour), share);
    for (int32_t row = 0; row < part->array->height; row++)
        map->row_peaks[row] = MAX(map->row_peaks[row], other->row_peaks[row]);
    map->peak_current = MAX(map->peak_current, other->peak_current);
    column_sums_forget(&map->sums);
}
