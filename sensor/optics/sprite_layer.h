/* A sprite behind a lens that is not the same all over. Where it is in the picture then decides how
 * it is bent and blurred. So each exposure's motion blur is first made in an ideal lens's image, as
 * a layer, and the sensor's rows are warped from that. */
#pragma once

#include "sensor/optics/sprite.h"

/* Makes the blur's layer, if the lens calls for one. */
void sprite_layer_make(const Sprite *sprite, MotionBlur *blur, InstructionSet instructions);

/* A row of the view. `scratch` holds RGBA_PLANES such rows, each rounded up by rows_stride.
 *
 * For smear, a blur with no layer will do. The row is then bent only sideways, which is all that
 * matters to a sum down the columns. */
SpriteRow sprite_layer_row(const Sprite *sprite, const MotionBlur *blur, int32_t y,
                           InstructionSet instructions, float *scratch);
