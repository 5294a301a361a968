/* The painter's work on a row of pixels. It is compiled once for each instruction set. */
#pragma once

#include "scene/draw/paint.h"
#include "support/instruction_set.h"

/* Neighbouring pixels of one row. */
typedef struct {
    Point first; /* its centre */
    Point pixel;
    int32_t count;
} Span;

typedef struct {
    /* How much of each pixel the shape covers. */
    void (*cover)(float *cover, const Shape *shape, const Span *span);
    /* `cover` is changed. `planes` start at the span's first pixel, and alpha may be NULL. `mix` is
     * each pixel's share of the second colour, or NULL for none. */
    void (*blend)(float *const planes[RGBA_PLANES], const Paint *paint, float *cover,
                  const float *mix, int32_t count);
    /* Writes each of `count` values twice. */
    void (*repeat)(float *out, const float *values, int32_t count);
} PainterKernels;

DECLARE_KERNEL_TABLES(PainterKernels, painter_kernels)

static inline float span_x(const Span *span, int32_t index)
{
    return span->first.x + (float)index * span->pixel.x;
}
