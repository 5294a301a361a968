#include "sensor/moving_pickup.h"

#include <string.h>

/* A dim mover's smear is a few electrons, so it is sampled: one stage stands for a band, and the
 * mover jumps between so many positions in its cycle. */
enum { DIM_BANDS = 4, DIM_POSITIONS = 256 };
enum { CHANGE_ROW = RGBA_PLANES + 1, TOTAL_ROW, SCRATCH_ROWS };

typedef struct {
    Columns columns;
    float rates[];
} Band;

void moving_pickup_init(MovingPickup *pickup, const Sensor *sensor, const Light *light, Leak leak)
{
    *pickup = (MovingPickup){sensor, light, leak, g_hash_table_new_full(NULL, NULL, NULL, g_free),
                             rows_new(SCRATCH_ROWS, sensor->device.stride)};
}

void moving_pickup_clear(MovingPickup *pickup)
{
    g_clear_pointer(&pickup->bands, g_hash_table_unref);
    g_clear_pointer(&pickup->scratch, g_aligned_free);
}

/* The stage's rate with the mover there, less its rate without. */
static Band *measure_stage(const MovingPickup *pickup, const Mover *mover, int32_t stage,
                           int32_t position)
{
    const int32_t stride = pickup->sensor->device.stride;
    const Leak leak = pickup->leak;
    float *change = ROW(pickup->scratch, CHANGE_ROW, stride);
    float *total = ROW(pickup->scratch, TOTAL_ROW, stride);
    Pose pose = mover_pose_at(mover, position);
    Columns columns = {0, 0};
    for (int32_t row = 2 * stage; row < 2 * stage + 2; row++) {
        const float *rates = ROW(sensor_plate(pickup->sensor, 0)->rates, row, stride);
        const Columns seen =
            sensor_add_mover(pickup->sensor, mover, &pose, row, rates, change, pickup->scratch);
        for (int32_t x = seen.first; x < seen.end; x++) {
            total[x] += leak_rate(leak, rates[x] + change[x]) - leak_rate(leak, rates[x]);
            change[x] = 0;
        }
        if (seen.end > seen.first)
            columns = seen;
    }
    pose_clear(&pose);

    const size_t bytes = rows_bytes(1, columns.end - columns.first);
    Band *band = g_malloc(sizeof(Band) + bytes);
    band->columns = columns;
    memcpy(band->rates, total + columns.first, bytes);
    memset(total + columns.first, 0, bytes);
    return band;
}

static void add_patch(MovingPickup *pickup, int32_t mover_index, int32_t stage, int32_t position,
                      double light, GArray *patches)
{
    const Mover *mover = &pickup->sensor->movers[mover_index];
    const int32_t wrapped = position % mover->positions;
    gpointer key =
        GINT_TO_POINTER((stage * mover->positions + wrapped) * MOST_MOVERS + mover_index);
    Band *band = g_hash_table_lookup(pickup->bands, key);
    if (!band) {
        band = measure_stage(pickup, mover, stage, wrapped);
        g_hash_table_insert(pickup->bands, key, band);
    }
    const Patch patch = {{band->rates, (float)light}, band->columns};
    if (light != 0 && band->columns.end > band->columns.first)
        g_array_append_val(patches, patch);
}

static void plan_bright(MovingPickup *pickup, int32_t mover_index, const Stay *last_stay,
                        int32_t first, int32_t end, GArray *patches)
{
    for (int32_t stage = first; stage < end; stage++) {
        Pose pose = mover_pose(&pickup->sensor->movers[mover_index], pickup->light,
                               last_stay[-stage].window);
        for (int32_t tap = 0; tap < pose.count; tap++)
            add_patch(pickup, mover_index, stage, pose.first + tap, pose.amounts[tap], patches);
        pose_clear(&pose);
    }
}

static void plan_dim(MovingPickup *pickup, int32_t mover_index, const Stay *last_stay,
                     int32_t first, int32_t end, GArray *patches)
{
    const Mover *mover = &pickup->sensor->movers[mover_index];
    const int32_t jump = MAX(1, mover->positions / DIM_POSITIONS);
    for (int32_t band = 0; band < DIM_BANDS; band++) {
        const int32_t top = first + (end - first) * band / DIM_BANDS;
        const int32_t bottom = first + (end - first) * (band + 1) / DIM_BANDS;
        if (top == bottom)
            continue;
        const int32_t middle = (top + bottom) / 2;
        const double position = mover_position(mover, pickup->light, last_stay[-middle].window.end);
        add_patch(pickup, mover_index, middle, (int32_t)(position / jump + 0.5) * jump,
                  light_at_stages(last_stay, top, bottom), patches);
    }
}

void moving_pickup_plan(MovingPickup *pickup, const Stay *last_stay, GArray *patches)
{
    const Sensor *sensor = pickup->sensor;
    for (int32_t i = 0; i < sensor->mover_count; i++) {
        const Mover *mover = &sensor->movers[i];
        const int32_t top = sensor->conditions.part->array->effective.y + mover->area.y;
        (mover->bright ? plan_bright : plan_dim)(pickup, i, last_stay, top / 2,
                                                 (top + mover->area.height + 1) / 2, patches);
    }
}
