/* What a shape is filled with: one colour, or a texture that mixes two. */
#pragma once

#include "scene/draw/shape.h"
#include "support/colour.h"

typedef struct {
    float v[RGB_PLANES];
} Rgb;

typedef enum {
    BLEND_OVER,
    BLEND_ADD,        /* light of its own */
    BLEND_ILLUMINATE, /* more light on what is there: times 1 + colour */
} Blend;

typedef enum {
    TEXTURE_NONE,
    TEXTURE_GRADIENT,
    TEXTURE_SHADING,
    TEXTURE_WOOD,
    TEXTURE_STAR,
    TEXTURE_SWEEP,
    TEXTURE_ZONES,
    TEXTURES
} Texture;

typedef struct {
    Rgb first, second;
    Texture texture;
    Point from, to;
    float detail; /* depends on the texture, such as a star's number of spokes */
    float opacity;
    Blend blend;
} Paint;

Rgb rgb_linear(float red, float green, float blue);
Rgb rgb_of(Vector3 colour);
Rgb rgb_grey(float level);
Rgb rgb_hex(uint32_t srgb);
Rgb rgb_scaled(Rgb colour, float factor);

Paint paint_shadow(float opacity);
Paint paint_glow(Rgb colour);
Paint paint_lit_by(Rgb colour);
Paint paint_gradient(Rgb first, Point from, Rgb second, Point to);

/* Shaded as a sphere or an upright cylinder that fills the shape, lit from the upper right. */
Paint paint_ball(Rgb colour);
Paint paint_cylinder(Rgb colour);

Paint paint_wood(Rgb light, Rgb dark);
Paint paint_siemens_star(Rgb light, Rgb dark, float spokes);
/* Upright bars whose period shrinks from the shape's left to its right. */
Paint paint_frequency_sweep(Rgb light, Rgb dark, float first_period, float last_period);
/* Rings whose frequency grows with the radius, to 1 / `period` at `radius`. */
Paint paint_zone_plate(Rgb light, Rgb dark, float radius, float period);
