/* The moving parts of a scene. A sprite steps through a cycle of positions at a steady speed. Its
 * image is the sum of those positions, each weighted by the exposure that it got there. Motion
 * blur, flicker and flashes all follow from that. */
#pragma once

#include "scene/light.h"
#include "scene/scene.h"
#include "sensor/optics/sprite_keys.h"

enum { SPIN_POSITIONS = 1536 };

typedef struct {
    MotionKind kind;
    bool bright;
    int32_t view_width, view_height;
    Rectangle drawn; /* where an ideal lens shows it at time 0 */
    Rectangle area;  /* its rows are those of the view that the sprite can touch */
    int64_t period_ns;
    int32_t positions;
    int32_t plane_count;
    SpriteKeys *keys;

    /* For a spin. `angles` has each pixel's angle in R, G and B, and for alpha half the arc that it
     * averages. */
    SpriteKey *disc;
    SpriteImage angles;
    bool fringed; /* the three angles differ */
    Rgb veil;
    const Rgb *sectors;
    int32_t sector_count;
} Sprite;

/* The sprite's exposure at each of `count` positions, from `first` on. */
typedef struct {
    int32_t first;
    int32_t count;
    float *weights;
    float *running_sums; /* of a spin's blurred profile */
    GArray *runs;        /* of a slide's positions that share a key; NULL until it is placed */
} MotionBlur;

void sprite_init(Sprite *sprite, const Motion *motion, const View *view, const Lens *lens,
                 InstructionSet instructions, Workers *workers);
/* A zeroed sprite can be cleared. */
void sprite_clear(Sprite *sprite);

/* For a lens with flare: what the sprite adds to the view's mean colour over its cycle, if it hides
 * the mean of what is `behind`. And then the flare's light, before any blur is placed. */
Vector3 sprite_mean_change(const Sprite *sprite, Vector3 behind);
void sprite_set_veil(Sprite *sprite, Vector3 veil);

double sprite_position(const Sprite *sprite, const Light *light, Ticks time);

double sprite_positions_per_tick(const Sprite *sprite, const Light *light);
MotionBlur sprite_motion_blur(const Sprite *sprite, const Light *light, Window window);
/* The sprite at one position, with an exposure of 1. */
MotionBlur sprite_at_rest(const Sprite *sprite, int32_t position);
void sprite_blur_clear(MotionBlur *blur);
