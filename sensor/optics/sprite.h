/* The moving parts of a scene. A sprite is drawn once, and steps through a cycle of positions at a
 * steady speed. Its image is the sum of those positions, each weighted by the exposure that it got
 * there. Motion blur, flicker and flashes all follow from that. */
#pragma once

#include "scene/light.h"
#include "scene/scene.h"
#include "sensor/optics/projection.h"
#include "support/rows.h"

typedef struct {
    MotionKind kind;
    bool bright;
    Lens lens;
    /* The sprite is drawn and moved in an ideal lens's image. That is the view, and as much around
     * it as this lens shows. */
    Rectangle view; /* in that image */
    int32_t image_width;
    Rectangle drawn; /* in that image, at time 0 */
    Rectangle area;  /* the rows of the view that it can ever touch */
    int64_t period_ns;
    int32_t positions;
    /* RGBA, for each level of the lens's blur. A spin has each pixel's angle for red, and half the
     * arc it averages for green. */
    float *planes;
    int32_t pitch; /* of a plane's row, which starts with a margin of zeros */
    const Rgb *sectors;
    int32_t sector_count;
    Rgb veil; /* the lens's flare, which lies over the sprite too */
} Sprite;

/* A motion blur's rows in the ideal image, ready for the lens to bend. */
typedef struct {
    Rectangle area;
    float *planes; /* NULL if it has not been made; free with g_free */
    int32_t pitch;
} SpriteLayer;

/* The sprite's exposure at each of `count` positions, from `first` on. */
typedef struct {
    int32_t first;
    int32_t count;
    float *weights;
    float *running_sums; /* of a spin's blurred profile */
    SpriteLayer layer;
} MotionBlur;

typedef struct {
    int32_t first, end;
} Columns;

/* Premultiplied RGBA times exposure. The planes start at `columns.first` of the view. */
typedef struct {
    Columns columns;
    const float *planes[RGBA_PLANES];
} SpriteRow;

/* Free its planes with g_aligned_free. */
void sprite_init(Sprite *sprite, const Motion *motion, const View *view, const Lens *lens,
                 InstructionSet instructions, Workers *workers);

/* What it adds to the view's mean colour over its cycle, if it hides the mean of what is `behind`.
 */
Vector3 sprite_mean_change(const Sprite *sprite, Vector3 behind);
/* Call it once, and only if the lens has flare. */
void sprite_add_flare(Sprite *sprite, Vector3 veil);

double sprite_position(const Sprite *sprite, const Light *light, Ticks time);

double sprite_positions_per_tick(const Sprite *sprite, const Light *light);
MotionBlur sprite_motion_blur(const Sprite *sprite, const Light *light, Window window);
/* The sprite at one position, with an exposure of 1. */
MotionBlur sprite_at_rest(const Sprite *sprite, int32_t position);
void sprite_blur_clear(MotionBlur *blur);

/* A row of the ideal image at one level of blur. `scratch` holds RGBA_PLANES rows of that image. */
SpriteRow sprite_row(const Sprite *sprite, const MotionBlur *blur, int32_t level, int32_t y,
                     const SensorKernels *kernels, float *scratch);
