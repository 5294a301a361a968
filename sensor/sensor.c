#include "sensor/sensor.h"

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

static void free_plate(gpointer plate)
{
    plate_free(plate);
}

void sensor_init(Sensor *sensor, InstructionSet instructions, Workers *workers)
{
    *sensor = (Sensor){.instructions = instructions,
                       .kernels = sensor_kernels(instructions),
                       .workers = workers,
                       .plates = g_ptr_array_new_with_free_func(free_plate)};
}

void sensor_drop_movers(Sensor *sensor)
{
    for (; sensor->mover_count > 0; sensor->mover_count--)
        mover_clear(&sensor->movers[sensor->mover_count - 1]);
}

void sensor_drop_plates(Sensor *sensor)
{
    g_ptr_array_set_size(sensor->plates, 0);
    g_clear_pointer(&sensor->spare_plate, plate_free);
    sensor->scene_current = false;
}

void sensor_clear(Sensor *sensor)
{
    sensor_drop_plates(sensor);
    sensor_drop_movers(sensor);
    device_clear(&sensor->device);
    response_clear(&sensor->response);
    g_clear_pointer(&sensor->plates, g_ptr_array_unref);
}

static bool same_device(const Conditions *a, const Conditions *b)
{
    return a->part == b->part && a->seed == b->seed &&
           a->figures.dark_shading == b->figures.dark_shading &&
           active_figures(a).defects_per_million == active_figures(b).defects_per_million;
}

static bool same_response(const Conditions *a, const Conditions *b)
{
    const SensorFigures x = active_figures(a);
    const SensorFigures y = active_figures(b);
    return a->part == b->part && a->seed == b->seed && a->kelvin == b->kelvin &&
           a->light_filter == b->light_filter && x.sensitivity_mv_per_s == y.sensitivity_mv_per_s &&
           x.conversion_uv_per_e == y.conversion_uv_per_e && x.shading == y.shading &&
           x.colour_shading == y.colour_shading && x.line_imbalance == y.line_imbalance;
}

void sensor_set_conditions(Sensor *sensor, const Conditions *conditions)
{
    const SensorPart *part = conditions->part;
    if (part != sensor->conditions.part)
        sensor_drop_plates(sensor);
    if (!same_device(conditions, &sensor->conditions)) {
        device_clear(&sensor->device);
        device_init(&sensor->device, conditions, sensor->kernels, sensor->workers);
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
    if (sensor->plates->len == 0 || !sensor_plate(sensor, 0)->deferred_colour)
        sensor_drop_plates(sensor);
    g_clear_pointer(&sensor->spare_plate, plate_free);
    for (guint i = 0; i < sensor->plates->len; i++) {
        Plate *plate = sensor_plate(sensor, i);
        const View view = sensor_view(sensor->conditions.part);
        plate->colour = deferred_colour_render(plate->deferred_colour, &view, plate->stride,
                                               sensor->kernels, sensor->workers);
        g_clear_pointer(&plate->deferred_colour, deferred_colour_free);
    }
}

void sensor_face(Sensor *sensor, const Scene *scene)
{
    if (sensor->plates->len == 0)
        g_ptr_array_add(sensor->plates, plate_new(sensor->conditions.part, sensor->keeps_colour));
    plate_expose(sensor_plate(sensor, 0), scene->still, &scene->view, sensor->blur,
                 &sensor->response, sensor->kernels, sensor->workers);

    sensor_drop_movers(sensor);
    for (; sensor->mover_count < scene->motion_count; sensor->mover_count++)
        mover_init(&sensor->movers[sensor->mover_count], &scene->motions[sensor->mover_count],
                   &scene->view, sensor->blur, sensor->kernels, sensor->workers);
    sensor->scene_current = true;
}

Columns sensor_add_mover(const Sensor *sensor, const Mover *mover, const Pose *pose, int32_t row,
                         const float *plate_rates, float *exposed, float *scratch)
{
    const Rectangle area = sensor->conditions.part->array->effective;
    const int32_t y = row - area.y;
    const MoverRow seen = mover_row(mover, pose, y, sensor->kernels, scratch);
    const Columns columns = {area.x + seen.columns.first, area.x + seen.columns.end};
    if (columns.first >= columns.end)
        return (Columns){0, 0};

    Overlay overlay = {.colour = {seen.planes[0], seen.planes[1], seen.planes[2]},
                       .gain = sensor->response.row_gains[y],
                       .hiding = seen.planes[ALPHA],
                       .behind = plate_rates + columns.first};
    response_weights(&sensor->response, y, seen.columns.first, overlay.response);
    sensor->kernels->lay_over(exposed + columns.first, &overlay, columns.end - columns.first);
    return columns;
}
