/* The built-in scenes: the studio, and the test charts. docs/scenes.md gives their layouts. */
#pragma once

#include "scene/scene.h"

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
    SCENE_METAMERS,
    SCENE_GRID,
    SCENE_DEAD_LEAVES,
} SceneName;

void charts_draw(Scene *scene, SceneName name, Rgb flat_colour);
