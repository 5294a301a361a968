/* The default scene: a still life with a colour chart, fine detail, a lamp and a toy train. */
#pragma once

#include "scene/scene.h"

void studio_draw(Scene *scene);
