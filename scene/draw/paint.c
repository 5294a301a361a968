#include "scene/draw/paint.h"

#include <math.h>

#include "support/portable_math.h"
#include "support/simd.h"

Rgb rgb_linear(float red, float green, float blue)
{
    return (Rgb){{red, green, blue}};
}

Rgb rgb_of(Vector3 colour)
{
    return rgb_linear((float)colour.v[0], (float)colour.v[1], (float)colour.v[2]);
}

Rgb rgb_grey(float level)
{
    return rgb_linear(level, level, level);
}

Rgb rgb_hex(uint32_t srgb)
{
    Rgb colour;
    for (int32_t i = 0; i < RGB_PLANES; i++)
        colour.v[i] = (float)colour_decode_srgb((srgb >> (16 - 8 * i) & 0xFF) / 255.0);
    return colour;
}

Rgb rgb_scaled(Rgb colour, float factor)
{
    return rgb_linear(colour.v[0] * factor, colour.v[1] * factor, colour.v[2] * factor);
}

Paint paint_shadow(float opacity)
{
    return (Paint){.opacity = opacity};
}

Paint paint_glow(Rgb colour)
{
    return (Paint){.first = colour, .opacity = 1, .blend = BLEND_ADD};
}

Paint paint_lit_by(Rgb colour)
{
    return (Paint){.first = colour, .opacity = 1, .blend = BLEND_ILLUMINATE};
}

static Paint textured(Rgb first, Rgb second, Texture texture, float detail)
{
    return (Paint){
        .first = first, .second = second, .texture = texture, .detail = detail, .opacity = 1};
}

static void mix_gradient(const Paint *paint, const Shape *shape, Span span, float *restrict mix)
{
    (void)shape;
    const Point way = {paint->to.x - paint->from.x, paint->to.y - paint->from.y};
    const float scale = 1 / (way.x * way.x + way.y * way.y);
    const float down = (span.first.y - paint->from.y) * way.y;
    for (int32_t i = 0; i < span.count; i++)
        mix[i] =
            simd_clamp(((shape_span_x(&span, i) - paint->from.x) * way.x + down) * scale, 0, 1);
}

Paint paint_gradient(Rgb first, Point from, Rgb second, Point to)
{
    Paint paint = textured(first, second, mix_gradient, 0);
    paint.from = from;
    paint.to = to;
    return paint;
}

/* `detail` is 1 if the surface curves from top to bottom too. */
static void mix_shading(const Paint *paint, const Shape *shape, Span span, float *restrict mix)
{
    const float down = paint->detail * (span.first.y - shape->centre.y) / shape->reach.y;
    const float overhead = paint->detail > 0 ? -0.62F * down : 0.22F;
    for (int32_t i = 0; i < span.count; i++) {
        const float right = (shape_span_x(&span, i) - shape->centre.x) / shape->reach.x;
        const float forward = sqrtf(simd_max(1 - right * right - down * down, 0));
        const float facing =
            simd_clamp(0.2F + 0.8F * (0.48F * right + overhead + 0.62F * forward), 0, 1);
        mix[i] = facing * facing;
    }
}

Paint paint_ball(Rgb colour)
{
    return textured(rgb_scaled(colour, 0.13F), rgb_scaled(colour, 1.1F), mix_shading, 1);
}

Paint paint_cylinder(Rgb colour)
{
    return textured(rgb_scaled(colour, 0.2F), rgb_scaled(colour, 1.05F), mix_shading, 0);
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
        const float across = (shape_span_x(&span, i) - shape->centre.x) / (nearness * 400);
        const float ring = depth + 0.55F * wave(across * 0.8F + depth * 0.13F) +
                           0.12F * wave(across * 2.3F - depth * 0.31F);
        mix[i] = 0.5F + 0.2F * wave(ring) + 0.17F * wave(ring * 0.23F) + 0.1F * wave(ring * 2.7F);
    }
}

Paint paint_wood(Rgb light, Rgb dark)
{
    return textured(light, dark, mix_wood, 0);
}

static double square_wave_integral(double turns)
{
    return floor(turns) / 2 + fmax(turns - floor(turns) - 0.5, 0);
}

/* The mean of a square wave over a pixel that is `width` turns wide. */
static float square_wave(double turns, double width)
{
    return (
        float)((square_wave_integral(turns + width / 2) - square_wave_integral(turns - width / 2)) /
               width);
}

static void mix_star(const Paint *paint, const Shape *shape, Span span, float *restrict mix)
{
    const double dy = span.first.y - shape->centre.y + 1e-3;
    for (int32_t i = 0; i < span.count; i++) {
        const double dx = shape_span_x(&span, i) - shape->centre.x;
        const double a = dy * span.pixel.x;
        const double b = dx * span.pixel.y;
        const double turns_in_pixel = sqrt(a * a + b * b) / (2 * PI * (dx * dx + dy * dy));
        mix[i] =
            square_wave(portable_atan2(dy, dx) * paint->detail, turns_in_pixel * paint->detail);
    }
}

Paint paint_siemens_star(Rgb light, Rgb dark, float spokes)
{
    return textured(light, dark, mix_star, spokes);
}

/* `from.x` and `to.x` are the frequencies at the two ends. */
static void mix_sweep(const Paint *paint, const Shape *shape, Span span, float *restrict mix)
{
    const double growth = (paint->to.x - paint->from.x) / (2 * shape->reach.x);
    for (int32_t i = 0; i < span.count; i++) {
        const double x = fmax(shape_span_x(&span, i) - shape->centre.x + shape->reach.x, 0);
        mix[i] = square_wave((paint->from.x + growth * x / 2) * x,
                             (paint->from.x + growth * x) * span.pixel.x);
    }
}

Paint paint_frequency_sweep(Rgb light, Rgb dark, float first_period, float last_period)
{
    Paint paint = textured(light, dark, mix_sweep, 0);
    paint.from.x = 1 / first_period;
    paint.to.x = 1 / last_period;
    return paint;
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
        const double dx = shape_span_x(&span, i) - shape->centre.x;
        const double contrast = row_contrast * aperture_loss(paint->detail * dx * span.pixel.x);
        mix[i] = (float)(1 - contrast * portable_cos(paint->detail * (dx * dx + dy * dy) / 2)) / 2;
    }
}

Paint paint_zone_plate(Rgb light, Rgb dark, float radius, float period)
{
    return textured(light, dark, mix_zones, 1 / (radius * period));
}
