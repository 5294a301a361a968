#include "sensor/optics/sprite_layer.h"

#include <math.h>

#include "sensor/optics/kernels.h"

static bool needs_layer(const Sprite *sprite)
{
    return lens_bends(&sprite->lens) || sprite->lens.corner_sigma_px > 0;
}

/* The optical axis in the ideal image, from its first pixel's middle. */
static Point axis_of(const Sprite *sprite)
{
    const Rectangle view = sprite->view;
    return (Point){(float)view.x + (float)(view.width - 1) / 2,
                   (float)view.y + (float)(view.height - 1) / 2};
}

/* Each row has a block of zeros before it, and one follows the last. */
static float *layer_row(const SpriteLayer *layer, int32_t row, int32_t plane)
{
    return ROW(layer->planes, row * RGBA_PLANES + plane, layer->pitch) + WARP_BLOCK;
}

static Columns ideal_columns(const Sprite *sprite, const MotionBlur *blur,
                             InstructionSet instructions, float *scratch)
{
    return sprite_row(sprite, blur, 0, sprite->drawn.y, sensor_kernels(instructions), scratch)
        .columns;
}

/* `scratch` holds RGBA_PLANES + 1 rows of the ideal image. */
static SpriteLayer layer_of(const Sprite *sprite, const MotionBlur *blur, Rectangle area,
                            InstructionSet instructions, float *scratch)
{
    SpriteLayer layer = {.area = area, .pitch = rows_stride(area.width) + WARP_BLOCK};
    layer.planes = g_new0(float, (gsize)(area.height * RGBA_PLANES * layer.pitch + WARP_BLOCK));
    float *shares = ROW(scratch, RGBA_PLANES, sprite->image_width);
    const Point axis = axis_of(sprite);
    for (int32_t row = 0; row < area.height; row++) {
        const Point first = {(float)area.x - axis.x, (float)(area.y + row) - axis.y};
        for (int32_t level = 0; level < lens_blur_levels(&sprite->lens); level++) {
            if (!lens_level_shares(&sprite->lens, level, first, true, shares, area.width))
                continue;
            const SpriteRow ideal = sprite_row(sprite, blur, level, area.y + row,
                                               sensor_kernels(instructions), scratch);
            for (int32_t i = 0; ideal.planes[0] && i < RGBA_PLANES; i++)
                optics_kernels(instructions)
                    ->add_product(layer_row(&layer, row, i), ideal.planes[i], shares, area.width);
        }
    }
    return layer;
}

void sprite_layer_make(const Sprite *sprite, MotionBlur *blur, InstructionSet instructions)
{
    if (!needs_layer(sprite))
        return;
    g_autofree float *scratch = g_new(float, (gsize)(RGBA_PLANES + 1) * (gsize)sprite->image_width);
    const Columns columns = ideal_columns(sprite, blur, instructions, scratch);
    const Rectangle area = {columns.first, sprite->drawn.y, columns.end - columns.first,
                            sprite->drawn.height};
    blur->layer = layer_of(sprite, blur, area, instructions, scratch);
}

/* The columns of the view that can show the layer, in any of its rows. */
static Columns shown_columns(const Sprite *sprite, Rectangle area)
{
    const Point axis = axis_of(sprite);
    float least = INFINITY;
    float most = -INFINITY;
    const float top = (float)(area.y - 1) - axis.y;
    const float bottom = top + (float)(area.height + 1);
    const float heights[] = {top, bottom, simd_clamp(0, top, bottom)};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(heights); i++) {
        const Point source = {(float)(i % 2 ? area.x + area.width : area.x - 1) - axis.x,
                              heights[i / 2]};
        const float x =
            lens_image_of(&sprite->lens, source).x + (float)(sprite->view.width - 1) / 2;
        least = simd_min(least, x);
        most = simd_max(most, x);
    }
    const int32_t fringe =
        1 + (int32_t)(fabsf(sprite->lens.red_growth) * (float)sprite->view.width);
    return (Columns){MAX((int32_t)least - fringe, 0),
                     MIN((int32_t)most + 1 + fringe, sprite->view.width)};
}

/* With `only_row`, which may be NULL, every pixel is taken from that place down the layer. */
static SpriteRow warped_row(const Sprite *sprite, const SpriteLayer *layer, int32_t y,
                            const float *only_row, InstructionSet instructions, float *scratch)
{
    SpriteRow made = {.columns = shown_columns(sprite, layer->area)};
    if (layer->area.width == 0 || made.columns.first >= made.columns.end)
        return (SpriteRow){0};
    const Point axis = axis_of(sprite);
    WarpSource source = {.width = layer->area.width,
                         .height = layer->area.height,
                         .row_pitch = (ptrdiff_t)RGBA_PLANES * layer->pitch,
                         .ring_rows = layer->area.height,
                         .centre = {axis.x - (float)layer->area.x,
                                    only_row ? *only_row : axis.y - (float)layer->area.y}};
    WarpedRow row = {.lens = &sprite->lens,
                     .first = {(float)(made.columns.first + sprite->view.x) - axis.x,
                               (float)(y + sprite->view.y) - axis.y},
                     .straight = only_row != NULL};
    for (; row.plane < RGBA_PLANES; row.plane++) {
        float *out = ROW(scratch, row.plane, rows_stride(sprite->view.width));
        source.samples = layer_row(layer, 0, row.plane);
        optics_kernels(instructions)
            ->warp_row(out, &source, &row, made.columns.end - made.columns.first);
        made.planes[row.plane] = out;
    }
    return made;
}

/* It makes a layer of just the two rows that the sprite's middle column shows in this one. */
static SpriteRow straight_row(const Sprite *sprite, const MotionBlur *blur, int32_t y,
                              InstructionSet instructions, float *scratch)
{
    g_autofree float *own = g_new(float, (gsize)(RGBA_PLANES + 1) * (gsize)sprite->image_width);
    const Columns columns = ideal_columns(sprite, blur, instructions, own);
    const Point axis = axis_of(sprite);
    const Point middle = {(float)(columns.first + columns.end - 1) / 2 - axis.x,
                          (float)sprite->drawn.y + (float)sprite->drawn.height / 2 - axis.y};
    const Point image = {lens_image_of(&sprite->lens, middle).x,
                         (float)(y + sprite->view.y) - axis.y};
    const float row = lens_source_of(&sprite->lens, image, ALPHA).y + axis.y;
    const Rectangle area = {columns.first, (int32_t)floorf(row), columns.end - columns.first, 2};
    const SpriteLayer layer = layer_of(sprite, blur, area, instructions, own);
    const SpriteRow made =
        warped_row(sprite, &layer, y, &(float){row - floorf(row)}, instructions, scratch);
    g_free(layer.planes);
    return made;
}

SpriteRow sprite_layer_row(const Sprite *sprite, const MotionBlur *blur, int32_t y,
                           InstructionSet instructions, float *scratch)
{
    if (!needs_layer(sprite))
        return sprite_row(sprite, blur, 0, y, sensor_kernels(instructions), scratch);
    if (y < sprite->area.y || y >= sprite->area.y + sprite->area.height)
        return (SpriteRow){0};
    return blur->layer.planes ? warped_row(sprite, &blur->layer, y, NULL, instructions, scratch)
                              : straight_row(sprite, blur, y, instructions, scratch);
}
