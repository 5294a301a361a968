/* Outlines on the canvas. */
#pragma once

#include <math.h>

#include "scene/draw/picture.h"

typedef enum { SHAPE_BOX, SHAPE_ELLIPSE, SHAPE_QUAD } ShapeKind;

typedef struct {
    ShapeKind kind;
    Point centre;
    Point reach;    /* half the size of the bounding box */
    float softness; /* the width over which the edge fades */

    float corner_radius;
    Point radii, axis; /* of an ellipse; `axis` is the unit vector of its first radius */
    Point corners[4];  /* clockwise and convex */
} Shape;

Shape shape_everywhere(void);
Shape shape_box(float left, float top, float right, float bottom);
Shape shape_rounded(Shape square_cornered_box, float corner_radius);
Shape shape_ellipse(float x, float y, float radius_x, float radius_y);
Shape shape_circle(float x, float y, float radius);
Shape shape_leaf(Point base, Point tip, float width);
Shape shape_taper(Point from, Point to, float from_width, float to_width);
Shape shape_soft(Shape shape, float softness);

/* The left and right ends of all that the shape can touch in a row of such pixels, from its centre.
 */
Point shape_row_ends(const Shape *shape, float y, Point pixel);

static inline float shape_length(float x, float y)
{
    return sqrtf(x * x + y * y);
}
