/* The moving parts of a scene. Each runs through a cycle of positions at a steady pace, and is a
 * blend of the two nearest when between them. Its image over a time is the sum of its positions,
 * each weighted by the light that fell while it stood there. */
#pragma once

#include "scene/draw/drawing.h"
#include "scene/light.h"
#include "sensor/optics/lens.h"
#include "support/rows.h"

typedef enum {
    MOTION_SLIDE, /* to the right, and in again from the left; a position is a pixel */
    MOTION_SPIN,  /* clockwise */
} MotionKind;

typedef struct {
    MotionKind kind;
    Drawing *drawing; /* as it is at time 0; for a spin, only its outline counts */
    double speed;     /* canvas units, or turns, a second */
    const Rgb *sectors;
    int32_t sector_count;
    /* Smear takes a dim mover in a few bands of rows, at coarse positions. It takes a bright one
     * stage by stage, which is exact and slow. */
    bool bright;
} Motion;

typedef struct {
    MotionKind kind;
    bool bright;
    int32_t view_width;
    Rectangle area; /* in the view, at time 0 */
    int64_t period_ns;
    int32_t positions;
    /* RGBA. A spin has an angle and the blur's spread of angle in place of red and green. */
    float *planes;
    int32_t pitch;  /* of a plane's row, which starts with a margin of zeros */
    float *profile; /* a spin's RGB at each angle */
} Sprite;

/* The light that fell at each position, from `first` on. */
typedef struct {
    int32_t first;
    int32_t count;
    float *amounts;
    float *running_sums; /* of a spin's blurred profile */
} Pose;

typedef struct {
    int32_t first, end;
} Columns;

/* Premultiplied RGBA times light, from the first of these columns of the view. */
typedef struct {
    Columns columns;
    const float *planes[RGBA_PLANES];
} SpriteRow;

void sprite_init(Sprite *sprite, const Motion *motion, const View *view, Blur blur,
                 const SensorKernels *kernels, Workers *workers);
void sprite_clear(Sprite *sprite);

double sprite_position(const Sprite *sprite, const Light *light, Ticks time);

double sprite_positions_per_tick(const Sprite *sprite, const Light *light);
Pose sprite_pose(const Sprite *sprite, const Light *light, Window window);
/* Standing at one position, in one unit of light. */
Pose sprite_pose_at(const Sprite *sprite, int32_t position);
void pose_clear(Pose *pose);

/* `scratch` holds RGBA_PLANES rows of the view. */
SpriteRow sprite_row(const Sprite *sprite, const Pose *pose, int32_t y,
                     const SensorKernels *kernels, float *scratch);
