/* What stands in front of the lens: a still picture, and things that move over it. */
#pragma once

#include "sensor/optics/sprite.h"

enum { MOST_SPRITES = 2 };

typedef enum {
    SCENE_STUDIO,
    SCENE_CHART,
    SCENE_BARS,
    SCENE_STEPS,
    SCENE_ZONE_PLATE,
    SCENE_EDGE,
    SCENE_HIGHLIGHT,
    SCENE_WHEEL,
    SCENE_FLAT,
    SCENE_DARK,
} SceneName;

typedef struct {
    View view;
    Picture still;
    Drawing *drawing;
    Motion motions[MOST_SPRITES];
    int32_t motion_count;
} Scene;

/* An empty drawing. */
void scene_init(Scene *scene, const View *view);
void scene_clear(Scene *scene);

/* Returns the drawing of the new mover. */
Drawing *scene_add_motion(Scene *scene, Motion motion);

void scene_draw(Scene *scene, SceneName name, Rgb flat_colour);
