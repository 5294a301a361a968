/* The scenes that are there to be measured. docs/scenes.md gives their layouts. */
#pragma once

#include "scene/scene.h"

/* Six patches by four, `pitch` apart, on a black board. */
void draw_colour_patches(Drawing *drawing, Point centre, float pitch);

void draw_chart(Scene *scene);
void draw_bars(Scene *scene);
void draw_steps(Scene *scene);
void draw_zone_plate(Scene *scene);
void draw_edge(Scene *scene);
void draw_highlight(Scene *scene);
void draw_wheel(Scene *scene);
