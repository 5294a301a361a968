/* Metamers are two surfaces that differ, and yet look the same to one observer. This scene's top
 * row has three pairs that match for the eye, and its bottom row three that match for the sensor.
 */
#pragma once

#include "scene/scene.h"

/* The scene must have a viewing: the pairs are worked out for its light and its sensor. */
void metamers_draw(Scene *scene);
