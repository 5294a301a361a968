#include "scene/draw/drawing.h"

#include <math.h>
#include <string.h>

#include "scene/draw/texture_kernels.h"
#include "support/rows.h"

typedef struct {
    Shape shape;
    Paint paint;
} Layer;

/* A row looks only at the layers that come near its band, since a drawing may have thousands. The
 * margin is wider than any pixel. */
enum { BANDS = 75, BAND_HEIGHT = CANVAS_HEIGHT / BANDS, BAND_MARGIN = 4 };

/* An edge that fades over more pixels than this needs no finer samples. */
enum { SOFT_PIXELS = 16 };

struct Drawing {
    InstructionSet instructions;
    GArray *layers;
    GArray *bands[BANDS]; /* of indices into `layers`; the outermost bands go on for ever */
};

Drawing *drawing_new(InstructionSet instructions)
{
    Drawing *drawing = g_new(Drawing, 1);
    drawing->instructions = instructions;
    drawing->layers = g_array_new(FALSE, FALSE, sizeof(Layer));
    for (int32_t i = 0; i < BANDS; i++)
        drawing->bands[i] = g_array_new(FALSE, FALSE, sizeof(guint));
    return drawing;
}

void drawing_free(Drawing *drawing)
{
    for (int32_t i = 0; i < BANDS; i++)
        g_array_unref(drawing->bands[i]);
    g_array_unref(drawing->layers);
    g_free(drawing);
}

static int32_t band_at(float y)
{
    return (int32_t)simd_clamp(y / BAND_HEIGHT, 0, BANDS - 1);
}

void drawing_add(Drawing *drawing, Shape shape, Paint paint)
{
    const float reach = shape.reach.y + shape.softness / 2 + BAND_MARGIN;
    for (int32_t i = band_at(shape.centre.y - reach); i <= band_at(shape.centre.y + reach); i++)
        g_array_append_val(drawing->bands[i], drawing->layers->len);
    const Layer layer = {shape, paint};
    g_array_append_val(drawing->layers, layer);
}

void drawing_fill(Drawing *drawing, Shape shape, Rgb colour)
{
    drawing_add(drawing, shape, (Paint){.first = colour, .opacity = 1});
}

Shape drawing_bounds(const Drawing *drawing)
{
    Point low = {INFINITY, INFINITY};
    Point high = {-INFINITY, -INFINITY};
    for (guint i = 0; i < drawing->layers->len; i++) {
        const Shape *shape = &g_array_index(drawing->layers, Layer, i).shape;
        const Point reach = {shape->reach.x + shape->softness / 2,
                             shape->reach.y + shape->softness / 2};
        low = (Point){simd_min(low.x, shape->centre.x - reach.x),
                      simd_min(low.y, shape->centre.y - reach.y)};
        high = (Point){simd_max(high.x, shape->centre.x + reach.x),
                       simd_max(high.y, shape->centre.y + reach.y)};
    }
    return shape_box(low.x, low.y, high.x, high.y);
}

static void paint_layer(const Layer *layer, InstructionSet instructions, const View *view, float y,
                        float *const planes[RGBA_PLANES], float *scratch)
{
    const Shape *shape = &layer->shape;
    const Paint *paint = &layer->paint;
    const float reach = shape->reach.x + (shape->softness + view->pixel.x) / 2;
    const float middle = shape->centre.x - view->origin.x;
    /* A span's start decides how its pixels' places round. So whole pixels keep the bounding box,
     * for the bytes that users have recorded, and only half pixels are spared its empty corners. */
    const Point ends =
        view->oversampled ? shape_row_ends(shape, y, view->pixel) : (Point){-reach, reach};
    const float width = (float)view->width;
    const int32_t first =
        (int32_t)simd_clamp((middle + simd_max(ends.x, -reach)) / view->pixel.x, 0, width);
    const int32_t end =
        (int32_t)simd_clamp((middle + simd_min(ends.y, reach)) / view->pixel.x + 1, 0, width);
    if (end <= first)
        return;

    const Span span = {
        {view->origin.x + ((float)first + 0.5F) * view->pixel.x, y}, view->pixel, end - first};
    float *cover = scratch;
    float *mix = paint->texture ? scratch + rows_stride(view->width + 1) : NULL;
    float *parts[RGBA_PLANES];
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        parts[i] = planes[i] ? planes[i] + first : NULL;
    /* What changes slowly is worked out for pairs of half pixels. */
    const PainterKernels *kernels = painter_kernels(instructions);
    const Span pairs = {{span.first.x + span.pixel.x / 2, y},
                        {2 * span.pixel.x, span.pixel.y},
                        (span.count + 1) / 2};
    float *halved = scratch + 2 * rows_stride(view->width + 1);
    const bool is_soft = view->oversampled && shape->softness > SOFT_PIXELS * pairs.pixel.x;
    kernels->cover(is_soft ? halved : cover, shape, is_soft ? &pairs : &span);
    if (is_soft)
        kernels->repeat(cover, halved, pairs.count);
    const bool is_smooth = view->oversampled && paint->texture == TEXTURE_WOOD;
    if (mix)
        texture_kernels(instructions)
            ->mix[paint->texture](paint, shape, is_smooth ? pairs : span, is_smooth ? halved : mix);
    if (is_smooth)
        kernels->repeat(mix, halved, pairs.count);
    kernels->blend(parts, paint, cover, mix, span.count);
}

static void paint_row(const void *source, const View *view, int32_t y,
                      float *const planes[RGBA_PLANES], float *scratch)
{
    const Drawing *drawing = source;
    for (int32_t i = 0; i < RGBA_PLANES && planes[i]; i++)
        memset(planes[i], 0, rows_bytes(1, view->width));

    const float canvas_y = view->origin.y + ((float)y + 0.5F) * view->pixel.y;
    const GArray *band = drawing->bands[band_at(canvas_y)];
    for (guint i = 0; i < band->len; i++) {
        const Layer *layer = &g_array_index(drawing->layers, Layer, g_array_index(band, guint, i));
        const float reach = layer->shape.reach.y + (layer->shape.softness + view->pixel.y) / 2;
        if (fabsf(canvas_y - layer->shape.centre.y) < reach)
            paint_layer(layer, drawing->instructions, view, canvas_y, planes, scratch);
    }
}

Picture drawing_picture(const Drawing *drawing)
{
    return (Picture){.paint_row = paint_row, .source = drawing};
}
