#include "sensor/smear/sprite_smear.h"

#include <string.h>

/* A dim mover jumps between about so many positions in its cycle. */
enum { DIM_POSITIONS = 256 };
enum { CHANGE_ROW = RGBA_PLANES, TOTAL_ROW, SCRATCH_ROWS };

typedef struct {
    Columns columns;
    float rates[];
} Band;

static DimMover dim_mover(const MovingPickup *pickup, const Mover *mover)
{
    const int32_t top = pickup->sensor->conditions.part->array->effective.y + mover->area.y;
    const int32_t first = top / 2;
    const int32_t end = (top + mover->area.height + 1) / 2;
    DimMover dim = {.jump = MAX(1, mover->positions / DIM_POSITIONS)};
    for (int32_t band = 0; band <= DIM_BANDS; band++)
        dim.edges[band] = first + (end - first) * band / DIM_BANDS;
    dim.jumps_at_origin = mover_position(mover, pickup->light, pickup->origin) / dim.jump;
    dim.jumps_per_tick = mover_positions_per_tick(mover, pickup->light) / dim.jump;
    return dim;
}

void moving_pickup_init(MovingPickup *pickup, const Sensor *sensor, const Light *light, Leak leak,
                        Ticks origin)
{
    *pickup = (MovingPickup){.sensor = sensor,
                             .light = light,
                             .leak = leak,
                             .bands = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                             .merged_rows = g_ptr_array_new_with_free_func(g_free),
                             .scratch = rows_new(SCRATCH_ROWS, sensor->device.stride),
                             .origin = origin};
    for (int32_t i = 0; i < sensor->mover_count; i++)
        pickup->dim[i] = dim_mover(pickup, &sensor->movers[i]);
}

void moving_pickup_clear(MovingPickup *pickup)
{
    g_clear_pointer(&pickup->bands, g_hash_table_unref);
    g_clear_pointer(&pickup->merged_rows, g_ptr_array_unref);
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
                        GArray *patches)
{
    const int32_t *edges = pickup->dim[mover_index].edges;
    for (int32_t stage = edges[0]; stage < edges[DIM_BANDS]; stage++) {
        Pose pose = mover_pose(&pickup->sensor->movers[mover_index], pickup->light,
                               last_stay[-stage].window);
        for (int32_t tap = 0; tap < pose.count; tap++)
            add_patch(pickup, mover_index, stage, pose.first + tap, pose.amounts[tap], patches);
        pose_clear(&pose);
    }
}

/* Replaces the patches from `first` on by their sum, and returns that. */
static Patch merge_patches(const MovingPickup *pickup, GArray *patches, guint first)
{
    Columns all = {INT32_MAX, 0};
    for (guint i = first; i < patches->len; i++) {
        const Columns own = g_array_index(patches, Patch, i).columns;
        all = (Columns){MIN(all.first, own.first), MAX(all.end, own.end)};
    }
    /* Whole vectors, which a row's padding has room for. */
    all = (Columns){all.first / ROW_ALIGNMENT * ROW_ALIGNMENT, row_stride(all.end)};
    float *sum = g_new0(float, all.end - all.first);
    g_ptr_array_add(pickup->merged_rows, sum);
    for (guint i = first; i < patches->len; i++) {
        const Patch *patch = &g_array_index(patches, Patch, i);
        pickup->sensor->kernels->add_row(sum + (patch->columns.first - all.first), patch->rates,
                                         patch->columns.end - patch->columns.first);
    }
    const Patch merged = {{sum, 1}, all};
    g_array_append_val(g_array_set_size(patches, first), merged);
    return merged;
}

static void plan_dim(MovingPickup *pickup, int32_t mover_index, const Stay *last_stay,
                     GArray *patches)
{
    DimMover *dim = &pickup->dim[mover_index];
    bool repeats = true;
    for (int32_t band = 0; band < DIM_BANDS; band++) {
        const Ticks time = last_stay[-((dim->edges[band] + dim->edges[band + 1]) / 2)].window.end;
        const int32_t position = (int32_t)(dim->jumps_at_origin + 0.5 +
                                           (double)(time - pickup->origin) * dim->jumps_per_tick) *
                                 dim->jump;
        const float light =
            (float)light_at_stages(last_stay, dim->edges[band], dim->edges[band + 1]);
        repeats &= position == dim->last.positions[band] && light == dim->last.lights[band];
        dim->last.positions[band] = position;
        dim->last.lights[band] = light;
    }
    if (repeats && dim->merged.rates.row) {
        g_array_append_val(patches, dim->merged);
        return;
    }

    const guint first = patches->len;
    for (int32_t band = 0; band < DIM_BANDS; band++)
        add_patch(pickup, mover_index, (dim->edges[band] + dim->edges[band + 1]) / 2,
                  dim->last.positions[band], dim->last.lights[band], patches);
    dim->merged =
        repeats && patches->len > first ? merge_patches(pickup, patches, first) : (Patch){0};
}

void moving_pickup_plan(MovingPickup *pickup, const Stay *last_stay, GArray *patches)
{
    for (int32_t i = 0; i < pickup->sensor->mover_count; i++)
        (pickup->sensor->movers[i].bright ? plan_bright : plan_dim)(pickup, i, last_stay, patches);
}
