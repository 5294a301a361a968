#include "scene/draw/texture_kernels.h"

#include "support/portable_math.h"

static void mix_gradient(const Paint *paint, const Shape *shape, Span span, float *restrict mix)
{
    (void)shape;
    const Point way = {paint->to.x - paint->from.x, paint->to.y - paint->from.y};
    const float scale = 1 / (way.x * way.x + way.y * way.y);
    const float down = (span.first.y - paint->from.y) * way.y;
    for (int32_t i = 0; i < span.count; i++)
        mix[i] = simd_clamp(((span_x(&span, i) - paint->from.x) * way.x + down) * scale, 0, 1);
}

/* `detail` is 1 if the surface curves from top to bottom too. */
static void mix_shading(const Paint *paint, const Shape *shape, Span span, float *restrict mix)
{
    const float down = paint->detail * (span.first.y - shape->centre.y) / shape->reach.y;
    const float overhead = paint->detail > 0 ? -0.62F * down : 0.22F;
    for (int32_t i = 0; i < span.count; i++) {
        const float right = (span_x(&span, i) - shape->centre.x) / shape->reach.x;
        const float forward = sqrtf(simd_max(1 - right * right - down * down, 0));
        const float facing =
            simd_clamp(0.2F + 0.8F * (0.48F * right + overhead + 0.62F * forward), 0, 1);
        mix[i] = facing * facing;
    }
}

/* A smooth wave between -1 and 1, for turns above -4096. */
static inline float wave(float turns)
{
    const float phase = turns + 4096 - (float)(int32_t)(turns + 4096);
    const float ramp = fabsf(2 * phase - 1);
    return 2 * ramp * ramp * (3 - 2 * ramp) - 1;
}

static void mix_wood(const Paint *paint, const Shape *shape, Span span, float *restrict mix)
{
    (void)paint;
    /* The grain crowds together towards the far edge, as in perspective. */
    const float nearness = (span.first.y - shape->centre.y) / shape->reach.y + 3;
    const float depth = 90 / nearness;
    for (int32_t i = 0; i < span.count; i++) {
        const float across = (span_x(&span, i) - shape->centre.x) / (nearness * 400);
        const float ring = depth + 0.55F * wave(across * 0.8F + depth * 0.13F) +
                           0.12F * wave(across * 2.3F - depth * 0.31F);
        mix[i] = 0.5F + 0.2F * wave(ring) + 0.17F * wave(ring * 0.23F) + 0.1F * wave(ring * 2.7F);
    }
}

IN_LINE double square_wave_integral(double turns)
{
    return floor(turns) / 2 + fmax(turns - floor(turns) - 0.5, 0);
}

/* The mean of a square wave over a pixel that is `width` turns wide. */
IN_LINE float square_wave(double turns, double width)
{
    return (
        float)((square_wave_integral(turns + width / 2) - square_wave_integral(turns - width / 2)) /
               width);
}

static void mix_star(const Paint *paint, const Shape *shape, Span span, float *restrict mix)
{
    const double dy = span.first.y - shape->centre.y + 1e-3;
    for (int32_t i = 0; i < span.count; i++) {
        const double dx = span_x(&span, i) - shape->centre.x;
        const double a = dy * span.pixel.x;
        const double b = dx * span.pixel.y;
        const double turns_in_pixel = sqrt(a * a + b * b) / (2 * PI * (dx * dx + dy * dy));
        mix[i] =
            square_wave(portable_atan2(dy, dx) * paint->detail, turns_in_pixel * paint->detail);
    }
}

/* `from.x` and `to.x` are the frequencies at the two ends. */
static void mix_sweep(const Paint *paint, const Shape *shape, Span span, float *restrict mix)
{
    const double growth = (paint->to.x - paint->from.x) / (2 * shape->reach.x);
    for (int32_t i = 0; i < span.count; i++) {
        const double x = fmax(span_x(&span, i) - shape->centre.x + shape->reach.x, 0);
        mix[i] = square_wave((paint->from.x + growth * x / 2) * x,
                             (paint->from.x + growth * x) * span.pixel.x);
    }
}

/* The contrast that is left of a sine wave after averaging over so many of its turns. */
static double aperture_loss(double turns)
{
    return turns == 0 ? 1 : portable_sin(turns / 2) / (PI * turns);
}

static void mix_zones(const Paint *paint, const Shape *shape, Span span, float *restrict mix)
{
    const double dy = span.first.y - shape->centre.y;
    const double row_contrast = aperture_loss(paint->detail * dy * span.pixel.y);
    for (int32_t i = 0; i < span.count; i++) {
        const double dx = span_x(&span, i) - shape->centre.x;
        const double contrast = row_contrast * aperture_loss(paint->detail * dx * span.pixel.x);
        mix[i] = (float)(1 - contrast * portable_cos(paint->detail * (dx * dx + dy * dy) / 2)) / 2;
    }
}

const TextureKernels KERNEL_TABLE(texture_kernels) = {{[TEXTURE_GRADIENT] = mix_gradient,
                                                       [TEXTURE_SHADING] = mix_shading,
                                                       [TEXTURE_WOOD] = mix_wood,
                                                       [TEXTURE_STAR] = mix_star,
                                                       [TEXTURE_SWEEP] = mix_sweep,
                                                       [TEXTURE_ZONES] = mix_zones}};
