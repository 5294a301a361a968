/* A sprite's motion blur as rows of the view: the sum of a slide's shifted images, or a spin's
 * colours by angle. */
#pragma once

#include "sensor/optics/sprite.h"

/* Premultiplied RGBA times exposure. The planes start at `columns.first` of the view. */
typedef struct {
    Columns columns;
    const float *planes[MOST_SPRITE_PLANES];
} SpriteRow;

/* Finds the images for its positions, which sprite_row needs. It must not be called from the
 * workers. */
void sprite_place(const Sprite *sprite, MotionBlur *blur);

/* `scratch` holds MOST_SPRITE_PLANES rows of the view. */
void sprite_row(SpriteRow *made, const Sprite *sprite, const MotionBlur *blur, int32_t y,
                const SensorKernels *kernels, float *scratch);
