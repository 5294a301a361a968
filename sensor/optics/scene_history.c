#include "sensor/optics/scene_history.h"

#include "scene/resample.h"

enum { MOST_PLATES = 32, BUDGET_BYTES = 100 << 20 };

static size_t plate_bytes(const Sensor *sensor)
{
    return rows_bytes(sensor->conditions.part->array->height, sensor->device.stride);
}

static bool colour_is_smaller(const Sensor *sensor, const Photo *next)
{
    size_t deferred_bytes = photo_bytes(next);
    for (guint i = 0; i < sensor->plates->len; i++)
        deferred_bytes += deferred_colour_bytes(sensor_plate(sensor, i)->deferred_colour);
    return (sensor->plates->len + 1) * RGB_PLANES * plate_bytes(sensor) < deferred_bytes;
}

void reel_add(Sensor *sensor, const Photo *photo, Ticks time)
{
    if (!sensor->keeps_colour && colour_is_smaller(sensor, photo))
        sensor_keep_colour(sensor);
    Plate *last = sensor->plates->len ? sensor_plate(sensor, sensor->plates->len - 1) : NULL;
    Plate *plate = last;
    if (!last || time > last->shown.start) {
        plate = sensor->spare_plate ? g_steal_pointer(&sensor->spare_plate)
                                    : plate_new(sensor->conditions.part, sensor->keeps_colour);
        plate->shown = (Window){last ? time : INT64_MIN, INT64_MAX};
        g_ptr_array_add(sensor->plates, plate);
        if (last)
            last->shown.end = time;
    }
    const View view = sensor_view(sensor->conditions.part);
    plate_expose(plate, photo_picture(photo), &view, sensor->blur, &sensor->response,
                 sensor->kernels, sensor->workers);
    if (!sensor->keeps_colour)
        plate->deferred_colour = deferred_colour_new(photo, sensor->blur, plate->deferred_colour);
    sensor_drop_movers(sensor);
    sensor->scene_current = true;
}

static void retire(Sensor *sensor, guint index)
{
    g_clear_pointer(&sensor->spare_plate, plate_free);
    sensor->spare_plate = g_ptr_array_steal_index(sensor->plates, index);
}

static bool is_uncut(Window span, const ReelNeeds *needs)
{
    for (guint i = 0; i < needs->cuts->len; i++) {
        const Ticks cut = g_array_index(needs->cuts, Ticks, i);
        if (cut > span.start && cut < span.end)
            return false;
    }
    return span.start > INT64_MIN && span.end <= needs->known_until;
}

static bool blend_shortest_pair(Sensor *sensor, const Light *light, const ReelNeeds *needs)
{
    guint best = 0;
    Ticks shortest = INT64_MAX;
    for (guint i = 1; i < sensor->plates->len; i++) {
        const Window span = {sensor_plate(sensor, i - 1)->shown.start,
                             sensor_plate(sensor, i)->shown.end};
        if (is_uncut(span, needs) && span.end - span.start < shortest) {
            shortest = span.end - span.start;
            best = i;
        }
    }
    if (best == 0)
        return false;

    Plate *earlier = sensor_plate(sensor, best - 1);
    Plate *later = sensor_plate(sensor, best);
    const double later_light = light_amount(light, later->shown);
    const double both = light_amount(light, earlier->shown) + later_light;
    plate_blend(earlier, later, both > 0 ? (float)(later_light / both) : 0,
                sensor->conditions.part);
    earlier->shown.end = later->shown.end;
    retire(sensor, best);
    return true;
}

void reel_trim(Sensor *sensor, const Light *light, const ReelNeeds *needs)
{
    while (sensor->plates->len > 1 && sensor_plate(sensor, 0)->shown.end <= needs->oldest)
        retire(sensor, 0);

    const guint most = (guint)MIN(BUDGET_BYTES / plate_bytes(sensor), MOST_PLATES);
    while (sensor->plates->len > most && blend_shortest_pair(sensor, light, needs))
        continue;
}
