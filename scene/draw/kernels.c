#include "scene/draw/kernels.h"

/* Keeps a division finite where a length is zero. */
static const float TINY = 1e-12F;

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
        const float inside = shape->reach.x - fabsf(span_x(&span, i) - shape->centre.x);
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
            simd_max(fabsf(span_x(&span, i) - shape->centre.x) - shape->reach.x + radius, 0);
        cover[i] = simd_clamp(0.5F + (radius - shape_length(dx, dy)) / size, 0, 1);
    }
}

static void cover_ellipse(const Shape *shape, Span span, float *restrict cover)
{
    const Point along = {shape->axis.x / shape->radii.x, shape->axis.y / shape->radii.x};
    const Point across = {-shape->axis.y / shape->radii.y, shape->axis.x / shape->radii.y};
    const Point size = {span.pixel.x + shape->softness, span.pixel.y + shape->softness};
    const float dy = span.first.y - shape->centre.y;
    for (int32_t i = 0; i < span.count; i++) {
        const float dx = span_x(&span, i) - shape->centre.x;
        const float u = dx * along.x + dy * along.y;
        const float v = dx * across.x + dy * across.y;
        const float radius = shape_length(u, v) + 1e-6F;
        /* How fast `radius` grows across this pixel, times `radius`. */
        const float slope = shape_length((u * along.x + v * across.x) * size.x,
                                         (u * along.y + v * across.y) * size.y);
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
        const float size = shape_length(outward.x * (span.pixel.x + shape->softness),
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

static void cover_shape(float *cover, const Shape *shape, const Span *span)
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

/* `mix` is NULL for a plain colour. */
IN_LINE void blend_plane(float *restrict out, Blend kind, float first, float second,
                         const float *cover, const float *mix, int32_t count)
{
    const float change = second - first;
    if (kind == BLEND_OVER) {
        for (int32_t i = 0; i < count; i++)
            out[i] = out[i] * (1 - cover[i]) + cover[i] * (mix ? first + change * mix[i] : first);
    } else if (kind == BLEND_ADD) {
        for (int32_t i = 0; i < count; i++)
            out[i] += cover[i] * (mix ? first + change * mix[i] : first);
    } else {
        for (int32_t i = 0; i < count; i++)
            out[i] *= 1 + cover[i] * (mix ? first + change * mix[i] : first);
    }
}

static void blend(float *const planes[RGBA_PLANES], const Paint *paint, float *cover,
                  const float *mix, int32_t count)
{
    const float opacity = paint->opacity;
    for (int32_t i = 0; opacity < 1 && i < count; i++)
        cover[i] *= opacity;
    for (int32_t i = 0; i < RGB_PLANES; i++)
        blend_plane(planes[i], paint->blend, paint->first.v[i], paint->second.v[i], cover, mix,
                    count);
    if (paint->blend == BLEND_OVER && planes[ALPHA])
        blend_plane(planes[ALPHA], BLEND_OVER, 1, 1, cover, NULL, count);
}

static void repeat(float *restrict out, const float *values, int32_t count)
{
    for (ptrdiff_t i = 0; i < count; i++)
        out[2 * i] = out[2 * i + 1] = values[i];
}

const PainterKernels KERNEL_TABLE(painter_kernels) = {
    .cover = cover_shape, .blend = blend, .repeat = repeat};
