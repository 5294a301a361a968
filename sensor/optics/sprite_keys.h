/* A sprite's images. An ideal lens makes the same one everywhere. With flaws, where the sprite is
 * decides how it is bent and blurred. Then it goes through the lens as a still picture does, but
 * only at key places every few pixels, and is shifted from the nearest of those. The keys are close
 * enough for that to err by 0.5 pixels at most. */
#pragma once

#include "sensor/lens/projection.h"
#include "support/rows.h"

/* Each row of a sprite's planes starts with this many zeros. So a slide over as many positions can
 * be one weighted sum of shifted copies, for all four planes at once. */
enum { SPRITE_MARGIN = 8 };

/* With lateral colour, a sprite hides red and blue in other places than green. Two more planes of
 * alpha then say where. */
enum { RED_ALPHA = RGBA_PLANES, BLUE_ALPHA, MOST_SPRITE_PLANES };

typedef struct {
    int32_t first, end;
} Columns;

/* Premultiplied RGBA. */
typedef struct {
    Rectangle area; /* in the view */
    int32_t plane_count;
    float *planes;
    int32_t pitch; /* of a plane's row */
} SpriteImage;

typedef struct {
    SpriteImage image;
    int32_t shift;       /* how far the sprite has moved to the right, in an ideal lens's pixels */
    float magnification; /* of a small step from there */
} SpriteKey;

typedef struct SpriteKeys SpriteKeys;

/* Zeroed. Free its planes with g_aligned_free. */
SpriteImage sprite_image_new(Rectangle area, int32_t plane_count);

static inline int32_t sprite_plane_count(const Lens *lens)
{
    return lens->red_growth != 0 ? MOST_SPRITE_PLANES : RGBA_PLANES;
}

static inline int32_t sprite_alpha_of(int32_t colour, int32_t plane_count)
{
    return plane_count == RGBA_PLANES || colour == 1 ? ALPHA : RED_ALPHA + colour / 2;
}

static inline float *sprite_image_row(const SpriteImage *image, int32_t plane, int32_t row)
{
    return ROW(image->planes, row * image->plane_count + plane, image->pitch) + SPRITE_MARGIN;
}

/* `drawn` is where an ideal lens shows the picture, with a margin. */
SpriteKeys *sprite_keys_new(Picture picture, const View *view, Rectangle drawn, const Lens *lens,
                            InstructionSet instructions, Workers *workers);
void sprite_keys_free(SpriteKeys *keys);

/* The totals of R, G, B and alpha, in square pixels. The lens must not be ideal. */
void sprite_keys_totals(const SpriteKeys *keys, double totals[RGBA_PLANES]);
/* The flare's light, which lies over a sprite too. Set it before any key is asked for. */
void sprite_keys_set_veil(SpriteKeys *keys, Vector3 veil);

/* The rows of the view that the sprite can touch, however far it moves. */
Rectangle sprite_keys_rows(const SpriteKeys *keys);

/* The key for one of `count` positions of a motion blur. For a long blur the keys lie further
 * apart, to bound their memory. It must not be called from the workers. Release it with
 * sprite_key_release. */
SpriteKey *sprite_keys_nearest(SpriteKeys *keys, int32_t shift, int32_t count);
void sprite_key_release(SpriteKey *key);
