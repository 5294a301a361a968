/* What stands in front of the lens: a still picture, and things that move over it. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "scene/draw/drawing.h"
#include "scene/spectral/illuminant.h"
#include "scene/spectral/observer.h"

enum { MOST_SPRITES = 2 };

typedef enum {
    MOTION_SLIDE, /* to the right, and in again from the left; a position is a pixel */
    MOTION_SPIN,  /* clockwise */
} MotionKind;

typedef struct {
    MotionKind kind;
    Drawing *drawing;   /* as it is at time 0; for a spin, only its outline counts */
    double speed;       /* canvas units, or turns, a second */
    const Rgb *sectors; /* a spin's colours, round the circle; a static table */
    int32_t sector_count;
    /* The smear of a bright sprite is worked out stage by stage, which is exact and slow. That
     * of any other is sampled. */
    bool bright;
} Motion;

/* What a scene needs to paint a measured reflectance. */
typedef struct {
    const Lighting *lighting;
    Observer sensor;
    bool for_eye; /* the scene is drawn for the truth, and not for the sensor */
} Viewing;

/* A part of the scene that is there to be measured. Its strings are static. */
typedef struct {
    const char *kind, *name;
    Point centre, reach;
    Rgb colour; /* black if it has no single one */
} SceneRegion;

/* A region that reaches this far is as large as the picture. */
#define REGION_EVERYWHERE ((Point){CANVAS_WIDTH, CANVAS_HEIGHT})

typedef struct {
    View view;
    const Viewing *viewing; /* NULL without spectra */
    bool has_matches;       /* so it is right for one observer only */
    InstructionSet instructions;
    Picture still;
    Drawing *drawing;
    Motion motions[MOST_SPRITES];
    int32_t motion_count;
    GArray *regions;
} Scene;

/* Starts with an empty drawing as its still picture. */
void scene_init(Scene *scene, const View *view, const Viewing *viewing,
                InstructionSet instructions);
void scene_clear(Scene *scene);

/* Returns the new sprite's drawing, for the caller to fill. */
Drawing *scene_add_motion(Scene *scene, Motion motion);

void scene_add_region(Scene *scene, SceneRegion region);

/* How the eye, or else the sensor, matches reflectances at this place on the canvas. */
Matching scene_matching(const Scene *scene, bool for_eye, float x);
/* Paints a box with a measured reflectance. Both need a viewing. */
void scene_fill_measured(Scene *scene, Shape box, const Spectrum *reflectance);
