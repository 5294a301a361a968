/* The sensor behind its lens, with the scene's image on it. That and a field record are all that
 * rendering needs. The still part of the scene is a photocurrent map; moving parts are sprites. */
#pragma once

#include "sensor/fixed_pattern.h"
#include "sensor/optics/photocurrent_map.h"
#include "sensor/optics/response.h"
#include "sensor/optics/sprite_rows.h"

typedef struct {
    InstructionSet instructions;
    const SensorKernels *kernels;
    Workers *workers;
    Conditions conditions;
    int32_t stride; /* of every row of floats that is as wide as the array */
    FixedPattern fixed_pattern;
    Response response;
    Lens lens;

    GPtrArray *maps; /* in order of time: one for a still scene, several for video */
    PhotocurrentMap *spare_map;
    /* After a seek in a clip, a field may be rendered among other maps than when it is played, and
     * must round alike. Stills and ccdtgfilter keep the first release's rounding. */
    bool map_count_varies;
    Sprite sprites[MOST_SPRITES];
    Sprite truth_sprites[MOST_SPRITES]; /* the same through the truth's lens, if it keeps colour */
    int32_t sprite_count;
    bool keeps_colour;
    bool scene_current;
    uint32_t edition; /* counts the changes to the maps and to the fixed pattern */
} Imager;

/* Where the effective pixels lie on the scene's canvas. */
View imager_view(const SensorPart *part);

void imager_init(Imager *imager, InstructionSet instructions, Workers *workers);
void imager_clear(Imager *imager);

/* Whether a change from one to the other leaves the scene as it was drawn. */
bool imager_sees_alike(const Conditions *a, const Conditions *b);
/* Redoes only what the change affects. */
void imager_set_conditions(Imager *imager, const Conditions *conditions);

/* From now on the maps also keep their RGB image, which ground truth needs. */
void imager_keep_colour(Imager *imager);

void imager_drop_maps(Imager *imager);
void imager_drop_sprites(Imager *imager);

/* Fills a map with the picture, as seen through the lens and the colour filters. `truth` is
 * NULL, unless the truth has a picture of its own. */
void imager_expose(Imager *imager, PhotocurrentMap *map, Picture picture, const Picture *truth);

/* Needed before rendering whenever `scene_current` is false. `truth` is as above. */
void imager_set_scene(Imager *imager, const Scene *scene, const Picture *truth);

/* Composites a sprite over `exposed`, a whole row of the still picture's photo charge. `scratch`
 * has MOST_SPRITE_PLANES rows. Returns the columns of the array that it changed. */
Columns imager_add_sprite(const Imager *imager, const Sprite *sprite, const MotionBlur *blur,
                          int32_t row, float *exposed, float *scratch);

static inline PhotocurrentMap *imager_map(const Imager *imager, guint index)
{
    return g_ptr_array_index(imager->maps, index);
}

static inline const float *imager_currents(const Imager *imager, guint map, int32_t row)
{
    return ROW(imager_map(imager, map)->currents, row, imager->stride);
}
