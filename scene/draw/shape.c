#include "scene/draw/shape.h"

#include <math.h>

#include "support/simd.h"

/* Keeps a division finite where a length is zero. */
static const float TINY = 1e-12F;

static float length(float x, float y)
{
    return sqrtf(x * x + y * y);
}

Shape shape_box(float left, float top, float right, float bottom)
{
    return (Shape){.kind = SHAPE_BOX,
                   .centre = {(left + right) / 2, (top + bottom) / 2},
                   .reach = {(right - left) / 2, (bottom - top) / 2}};
}

Shape shape_everywhere(void)
{
    return shape_box(-CANVAS_WIDTH, -CANVAS_HEIGHT, 2 * CANVAS_WIDTH, 2 * CANVAS_HEIGHT);
}

Shape shape_rounded(Shape square_cornered_box, float corner_radius)
{
    square_cornered_box.corner_radius = corner_radius;
    return square_cornered_box;
}

Shape shape_ellipse(float x, float y, float radius_x, float radius_y)
{
    const Point radii = {radius_x, radius_y};
    return (Shape){
        .kind = SHAPE_ELLIPSE, .centre = {x, y}, .reach = radii, .radii = radii, .axis = {1, 0}};
}

Shape shape_circle(float x, float y, float radius)
{
    return shape_ellipse(x, y, radius, radius);
}

Shape shape_leaf(Point base, Point tip, float width)
{
    const float size = length(tip.x - base.x, tip.y - base.y);
    Shape shape = shape_ellipse((base.x + tip.x) / 2, (base.y + tip.y) / 2, size / 2, width / 2);
    shape.axis = (Point){(tip.x - base.x) / size, (tip.y - base.y) / size};
    shape.reach = (Point){length(size * shape.axis.x, width * shape.axis.y) / 2,
                          length(size * shape.axis.y, width * shape.axis.x) / 2};
    return shape;
}

Shape shape_taper(Point from, Point to, float from_width, float to_width)
{
    const float size = 2 * length(to.x - from.x, to.y - from.y);
    const Point side = {(to.y - from.y) / size, (from.x - to.x) / size};
    const Point a = {from.x + side.x * from_width, from.y + side.y * from_width};
    const Point b = {to.x + side.x * to_width, to.y + side.y * to_width};
    const Point c = {to.x - side.x * to_width, to.y - side.y * to_width};
    const Point d = {from.x - side.x * from_width, from.y - side.y * from_width};
    const Shape bounds = shape_box(simd_min(simd_min(a.x, b.x), simd_min(c.x, d.x)),
                                   simd_min(simd_min(a.y, b.y), simd_min(c.y, d.y)),
                                   simd_max(simd_max(a.x, b.x), simd_max(c.x, d.x)),
                                   simd_max(simd_max(a.y, b.y), simd_max(c.y, d.y)));
    return (Shape){.kind = SHAPE_QUAD,
                   .centre = bounds.centre,
                   .reach = bounds.reach,
                   .corners = {a, b, c, d}};
}

Shape shape_soft(Shape shape, float softness)
{
    shape.softness = softness;
    return shape;
}

/* The share of a pixel `size` wide, `offset` from the middle of a band, that lies in the band. */
static float overlap(float offset, float reach, float size)
{
    return simd_clamp(
        (simd_min(offset + size / 2, reach) - simd_max(offset - size / 2, -reach)) / size, 0, 1);
}

static void cover_box(const Shape *shape, Span span, float *restrict cover)
{
    const float down =
        overlap(span.first.y - shape->centre.y, shape->reach.y, span.pixel.y + shape->softness);
    const float size = span.pixel.x + shape->softness;
    for (int32_t i = 0; i < span.count; i++) {
        const float inside = shape->reach.x - fabsf(shape_span_x(&span, i) - shape->centre.x);
        cover[i] =
            down * simd_clamp(0.5F + inside / size, 0, simd_min(1, 2 * shape->reach.x / size));
    }
}

static void cover_rounded_box(const Shape *shape, Span span, float *restrict cover)
{
    const float radius = shape->corner_radius;
    const float dy = simd_max(fabsf(span.first.y - shape->centre.y) - shape->reach.y + radius, 0);
    const float size = (span.pixel.x + span.pixel.y) / 2 + shape->softness;
    for (int32_t i = 0; i < span.count; i++) {
        const float dx =
            simd_max(fabsf(shape_span_x(&span, i) - shape->centre.x) - shape->reach.x + radius, 0);
        cover[i] = simd_clamp(0.5F + (radius - length(dx, dy)) / size, 0, 1);
    }
}

static void cover_ellipse(const Shape *shape, Span span, float *restrict cover)
{
    const Point along = {shape->axis.x / shape->radii.x, shape->axis.y / shape->radii.x};
    const Point across = {-shape->axis.y / shape->radii.y, shape->axis.x / shape->radii.y};
    const Point size = {span.pixel.x + shape->softness, span.pixel.y + shape->softness};
    const float dy = span.first.y - shape->centre.y;
    for (int32_t i = 0; i < span.count; i++) {
        const float dx = shape_span_x(&span, i) - shape->centre.x;
        const float u = dx * along.x + dy * along.y;
        const float v = dx * across.x + dy * across.y;
        const float radius = length(u, v) + 1e-6F;
        /* How fast `radius` grows across this pixel, times `radius`. */
        const float slope =
            length((u * along.x + v * across.x) * size.x, (u * along.y + v * across.y) * size.y);
        cover[i] = simd_clamp(0.5F + (1 - radius) * radius / (slope + TINY), 0, 1);
    }
}

static void cover_quad(const Shape *shape, Span span, float *restrict cover)
{
    for (int32_t i = 0; i < span.count; i++)
        cover[i] = 1;
    for (int32_t edge = 0; edge < 4; edge++) {
        const Point from = shape->corners[edge];
        const Point to = shape->corners[(edge + 1) % 4];
        const Point outward = {to.y - from.y, from.x - to.x};
        const float size = length(outward.x * (span.pixel.x + shape->softness),
                                  outward.y * (span.pixel.y + shape->softness));
        if (size == 0)
            continue;
        const float at_first =
            ((span.first.x - from.x) * outward.x + (span.first.y - from.y) * outward.y) / size;
        const float per_pixel = span.pixel.x * outward.x / size;
        for (int32_t i = 0; i < span.count; i++)
            cover[i] =
                simd_max(cover[i] - simd_clamp(0.5F + at_first + (float)i * per_pixel, 0, 1), 0);
    }
}

void shape_cover(const Shape *shape, const Span *span, float *cover)
{
    if (shape->kind == SHAPE_ELLIPSE)
        cover_ellipse(shape, *span, cover);
    else if (shape->kind == SHAPE_QUAD)
        cover_quad(shape, *span, cover);
    else if (shape->corner_radius > 0)
        cover_rounded_box(shape, *span, cover);
    else
        cover_box(shape, *span, cover);

    /* A linear fade would show as a band at each of its ends. */
    for (int32_t i = 0; shape->softness > 0 && i < span->count; i++)
        cover[i] *= cover[i] * (3 - 2 * cover[i]);
}
