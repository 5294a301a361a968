/* What stands in front of the lens: a still picture, and things that move over it. */
#pragma once

#include <stdbool.h>

#include "scene/draw/drawing.h"

enum { MOST_SPRITES = 2 };

typedef enum {
    MOTION_SLIDE, /* to the right, and in again from the left; a position is a pixel */
    MOTION_SPIN,  /* clockwise */
} MotionKind;

typedef struct {
    MotionKind kind;
    Drawing *drawing;   /* as it is at time 0; for a spin, only its outline counts */
    double speed;       /* canvas units, or turns, a second */
    const Rgb *sectors; /* a spin's colours, round the circle; a static table */
    int32_t sector_count;
    /* The smear of a bright sprite is worked out stage by stage, which is exact and slow. That
     * of any other is sampled. */
    bool bright;
} Motion;

typedef struct {
    View view;
    Picture still;
    Drawing *drawing;
    Motion motions[MOST_SPRITES];
    int32_t motion_count;
} Scene;

/* Starts with an empty drawing as its still picture. */
void scene_init(Scene *scene, const View *view);
void scene_clear(Scene *scene);

/* Returns the new sprite's drawing, for the caller to fill. */
Drawing *scene_add_motion(Scene *scene, Motion motion);
