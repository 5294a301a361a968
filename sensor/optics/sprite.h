/* The moving parts of a scene. A sprite is drawn once, and steps through a cycle of positions at a
 * steady speed. Its image is the sum of those positions, each weighted by the exposure that it got
 * there. Motion blur, flicker and flashes all follow from that. */
#pragma once

#include "scene/light.h"
#include "scene/scene.h"
#include "sensor/optics/lens.h"
#include "support/rows.h"

typedef struct {
    MotionKind kind;
    bool bright;
    int32_t view_width;
    Rectangle area; /* in the view, at time 0 */
    int64_t period_ns;
    int32_t positions;
    /* RGBA. A spin has each pixel's angle for red, and half the arc it averages for green. */
    float *planes;
    int32_t pitch; /* of a plane's row, which starts with a margin of zeros */
    const Rgb *sectors;
    int32_t sector_count;
} Sprite;

/* The sprite's exposure at each of `count` positions, from `first` on. */
typedef struct {
    int32_t first;
    int32_t count;
    float *weights;
    float *running_sums; /* of a spin's blurred profile */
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
void sprite_init(Sprite *sprite, const Motion *motion, const View *view, Blur blur,
                 const SensorKernels *kernels, Workers *workers);

double sprite_position(const Sprite *sprite, const Light *light, Ticks time);

double sprite_positions_per_tick(const Sprite *sprite, const Light *light);
MotionBlur sprite_motion_blur(const Sprite *sprite, const Light *light, Window window);
/* The sprite at one position, with an exposure of 1. */
MotionBlur sprite_at_rest(const Sprite *sprite, int32_t position);
void sprite_blur_clear(MotionBlur *blur);

/* `scratch` holds RGBA_PLANES rows of the view. */
SpriteRow sprite_row(const Sprite *sprite, const MotionBlur *blur, int32_t y,
                     const SensorKernels *kernels, float *scratch);
