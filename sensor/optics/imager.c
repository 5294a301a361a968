#include "sensor/optics/imager.h"

#include <string.h>

#include "sensor/colour_model.h"
#include "sensor/optics/stray_light.h"

typedef struct {
    const Imager *imager;
    PhotocurrentMap *map;
    Vector3 *row_sums; /* of the colour, if the lens has flare */
} Work;

View imager_view(const SensorPart *part)
{
    const Excerpt excerpt = catalogue_excerpt(part);
    const SensorArray *array = excerpt.whole->array;
    const double height = (double)CANVAS_HEIGHT / array->picture_height;
    const double width = height * part->cell_width_um / part->cell_height_um;
    return (View){
        .width = part->array->effective.width,
        .height = excerpt.rows,
        .origin = {(float)((CANVAS_WIDTH - width * array->effective.width) / 2 +
                           width * excerpt.skipped_columns),
                   (float)((CANVAS_HEIGHT - height * array->effective.height) / 2 +
                           height * excerpt.first_row)},
        .pixel = {(float)width, (float)height},
    };
}

/* Of the view's centre from the optical axis. */
static Point view_offset(const SensorPart *part)
{
    const Excerpt excerpt = catalogue_excerpt(part);
    const Rectangle whole = excerpt.whole->array->effective;
    return (Point){
        (float)(2 * excerpt.skipped_columns + part->array->effective.width - whole.width) / 2,
        (float)(2 * excerpt.first_row + excerpt.rows - whole.height) / 2};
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
    for (; imager->sprite_count > 0; imager->sprite_count--) {
        sprite_clear(&imager->sprites[imager->sprite_count - 1]);
        sprite_clear(&imager->truth_sprites[imager->sprite_count - 1]);
    }
}

void imager_drop_maps(Imager *imager)
{
    g_ptr_array_set_size(imager->maps, 0);
    g_clear_pointer(&imager->spare_map, photocurrent_map_free);
    imager->map_count_varies = false;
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
           !((a->effects ^ b->effects) & EFFECT_DEFECTS) &&
           conditions_parameters(a).defects_per_million ==
               conditions_parameters(b).defects_per_million;
}

static bool same_response(const Conditions *a, const Conditions *b)
{
    const SensorParameters x = conditions_parameters(a);
    const SensorParameters y = conditions_parameters(b);
    return colour_model_is_same(a, b) && conditions_shading_map(a) == conditions_shading_map(b) &&
           a->seed == b->seed && a->flaws.crosstalk == b->flaws.crosstalk &&
           lens_vignetting_stops(a) == lens_vignetting_stops(b) && x.shading == y.shading &&
           x.colour_shading == y.colour_shading && x.line_imbalance == y.line_imbalance;
}

bool imager_sees_alike(const Conditions *a, const Conditions *b)
{
    const Lens lenses[] = {lens_of(a), lens_of(b)};
    return a->part == b->part && same_response(a, b) && lens_equal(&lenses[0], &lenses[1]);
}

void imager_set_conditions(Imager *imager, const Conditions *conditions)
{
    const SensorPart *part = conditions->part;
    if (part != imager->conditions.part)
        imager_drop_maps(imager);
    if (!same_fixed_pattern(conditions, &imager->conditions)) {
        fixed_pattern_clear(&imager->fixed_pattern);
        fixed_pattern_init(&imager->fixed_pattern, conditions, imager->kernels, imager->workers);
        imager->edition++;
    }
    if (!same_response(conditions, &imager->conditions)) {
        response_clear(&imager->response);
        response_init(&imager->response, conditions);
        imager->scene_current = false;
    }
    const Lens lens = lens_of(conditions);
    imager->scene_current &= lens_equal(&lens, &imager->lens);
    imager->lens = lens;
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
                                             imager->instructions, imager->workers);
        g_clear_pointer(&map->deferred_colour, deferred_colour_free);
    }
}

/* With a shading map, points `weights` at copies that have it. The result owns those. */
static float *map_weights(const Imager *imager, int32_t y, Columns columns,
                          const float *weights[RGB_PLANES])
{
    const ShadingMap *map = conditions_shading_map(&imager->conditions);
    if (!map)
        return NULL;
    const Excerpt excerpt = catalogue_excerpt(imager->conditions.part);
    const Rectangle area = excerpt.whole->array->effective;
    const int32_t count = columns.end - columns.first;
    const int32_t stride = rows_stride(count);
    float *copies = g_malloc0(rows_bytes(RGB_PLANES, stride));
    for (int32_t i = 0; i < RGB_PLANES; i++) {
        weights[i] = memcpy(ROW(copies, i, stride), weights[i], rows_bytes(1, count));
        shading_map_apply(map, area.width, area.height, y, excerpt.skipped_columns + columns.first,
                          ROW(copies, i, stride), count);
    }
    return copies;
}

static void filter_row(void *context, int32_t view_row, const float *const planes[RGBA_PLANES])
{
    const Work *work = context;
    const Imager *imager = work->imager;
    const Rectangle area = imager->conditions.part->array->effective;
    const int32_t y = catalogue_excerpt(imager->conditions.part).first_row + view_row;
    const float *weights[RGB_PLANES];
    response_weights(&imager->response, false, y, 0, weights);
    G_GNUC_UNUSED g_autofree float *mapped =
        map_weights(imager, y, (Columns){0, area.width}, weights);
    work->map->row_peaks[area.y + y] = imager->kernels->filter_colour(
        ROW(work->map->currents, area.y + y, imager->stride) + area.x, planes, weights,
        imager->response.row_gains[y], area.width);
    for (int32_t i = 0; imager->lens.flare > 0 && i < RGB_PLANES; i++)
        work->row_sums[view_row].v[i] = rows_sum(planes[i], area.width);
}

/* Returns the flare's light, which is a share of the picture's mean, and gives it to the sprites
 * too. */
static Vector3 spread_flare(Imager *imager, const Vector3 *row_sums, const View *view)
{
    Vector3 still = {{0}};
    if (imager->lens.flare == 0)
        return still;
    for (int32_t y = 0; y < view->height; y++)
        still = vector_add(still, vector_scale(row_sums[y], 1.0 / view->width / view->height));
    Vector3 mean = still;
    for (int32_t i = 0; i < imager->sprite_count; i++)
        mean = vector_add(mean, sprite_mean_change(&imager->sprites[i], still));
    const Vector3 veil = vector_scale(mean, imager->lens.flare);
    for (int32_t i = 0; i < imager->sprite_count; i++)
        sprite_set_veil(&imager->sprites[i], veil);
    return veil;
}

/* An excerpt's smear needs light in all the rows that its packets pass. */
static void repeat_rows(const PhotocurrentMap *map, const SensorPart *part)
{
    const Rectangle area = part->array->effective;
    const Excerpt *excerpt = part->excerpt;
    const int32_t period = excerpt->rows / MOSAIC_ROWS * MOSAIC_ROWS;
    for (int32_t y = 0; y < area.height; y++) {
        if (y >= excerpt->first_row && y < excerpt->first_row + excerpt->rows)
            continue;
        const int32_t source =
            area.y + excerpt->first_row + (int32_t)clock_floor_mod(y - excerpt->first_row, period);
        memcpy(ROW(map->currents, area.y + y, map->stride), ROW(map->currents, source, map->stride),
               rows_bytes(1, map->stride));
        map->row_peaks[area.y + y] = map->row_peaks[source];
    }
}

void imager_expose(Imager *imager, PhotocurrentMap *map, Picture picture, const Picture *truth)
{
    const View view = imager_view(imager->conditions.part);
    const Projection for_truth = {.picture = truth ? *truth : picture,
                                  .view = view,
                                  .offset = view_offset(imager->conditions.part),
                                  .lens = lens_for_truth(&imager->lens),
                                  .planes = RGB_PLANES,
                                  .image = map->colour,
                                  .stride = map->stride};
    const bool is_truth_too = !truth && lens_equal(&imager->lens, &for_truth.lens);
    if (map->colour && !is_truth_too)
        projection_run(&for_truth, imager->instructions, imager->workers);

    g_autofree Vector3 *row_sums = g_new(Vector3, view.height);
    const Projection projection = {.picture = picture,
                                   .view = view,
                                   .offset = for_truth.offset,
                                   .lens = imager->lens,
                                   .planes = RGB_PLANES,
                                   .image = is_truth_too ? map->colour : NULL,
                                   .stride = map->stride,
                                   .take_row = filter_row,
                                   .context = &(Work){imager, map, row_sums}};
    projection_run(&projection, imager->instructions, imager->workers);
    if (imager->lens.flare > 0 || imager->conditions.flaws.crosstalk > 0)
        stray_light_apply(map, &imager->conditions, &imager->response,
                          spread_flare(imager, row_sums, &view), imager->kernels);
    if (imager->conditions.part->excerpt)
        repeat_rows(map, imager->conditions.part);

    map->peak_current = 0;
    for (int32_t row = 0; row < imager->conditions.part->array->height; row++)
        map->peak_current = MAX(map->peak_current, map->row_peaks[row]);
    map->sums.up_to_date = false;
    imager->edition++;
}

void imager_set_scene(Imager *imager, const Scene *scene, const Picture *truth)
{
    if (imager->maps->len == 0)
        g_ptr_array_add(imager->maps,
                        photocurrent_map_new(imager->conditions.part, imager->keeps_colour));
    imager_drop_sprites(imager);
    const Lens truth_lens = lens_for_truth(&imager->lens);
    /* A sprite gets crosstalk as a mix of colours, in its weights, and as a blur of the same
     * variance. */
    Lens lens = imager->lens;
    lens.blur.across += 2 * imager->conditions.flaws.crosstalk;
    lens.blur.down += 2 * imager->conditions.flaws.crosstalk;
    for (int32_t i = 0; i < scene->motion_count; i++) {
        sprite_init(&imager->sprites[i], &scene->motions[i], &scene->view, &lens,
                    imager->instructions, imager->workers);
        if (imager->keeps_colour)
            sprite_init(&imager->truth_sprites[i], &scene->motions[i], &scene->view, &truth_lens,
                        imager->instructions, imager->workers);
    }
    imager->sprite_count = scene->motion_count;
    imager_expose(imager, imager_map(imager, 0), scene->still, truth);
    imager->scene_current = true;
}

Columns imager_add_sprite(const Imager *imager, const Sprite *sprite, const MotionBlur *blur,
                          int32_t row, float *exposed, float *scratch)
{
    const Rectangle area = imager->conditions.part->array->effective;
    const int32_t y = row - area.y;
    SpriteRow seen;
    sprite_row(&seen, sprite, blur, y, imager->kernels, scratch);
    const Columns columns = {area.x + seen.columns.first, area.x + seen.columns.end};
    if (columns.first >= columns.end)
        return (Columns){0, 0};

    Overlay overlay = {.colour = {seen.planes[0], seen.planes[1], seen.planes[2]},
                       .gain = imager->response.row_gains[y],
                       .alpha = seen.planes[ALPHA],
                       .red_alpha = seen.planes[RED_ALPHA],
                       .blue_alpha = seen.planes[BLUE_ALPHA],
                       .behind = imager_currents(imager, 0, row) + columns.first};
    response_weights(&imager->response, true, y, seen.columns.first, overlay.response);
    G_GNUC_UNUSED g_autofree float *mapped = map_weights(imager, y, seen.columns, overlay.response);
    imager->kernels->composite(exposed + columns.first, &overlay, columns.end - columns.first);
    return columns;
}
