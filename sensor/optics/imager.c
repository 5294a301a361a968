#include "sensor/optics/imager.h"

typedef struct {
    const Imager *imager;
    PhotocurrentMap *map;
} Work;

View imager_view(const SensorPart *part)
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

void imager_init(Imager *imager, InstructionSet instructions, Workers *workers)
{
    *imager =
        (Imager){.instructions = instructions,
                 .kernels = sensor_kernels(instructions),
                 .workers = workers,
                 .maps = g_ptr_array_new_with_free_func((GDestroyNotify)photocurrent_map_free)};
}

void imager_drop_sprites(Imager *imager)
{
    for (; imager->sprite_count > 0; imager->sprite_count--)
        g_aligned_free(imager->sprites[imager->sprite_count - 1].planes);
}

void imager_drop_maps(Imager *imager)
{
    g_ptr_array_set_size(imager->maps, 0);
    g_clear_pointer(&imager->spare_map, photocurrent_map_free);
    imager->scene_current = false;
}

void imager_clear(Imager *imager)
{
    imager_drop_maps(imager);
    imager_drop_sprites(imager);
    fixed_pattern_clear(&imager->fixed_pattern);
    response_clear(&imager->response);
    g_clear_pointer(&imager->maps, g_ptr_array_unref);
}

static bool same_fixed_pattern(const Conditions *a, const Conditions *b)
{
    return a->part == b->part && a->seed == b->seed &&
           a->parameters.dark_shading == b->parameters.dark_shading &&
           conditions_parameters(a).defects_per_million ==
               conditions_parameters(b).defects_per_million;
}

static bool same_response(const Conditions *a, const Conditions *b)
{
    const SensorParameters x = conditions_parameters(a);
    const SensorParameters y = conditions_parameters(b);
    return a->part == b->part && a->seed == b->seed &&
           a->lighting.kelvins[0] == b->lighting.kelvins[0] && a->light_filter == b->light_filter &&
           x.sensitivity_mv_per_s == y.sensitivity_mv_per_s &&
           x.conversion_uv_per_e == y.conversion_uv_per_e && x.shading == y.shading &&
           x.colour_shading == y.colour_shading && x.line_imbalance == y.line_imbalance;
}

void imager_set_conditions(Imager *imager, const Conditions *conditions)
{
    const SensorPart *part = conditions->part;
    if (part != imager->conditions.part)
        imager_drop_maps(imager);
    if (!same_fixed_pattern(conditions, &imager->conditions)) {
        fixed_pattern_clear(&imager->fixed_pattern);
        fixed_pattern_init(&imager->fixed_pattern, conditions, imager->kernels, imager->workers);
    }
    if (!same_response(conditions, &imager->conditions)) {
        response_clear(&imager->response);
        response_init(&imager->response, conditions);
        imager->scene_current = false;
    }
    const Blur blur = lens_blur(conditions->f_number, conditions->defocus_um, part->cell_width_um,
                                part->cell_height_um);
    if (blur.across != imager->blur.across || blur.down != imager->blur.down) {
        imager->blur = blur;
        imager->scene_current = false;
    }
    imager->conditions = *conditions;
    imager->stride = imager->fixed_pattern.stride;
}

void imager_keep_colour(Imager *imager)
{
    if (imager->keeps_colour)
        return;
    imager->keeps_colour = true;
    /* A still scene can be drawn again, but the pictures of a video have gone by. */
    if (imager->maps->len == 0 || !imager_map(imager, 0)->deferred_colour)
        imager_drop_maps(imager);
    g_clear_pointer(&imager->spare_map, photocurrent_map_free);
    for (guint i = 0; i < imager->maps->len; i++) {
        PhotocurrentMap *map = imager_map(imager, i);
        const View view = imager_view(imager->conditions.part);
        map->colour = deferred_colour_render(map->deferred_colour, &view, map->stride,
                                             imager->kernels, imager->workers);
        g_clear_pointer(&map->deferred_colour, deferred_colour_free);
    }
}

static void filter_row(void *context, int32_t y, const float *const planes[RGBA_PLANES])
{
    const Work *work = context;
    const Imager *imager = work->imager;
    const Rectangle area = imager->conditions.part->array->effective;
    const float *weights[RGB_PLANES];
    response_weights(&imager->response, y, 0, weights);
    work->map->row_peaks[area.y + y] = imager->kernels->filter_colour(
        ROW(work->map->currents, area.y + y, imager->stride) + area.x, planes, weights,
        imager->response.row_gains[y], area.width);
}

void imager_expose(const Imager *imager, PhotocurrentMap *map, Picture picture)
{
    const Projection projection = {.picture = picture,
                                   .view = imager_view(imager->conditions.part),
                                   .blur = imager->blur,
                                   .planes = RGB_PLANES,
                                   .image = map->colour,
                                   .stride = map->stride,
                                   .take_row = filter_row,
                                   .context = &(Work){imager, map}};
    lens_project(&projection, imager->kernels, imager->workers);

    map->peak_current = 0;
    for (int32_t row = 0; row < imager->conditions.part->array->height; row++)
        map->peak_current = MAX(map->peak_current, map->row_peaks[row]);
    map->sums.up_to_date = false;
}

void imager_set_scene(Imager *imager, const Scene *scene)
{
    if (imager->maps->len == 0)
        g_ptr_array_add(imager->maps,
                        photocurrent_map_new(imager->conditions.part, imager->keeps_colour));
    imager_expose(imager, imager_map(imager, 0), scene->still);

    imager_drop_sprites(imager);
    for (; imager->sprite_count < scene->motion_count; imager->sprite_count++)
        sprite_init(&imager->sprites[imager->sprite_count], &scene->motions[imager->sprite_count],
                    &scene->view, imager->blur, imager->kernels, imager->workers);
    imager->scene_current = true;
}

Columns imager_add_sprite(const Imager *imager, const Sprite *sprite, const MotionBlur *blur,
                          int32_t row, float *exposed, float *scratch)
{
    const Rectangle area = imager->conditions.part->array->effective;
    const int32_t y = row - area.y;
    const SpriteRow seen = sprite_row(sprite, blur, y, imager->kernels, scratch);
    const Columns columns = {area.x + seen.columns.first, area.x + seen.columns.end};
    if (columns.first >= columns.end)
        return (Columns){0, 0};

    Overlay overlay = {.colour = {seen.planes[0], seen.planes[1], seen.planes[2]},
                       .gain = imager->response.row_gains[y],
                       .alpha = seen.planes[ALPHA],
                       .behind = imager_currents(imager, 0, row) + columns.first};
    response_weights(&imager->response, y, seen.columns.first, overlay.response);
    imager->kernels->composite(exposed + columns.first, &overlay, columns.end - columns.first);
    return columns;
}
