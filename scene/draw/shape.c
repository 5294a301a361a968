#include "scene/draw/shape.h"

#include "support/simd.h"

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
    const float size = shape_length(tip.x - base.x, tip.y - base.y);
    Shape shape = shape_ellipse((base.x + tip.x) / 2, (base.y + tip.y) / 2, size / 2, width / 2);
    shape.axis = (Point){(tip.x - base.x) / size, (tip.y - base.y) / size};
    shape.reach = (Point){shape_length(size * shape.axis.x, width * shape.axis.y) / 2,
                          shape_length(size * shape.axis.y, width * shape.axis.x) / 2};
    return shape;
}

Shape shape_taper(Point from, Point to, float from_width, float to_width)
{
    const float size = 2 * shape_length(to.x - from.x, to.y - from.y);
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

/* Where a row crosses the ellipse, once that is grown by the margin, is the root of a quadratic. */
static Point ellipse_ends(const Shape *shape, float dy, float margin)
{
    const float growth = 1 + margin / simd_min(shape->radii.x, shape->radii.y);
    const Point along = {shape->axis.x / shape->radii.x, shape->axis.y / shape->radii.x};
    const Point across = {-shape->axis.y / shape->radii.y, shape->axis.x / shape->radii.y};
    const float a = along.x * along.x + across.x * across.x;
    const float b = dy * (along.x * along.y + across.x * across.y);
    const float c = dy * dy * (along.y * along.y + across.y * across.y) - growth * growth;
    const float root = sqrtf(simd_max(b * b - a * c, 0));
    return (Point){(-b - root) / a, (-b + root) / a};
}

static Point quad_ends(const Shape *shape, float y, float margin)
{
    Point ends = {-INFINITY, INFINITY};
    for (int32_t edge = 0; edge < 4; edge++) {
        const Point from = shape->corners[edge];
        const Point to = shape->corners[(edge + 1) % 4];
        const Point outward = {to.y - from.y, from.x - to.x};
        const float room = margin * shape_length(outward.x, outward.y) - (y - from.y) * outward.y;
        if (outward.x > 0)
            ends.y = simd_min(ends.y, from.x - shape->centre.x + room / outward.x);
        else if (outward.x < 0)
            ends.x = simd_max(ends.x, from.x - shape->centre.x + room / outward.x);
    }
    return ends;
}

Point shape_row_ends(const Shape *shape, float y, Point pixel)
{
    const float margin = (shape->softness + pixel.x + pixel.y) / 2;
    if (shape->kind == SHAPE_BOX)
        return (Point){-INFINITY, INFINITY};
    return shape->kind == SHAPE_QUAD ? quad_ends(shape, y, margin)
                                     : ellipse_ends(shape, y - shape->centre.y, margin);
}
