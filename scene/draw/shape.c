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
