#include "sensor/optics/photocurrent_map.h"

PhotocurrentMap *photocurrent_map_new(const SensorPart *part, bool with_colour)
{
    PhotocurrentMap *map = g_new0(PhotocurrentMap, 1);
    map->shown = (Window){INT64_MIN, INT64_MAX};
    map->stride = rows_stride(catalogue_columns(part));
    map->currents = rows_new(catalogue_stage_rows(part) * catalogue_stages(part), map->stride);
    map->row_peaks = g_new0(float, catalogue_stage_rows(part) * catalogue_stages(part));
    if (with_colour)
        map->colour = rows_new(catalogue_excerpt(part).rows * RGB_PLANES, map->stride);
    column_sums_init(&map->sums, map->currents, catalogue_stages(part), catalogue_stage_rows(part),
                     map->stride);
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
    map->sums.up_to_date = false;
}
