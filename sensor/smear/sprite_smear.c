#include "sensor/smear/sprite_smear.h"

#include <string.h>

/* A dim mover jumps between about so many positions in its cycle. */
enum { DIM_POSITIONS = 256 };
enum { CHANGE_ROW = RGBA_PLANES, TOTAL_ROW, SCRATCH_ROWS };

typedef struct {
    Columns columns;
    float rates[];
} Band;

static DimSprite dim_sprite(const SpriteSmear *smear_plan, const Sprite *sprite)
{
    const int32_t top = smear_plan->sensor->conditions.part->array->effective.y + sprite->area.y;
    const int32_t first = top / 2;
    const int32_t end = (top + sprite->area.height + 1) / 2;
    DimSprite dim = {.jump = MAX(1, sprite->positions / DIM_POSITIONS)};
    for (int32_t band = 0; band <= DIM_BANDS; band++)
        dim.edges[band] = first + (end - first) * band / DIM_BANDS;
    dim.jumps_at_origin = sprite_position(sprite, smear_plan->light, smear_plan->origin) / dim.jump;
    dim.jumps_per_tick = sprite_positions_per_tick(sprite, smear_plan->light) / dim.jump;
    return dim;
}

void sprite_smear_init(SpriteSmear *smear_plan, const Sensor *sensor, const Light *light, Leak leak,
                       Ticks origin)
{
    *smear_plan = (SpriteSmear){.sensor = sensor,
                                .light = light,
                                .leak = leak,
                                .bands = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                                .merged_rows = g_ptr_array_new_with_free_func(g_free),
                                .scratch = rows_new(SCRATCH_ROWS, sensor->fixed_pattern.stride),
                                .origin = origin};
    for (int32_t i = 0; i < sensor->sprite_count; i++)
        smear_plan->dim[i] = dim_sprite(smear_plan, &sensor->sprites[i]);
}

void sprite_smear_clear(SpriteSmear *smear_plan)
{
    g_clear_pointer(&smear_plan->bands, g_hash_table_unref);
    g_clear_pointer(&smear_plan->merged_rows, g_ptr_array_unref);
    g_clear_pointer(&smear_plan->scratch, g_aligned_free);
}

/* The stage's rate with the mover there, less its rate without. */
static Band *measure_stage(const SpriteSmear *smear_plan, const Sprite *sprite, int32_t stage,
                           int32_t position)
{
    const int32_t stride = smear_plan->sensor->fixed_pattern.stride;
    const Leak leak = smear_plan->leak;
    float *change = ROW(smear_plan->scratch, CHANGE_ROW, stride);
    float *total = ROW(smear_plan->scratch, TOTAL_ROW, stride);
    Pose pose = sprite_pose_at(sprite, position);
    Columns columns = {0, 0};
    for (int32_t row = 2 * stage; row < 2 * stage + 2; row++) {
        const float *rates = ROW(sensor_map(smear_plan->sensor, 0)->rates, row, stride);
        const Columns seen = sensor_add_sprite(smear_plan->sensor, sprite, &pose, row, rates,
                                               change, smear_plan->scratch);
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

static void add_patch(SpriteSmear *smear_plan, int32_t sprite_index, int32_t stage,
                      int32_t position, double light, GArray *patches)
{
    const Sprite *sprite = &smear_plan->sensor->sprites[sprite_index];
    const int32_t wrapped = position % sprite->positions;
    gpointer key =
        GINT_TO_POINTER((stage * sprite->positions + wrapped) * MOST_SPRITES + sprite_index);
    Band *band = g_hash_table_lookup(smear_plan->bands, key);
    if (!band) {
        band = measure_stage(smear_plan, sprite, stage, wrapped);
        g_hash_table_insert(smear_plan->bands, key, band);
    }
    const Patch patch = {{band->rates, (float)light}, band->columns};
    if (light != 0 && band->columns.end > band->columns.first)
        g_array_append_val(patches, patch);
}

static void plan_bright(SpriteSmear *smear_plan, int32_t sprite_index, const Dwell *last_dwell,
                        GArray *patches)
{
    const int32_t *edges = smear_plan->dim[sprite_index].edges;
    for (int32_t stage = edges[0]; stage < edges[DIM_BANDS]; stage++) {
        Pose pose = sprite_pose(&smear_plan->sensor->sprites[sprite_index], smear_plan->light,
                                last_dwell[-stage].window);
        for (int32_t tap = 0; tap < pose.count; tap++)
            add_patch(smear_plan, sprite_index, stage, pose.first + tap, pose.amounts[tap],
                      patches);
        pose_clear(&pose);
    }
}

/* Replaces the patches from `first` on by their sum, and returns that. */
static Patch merge_patches(const SpriteSmear *smear_plan, GArray *patches, guint first)
{
    Columns all = {INT32_MAX, 0};
    for (guint i = first; i < patches->len; i++) {
        const Columns own = g_array_index(patches, Patch, i).columns;
        all = (Columns){MIN(all.first, own.first), MAX(all.end, own.end)};
    }
    /* Whole vectors, which a row's padding has room for. */
    all = (Columns){all.first / ROW_ALIGNMENT * ROW_ALIGNMENT, row_stride(all.end)};
    float *sum = g_new0(float, all.end - all.first);
    g_ptr_array_add(smear_plan->merged_rows, sum);
    for (guint i = first; i < patches->len; i++) {
        const Patch *patch = &g_array_index(patches, Patch, i);
        smear_plan->sensor->kernels->add_row(sum + (patch->columns.first - all.first), patch->rates,
                                             patch->columns.end - patch->columns.first);
    }
    const Patch merged = {{sum, 1}, all};
    g_array_append_val(g_array_set_size(patches, first), merged);
    return merged;
}

static void plan_dim(SpriteSmear *smear_plan, int32_t sprite_index, const Dwell *last_dwell,
                     GArray *patches)
{
    DimSprite *dim = &smear_plan->dim[sprite_index];
    bool repeats = true;
    for (int32_t band = 0; band < DIM_BANDS; band++) {
        const Ticks time = last_dwell[-((dim->edges[band] + dim->edges[band + 1]) / 2)].window.end;
        const int32_t position =
            (int32_t)(dim->jumps_at_origin + 0.5 +
                      (double)(time - smear_plan->origin) * dim->jumps_per_tick) *
            dim->jump;
        const float light =
            (float)light_at_stages(last_dwell, dim->edges[band], dim->edges[band + 1]);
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
        add_patch(smear_plan, sprite_index, (dim->edges[band] + dim->edges[band + 1]) / 2,
                  dim->last.positions[band], dim->last.lights[band], patches);
    dim->merged =
        repeats && patches->len > first ? merge_patches(smear_plan, patches, first) : (Patch){0};
}

void sprite_smear_plan(SpriteSmear *smear_plan, const Dwell *last_dwell, GArray *patches)
{
    for (int32_t i = 0; i < smear_plan->sensor->sprite_count; i++)
        (smear_plan->sensor->sprites[i].bright ? plan_bright : plan_dim)(smear_plan, i, last_dwell,
                                                                         patches);
}
