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
    Device device;
    Response response;
    Blur blur;

    GPtrArray *plates; /* in order of time: one for a still scene, several for video */
    Plate *spare_plate;
    Mover movers[MOST_MOVERS];
    int32_t mover_count;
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

void sensor_drop_plates(Sensor *sensor);
void sensor_drop_movers(Sensor *sensor);

/* Needed before rendering whenever `scene_current` is false. */
void sensor_face(Sensor *sensor, const Scene *scene);

/* Adds a mover's row to `exposed`, a whole row of the array that holds `plate_rates` * `amount`.
 * `scratch` has RGBA_PLANES rows. Returns the columns of the array that it changed. */
Columns sensor_add_mover(const Sensor *sensor, const Mover *mover, const Pose *pose, int32_t row,
                         const float *plate_rates, float *exposed, float *scratch);

static inline Plate *sensor_plate(const Sensor *sensor, guint index)
{
    return g_ptr_array_index(sensor->plates, index);
}
