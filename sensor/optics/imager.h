/* One sensor behind its lens, facing a scene: all that rendering needs besides the ledger's pages.
 */
#pragma once

#include "scene/scene.h"
#include "sensor/fixed_pattern.h"
#include "sensor/optics/photocurrent_map.h"

typedef struct {
    InstructionSet instructions;
    const SensorKernels *kernels;
    Workers *workers;
    Conditions conditions;
    FixedPattern fixed_pattern;
    Response response;
    Blur blur;

    GPtrArray *maps; /* in order of time: one for a still scene, several for video */
    PhotocurrentMap *spare_map;
    Sprite sprites[MOST_SPRITES];
    int32_t sprite_count;
    bool keeps_colour;
    bool scene_current;
} Sensor;

/* The effective pixels on the canvas. */
View sensor_view(const SensorPart *part);

void sensor_init(Sensor *sensor, InstructionSet instructions, Workers *workers);
void sensor_clear(Sensor *sensor);

/* Redoes only what the change affects. */
void sensor_set_conditions(Sensor *sensor, const Conditions *conditions);

/* From now on plates keep their RGB, which truth needs. */
void sensor_keep_colour(Sensor *sensor);

void sensor_drop_maps(Sensor *sensor);
void sensor_drop_sprites(Sensor *sensor);

/* Needed before rendering whenever `scene_current` is false. */
void sensor_face(Sensor *sensor, const Scene *scene);

/* Adds a mover's row to `exposed`, a whole row of the array that holds `plate_rates` * `amount`.
 * `scratch` has RGBA_PLANES rows. Returns the columns of the array that it changed. */
Columns sensor_add_sprite(const Sensor *sensor, const Sprite *sprite, const Pose *pose, int32_t row,
                          const float *map_rates, float *exposed, float *scratch);

static inline PhotocurrentMap *sensor_map(const Sensor *sensor, guint index)
{
    return g_ptr_array_index(sensor->maps, index);
}
