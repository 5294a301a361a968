#include "sensor/optics/scene_history.h"

#include "scene/resample.h"

enum { MOST_MAPS = 32, BUDGET_BYTES = 100 << 20 };

static size_t map_bytes(const Sensor *sensor)
{
    return rows_bytes(sensor->conditions.part->array->height, sensor->fixed_pattern.stride);
}

static bool colour_is_smaller(const Sensor *sensor, const Photo *next)
{
    size_t deferred_bytes = photo_bytes(next);
    for (guint i = 0; i < sensor->maps->len; i++)
        deferred_bytes += deferred_colour_bytes(sensor_map(sensor, i)->deferred_colour);
    return (sensor->maps->len + 1) * RGB_PLANES * map_bytes(sensor) < deferred_bytes;
}

void scene_history_add(Sensor *sensor, const Photo *photo, Ticks time)
{
    if (!sensor->keeps_colour && colour_is_smaller(sensor, photo))
        sensor_keep_colour(sensor);
    PhotocurrentMap *last = sensor->maps->len ? sensor_map(sensor, sensor->maps->len - 1) : NULL;
    PhotocurrentMap *map = last;
    if (!last || time > last->shown.start) {
        map = sensor->spare_map
                  ? g_steal_pointer(&sensor->spare_map)
                  : photocurrent_map_new(sensor->conditions.part, sensor->keeps_colour);
        map->shown = (Window){last ? time : INT64_MIN, INT64_MAX};
        g_ptr_array_add(sensor->maps, map);
        if (last)
            last->shown.end = time;
    }
    const View view = sensor_view(sensor->conditions.part);
    photocurrent_map_expose(map, photo_picture(photo), &view, sensor->blur, &sensor->response,
                            sensor->kernels, sensor->workers);
    if (!sensor->keeps_colour)
        map->deferred_colour = deferred_colour_new(photo, sensor->blur, map->deferred_colour);
    sensor_drop_sprites(sensor);
    sensor->scene_current = true;
}

static void retire(Sensor *sensor, guint index)
{
    g_clear_pointer(&sensor->spare_map, photocurrent_map_free);
    sensor->spare_map = g_ptr_array_steal_index(sensor->maps, index);
}

static bool is_uncut(Window span, const HistoryNeeds *needs)
{
    for (guint i = 0; i < needs->cuts->len; i++) {
        const Ticks cut = g_array_index(needs->cuts, Ticks, i);
        if (cut > span.start && cut < span.end)
            return false;
    }
    return span.start > INT64_MIN && span.end <= needs->known_until;
}

static bool blend_shortest_pair(Sensor *sensor, const Light *light, const HistoryNeeds *needs)
{
    guint best = 0;
    Ticks shortest = INT64_MAX;
    for (guint i = 1; i < sensor->maps->len; i++) {
        const Window span = {sensor_map(sensor, i - 1)->shown.start,
                             sensor_map(sensor, i)->shown.end};
        if (is_uncut(span, needs) && span.end - span.start < shortest) {
            shortest = span.end - span.start;
            best = i;
        }
    }
    if (best == 0)
        return false;

    PhotocurrentMap *earlier = sensor_map(sensor, best - 1);
    PhotocurrentMap *later = sensor_map(sensor, best);
    const double later_light = light_amount(light, later->shown);
    const double both = light_amount(light, earlier->shown) + later_light;
    photocurrent_map_blend(earlier, later, both > 0 ? (float)(later_light / both) : 0,
                           sensor->conditions.part);
    earlier->shown.end = later->shown.end;
    retire(sensor, best);
    return true;
}

void scene_history_trim(Sensor *sensor, const Light *light, const HistoryNeeds *needs)
{
    while (sensor->maps->len > 1 && sensor_map(sensor, 0)->shown.end <= needs->oldest)
        retire(sensor, 0);

    const guint most = (guint)MIN(BUDGET_BYTES / map_bytes(sensor), MOST_MAPS);
    while (sensor->maps->len > most && blend_shortest_pair(sensor, light, needs))
        continue;
}
