#include "scene/draw/paint.h"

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

Paint paint_gradient(Rgb first, Point from, Rgb second, Point to)
{
    Paint paint = textured(first, second, TEXTURE_GRADIENT, 0);
    paint.from = from;
    paint.to = to;
    return paint;
}

Paint paint_ball(Rgb colour)
{
    return textured(rgb_scaled(colour, 0.13F), rgb_scaled(colour, 1.1F), TEXTURE_SHADING, 1);
}

Paint paint_cylinder(Rgb colour)
{
    return textured(rgb_scaled(colour, 0.2F), rgb_scaled(colour, 1.05F), TEXTURE_SHADING, 0);
}

Paint paint_wood(Rgb light, Rgb dark)
{
    return textured(light, dark, TEXTURE_WOOD, 0);
}

Paint paint_siemens_star(Rgb light, Rgb dark, float spokes)
{
    return textured(light, dark, TEXTURE_STAR, spokes);
}

Paint paint_frequency_sweep(Rgb light, Rgb dark, float first_period, float last_period)
{
    Paint paint = textured(light, dark, TEXTURE_SWEEP, 0);
    paint.from.x = 1 / first_period;
    paint.to.x = 1 / last_period;
    return paint;
}

Paint paint_zone_plate(Rgb light, Rgb dark, float radius, float period)
{
    return textured(light, dark, TEXTURE_ZONES, 1 / (radius * period));
}
