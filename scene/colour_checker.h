/* The ColorChecker chart: six patches by four, `pitch` apart, on a black board. */
#pragma once

#include "scene/scene.h"

void colour_checker_draw(Scene *scene, Point centre, float pitch);
