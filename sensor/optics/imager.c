#include "sensor/optics/imager.h"

View sensor_view(const SensorPart *part)
{
    const SensorArray *array = part->array;
    const double height = (double)CANVAS_HEIGHT / array->picture_height;
    const double width = height * part->cell_width_um / part->cell_height_um;
    return (View){
        .width = array->effective.width,
        .height = array->effective.height,
        .origin = {(float)((CANVAS_WIDTH - width * array->effective.width) / 2),
                   (float)((CANVAS_HEIGHT - height * array->effective.height) / 2)},
        .pixel = {(float)width, (float)height},
    };
}

static void free_map(gpointer map)
{
    photocurrent_map_free(map);
}

void sensor_init(Sensor *sensor, InstructionSet instructions, Workers *workers)
{
    *sensor = (Sensor){.instructions = instructions,
                       .kernels = sensor_kernels(instructions),
                       .workers = workers,
                       .maps = g_ptr_array_new_with_free_func(free_map)};
}

void sensor_drop_sprites(Sensor *sensor)
{
    for (; sensor->sprite_count > 0; sensor->sprite_count--)
        sprite_clear(&sensor->sprites[sensor->sprite_count - 1]);
}

void sensor_drop_maps(Sensor *sensor)
{
    g_ptr_array_set_size(sensor->maps, 0);
    g_clear_pointer(&sensor->spare_map, photocurrent_map_free);
    sensor->scene_current = false;
}

void sensor_clear(Sensor *sensor)
{
    sensor_drop_maps(sensor);
    sensor_drop_sprites(sensor);
    fixed_pattern_clear(&sensor->fixed_pattern);
    response_clear(&sensor->response);
    g_clear_pointer(&sensor->maps, g_ptr_array_unref);
}

static bool same_fixed_pattern(const Conditions *a, const Conditions *b)
{
    return a->part == b->part && a->seed == b->seed &&
           a->parameters.dark_shading == b->parameters.dark_shading &&
           active_parameters(a).defects_per_million == active_parameters(b).defects_per_million;
}

static bool same_response(const Conditions *a, const Conditions *b)
{
    const SensorParameters x = active_parameters(a);
    const SensorParameters y = active_parameters(b);
    return a->part == b->part && a->seed == b->seed && a->kelvin == b->kelvin &&
           a->light_filter == b->light_filter && x.sensitivity_mv_per_s == y.sensitivity_mv_per_s &&
           x.conversion_uv_per_e == y.conversion_uv_per_e && x.shading == y.shading &&
           x.colour_shading == y.colour_shading && x.line_imbalance == y.line_imbalance;
}

void sensor_set_conditions(Sensor *sensor, const Conditions *conditions)
{
    const SensorPart *part = conditions->part;
    if (part != sensor->conditions.part)
        sensor_drop_maps(sensor);
    if (!same_fixed_pattern(conditions, &sensor->conditions)) {
        fixed_pattern_clear(&sensor->fixed_pattern);
        fixed_pattern_init(&sensor->fixed_pattern, conditions, sensor->kernels, sensor->workers);
    }
    if (!same_response(conditions, &sensor->conditions)) {
        response_clear(&sensor->response);
        response_init(&sensor->response, conditions);
        sensor->scene_current = false;
    }
    const Blur blur = lens_blur(conditions->f_number, conditions->defocus_um, part->cell_width_um,
                                part->cell_height_um);
    if (blur.across != sensor->blur.across || blur.down != sensor->blur.down) {
        sensor->blur = blur;
        sensor->scene_current = false;
    }
    sensor->conditions = *conditions;
}

void sensor_keep_colour(Sensor *sensor)
{
    if (sensor->keeps_colour)
        return;
    sensor->keeps_colour = true;
    /* A still scene can be drawn again, but the pictures of a video have gone by. */
    if (sensor->maps->len == 0 || !sensor_map(sensor, 0)->deferred_colour)
        sensor_drop_maps(sensor);
    g_clear_pointer(&sensor->spare_map, photocurrent_map_free);
    for (guint i = 0; i < sensor->maps->len; i++) {
        PhotocurrentMap *map = sensor_map(sensor, i);
        const View view = sensor_view(sensor->conditions.part);
        map->colour = deferred_colour_render(map->deferred_colour, &view, map->stride,
                                             sensor->kernels, sensor->workers);
        g_clear_pointer(&map->deferred_colour, deferred_colour_free);
    }
}

void sensor_face(Sensor *sensor, const Scene *scene)
{
    if (sensor->maps->len == 0)
        g_ptr_array_add(sensor->maps,
                        photocurrent_map_new(sensor->conditions.part, sensor->keeps_colour));
    photocurrent_map_expose(sensor_map(sensor, 0), scene->still, &scene->view, sensor->blur,
                            &sensor->response, sensor->kernels, sensor->workers);

    sensor_drop_sprites(sensor);
    for (; sensor->sprite_count < scene->motion_count; sensor->sprite_count++)
        sprite_init(&sensor->sprites[sensor->sprite_count], &scene->motions[sensor->sprite_count],
                    &scene->view, sensor->blur, sensor->kernels, sensor->workers);
    sensor->scene_current = true;
}

Columns sensor_add_sprite(const Sensor *sensor, const Sprite *sprite, const Pose *pose, int32_t row,
                          const float *map_rates, float *exposed, float *scratch)
{
    const Rectangle area = sensor->conditions.part->array->effective;
    const int32_t y = row - area.y;
    const SpriteRow seen = sprite_row(sprite, pose, y, sensor->kernels, scratch);
    const Columns columns = {area.x + seen.columns.first, area.x + seen.columns.end};
    if (columns.first >= columns.end)
        return (Columns){0, 0};

    Overlay overlay = {.colour = {seen.planes[0], seen.planes[1], seen.planes[2]},
                       .gain = sensor->response.row_gains[y],
                       .hiding = seen.planes[ALPHA],
                       .behind = map_rates + columns.first};
    response_weights(&sensor->response, y, seen.columns.first, overlay.response);
    sensor->kernels->lay_over(exposed + columns.first, &overlay, columns.end - columns.first);
    return columns;
}
