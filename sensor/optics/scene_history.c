#include "sensor/optics/scene_history.h"

#include "scene/resample.h"

enum { MOST_MAPS = 32, BUDGET_BYTES = 100 << 20 };

static size_t map_bytes(const Imager *imager)
{
    return rows_bytes(imager->conditions.part->array->height, imager->stride);
}

static bool colour_is_smaller(const Imager *imager, const Photo *next)
{
    size_t deferred_bytes = photo_bytes(next);
    for (guint i = 0; i < imager->maps->len; i++)
        deferred_bytes += imager_map(imager, i)->deferred_colour->bytes;
    return (imager->maps->len + 1) * RGB_PLANES * map_bytes(imager) < deferred_bytes;
}

void scene_history_add(Imager *imager, const Photo *photo, Ticks time)
{
    if (!imager->keeps_colour && colour_is_smaller(imager, photo))
        imager_keep_colour(imager);
    PhotocurrentMap *last = imager->maps->len ? imager_map(imager, imager->maps->len - 1) : NULL;
    PhotocurrentMap *map = last;
    if (!last || time > last->shown.start) {
        map = imager->spare_map
                  ? g_steal_pointer(&imager->spare_map)
                  : photocurrent_map_new(imager->conditions.part, imager->keeps_colour);
        map->shown = (Window){last ? time : INT64_MIN, INT64_MAX};
        g_ptr_array_add(imager->maps, map);
        if (last)
            last->shown.end = time;
    }
    imager_drop_sprites(imager);
    imager_expose(imager, map, resample_picture(photo), NULL);
    if (!imager->keeps_colour)
        map->deferred_colour =
            deferred_colour_new(photo, lens_for_truth(&imager->lens), map->deferred_colour);
    imager->scene_current = true;
}

static void remove_map(Imager *imager, guint index)
{
    g_clear_pointer(&imager->spare_map, photocurrent_map_free);
    imager->spare_map = g_ptr_array_steal_index(imager->maps, index);
}

void scene_history_drop_oldest(Imager *imager)
{
    remove_map(imager, 0);
    imager_map(imager, 0)->shown.start = INT64_MIN;
}

static bool can_blend(Window span, const HistoryNeeds *needs)
{
    for (guint i = 0; i < needs->boundaries->len; i++) {
        const Ticks boundary = g_array_index(needs->boundaries, Ticks, i);
        if (boundary > span.start && boundary < span.end)
            return false;
    }
    return span.start > INT64_MIN && span.end <= needs->known_until;
}

static bool blend_shortest_pair(Imager *imager, const Light *light, const HistoryNeeds *needs)
{
    guint best = 0;
    Ticks shortest = INT64_MAX;
    for (guint i = 1; i < imager->maps->len; i++) {
        const Window span = {imager_map(imager, i - 1)->shown.start,
                             imager_map(imager, i)->shown.end};
        if (can_blend(span, needs) && span.end - span.start < shortest) {
            shortest = span.end - span.start;
            best = i;
        }
    }
    if (best == 0)
        return false;

    PhotocurrentMap *earlier = imager_map(imager, best - 1);
    PhotocurrentMap *later = imager_map(imager, best);
    const double later_light = light_exposure(light, later->shown);
    const double both = light_exposure(light, earlier->shown) + later_light;
    photocurrent_map_blend(earlier, later, both > 0 ? (float)(later_light / both) : 0,
                           imager->conditions.part);
    earlier->shown.end = later->shown.end;
    remove_map(imager, best);
    imager->edition++;
    return true;
}

void scene_history_trim(Imager *imager, const Light *light, const HistoryNeeds *needs)
{
    while (imager->maps->len > 1 && imager_map(imager, 0)->shown.end <= needs->oldest)
        remove_map(imager, 0);

    const guint most = (guint)MIN(BUDGET_BYTES / map_bytes(imager), MOST_MAPS);
    while (imager->maps->len > most && blend_shortest_pair(imager, light, needs))
        continue;
}
