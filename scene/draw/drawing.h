/* Shapes painted one over another. A graphics library would not do: scenes need linear light far
 * above white, and the same bytes from every version on every machine. */
#pragma once

#include "scene/draw/paint.h"
#include "support/instruction_set.h"

typedef struct Drawing Drawing;

Drawing *drawing_new(InstructionSet instructions);
void drawing_free(Drawing *drawing);

void drawing_add(Drawing *drawing, Shape shape, Paint paint);
void drawing_fill(Drawing *drawing, Shape shape, Rgb colour);

/* A box around everything drawn. */
Shape drawing_bounds(const Drawing *drawing);

Picture drawing_picture(const Drawing *drawing);
