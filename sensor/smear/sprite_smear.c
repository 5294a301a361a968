#include "sensor/smear/sprite_smear.h"

#include <string.h>

/* A sampled sprite's cycle is rounded to about this many positions. */
enum { SAMPLED_POSITIONS = 256 };
enum { CHANGE_ROW = MOST_SPRITE_PLANES, TOTAL_ROW, SCRATCH_ROWS };

typedef struct {
    Columns columns;
    float currents[];
} StageChange;

static SampledSprite sampled_sprite(const SpriteSmear *smear, const Sprite *sprite)
{
    const int32_t top = smear->imager->conditions.part->array->effective.y + sprite->area.y;
    const int32_t rows = catalogue_stage_rows(smear->imager->conditions.part);
    const int32_t first = top / rows;
    const int32_t end = (top + sprite->area.height + rows - 1) / rows;
    SampledSprite sampled = {.step = MAX(1, sprite->positions / SAMPLED_POSITIONS)};
    for (int32_t band = 0; band <= SAMPLED_BANDS; band++)
        sampled.edges[band] = first + (end - first) * band / SAMPLED_BANDS;
    sampled.steps_at_origin = sprite_position(sprite, smear->light, smear->origin) / sampled.step;
    sampled.steps_per_tick = sprite_positions_per_tick(sprite, smear->light) / sampled.step;
    return sampled;
}

void sprite_smear_init(SpriteSmear *smear, const Imager *imager, const Light *light,
                       Leakage leakage, Ticks origin)
{
    *smear = (SpriteSmear){.imager = imager,
                           .light = light,
                           .leakage = leakage,
                           .stage_changes = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                           .merged_rows = g_ptr_array_new_with_free_func(g_free),
                           .scratch = rows_new(SCRATCH_ROWS, imager->stride),
                           .origin = origin};
    for (int32_t i = 0; i < imager->sprite_count; i++)
        smear->sampled[i] = sampled_sprite(smear, &imager->sprites[i]);
}

void sprite_smear_clear(SpriteSmear *smear)
{
    g_clear_pointer(&smear->stage_changes, g_hash_table_unref);
    g_clear_pointer(&smear->merged_rows, g_ptr_array_unref);
    g_clear_pointer(&smear->scratch, g_aligned_free);
}

/* The leakage into a stage with the sprite at that position, less the leakage without it. */
static StageChange *stage_change(const SpriteSmear *smear, const Sprite *sprite, int32_t stage,
                                 int32_t position)
{
    const int32_t stride = smear->imager->stride;
    const Leakage leakage = smear->leakage;
    float *change = ROW(smear->scratch, CHANGE_ROW, stride);
    float *total = ROW(smear->scratch, TOTAL_ROW, stride);
    MotionBlur blur = sprite_at_rest(sprite, position);
    sprite_place(sprite, &blur);
    Columns columns = {0, 0};
    const int32_t rows = catalogue_stage_rows(smear->imager->conditions.part);
    for (int32_t row = rows * stage; row < rows * (stage + 1); row++) {
        const float *currents = imager_currents(smear->imager, 0, row);
        const Columns seen =
            imager_add_sprite(smear->imager, sprite, &blur, row, change, smear->scratch);
        for (int32_t x = seen.first; x < seen.end; x++) {
            total[x] += leakage_current(leakage, currents[x] + change[x]) -
                        leakage_current(leakage, currents[x]);
            change[x] = 0;
        }
        if (seen.end > seen.first)
            columns = seen;
    }
    sprite_blur_clear(&blur);

    const size_t bytes = rows_bytes(1, columns.end - columns.first);
    StageChange *band = g_malloc(sizeof(StageChange) + bytes);
    band->columns = columns;
    memcpy(band->currents, total + columns.first, bytes);
    memset(total + columns.first, 0, bytes);
    return band;
}

static void add_segment(SpriteSmear *smear, int32_t sprite_index, int32_t stage, int32_t position,
                        double light, GArray *segments)
{
    const Sprite *sprite = &smear->imager->sprites[sprite_index];
    const int32_t wrapped = position % sprite->positions;
    gpointer key = GSIZE_TO_POINTER(((gsize)stage * sprite->positions + wrapped) * MOST_SPRITES +
                                    sprite_index);
    StageChange *band = g_hash_table_lookup(smear->stage_changes, key);
    if (!band) {
        band = stage_change(smear, sprite, stage, wrapped);
        g_hash_table_insert(smear->stage_changes, key, band);
    }
    const Segment segment = {{band->currents, (float)light}, band->columns};
    if (light != 0 && band->columns.end > band->columns.first)
        g_array_append_val(segments, segment);
}

static void plan_exact(SpriteSmear *smear, int32_t sprite_index, const Dwell *last_dwell,
                       GArray *segments)
{
    const int32_t *edges = smear->sampled[sprite_index].edges;
    for (int32_t stage = edges[0]; stage < edges[SAMPLED_BANDS]; stage++) {
        MotionBlur blur = sprite_motion_blur(&smear->imager->sprites[sprite_index], smear->light,
                                             last_dwell[-stage].window);
        for (int32_t tap = 0; tap < blur.count; tap++)
            add_segment(smear, sprite_index, stage, blur.first + tap, blur.weights[tap], segments);
        sprite_blur_clear(&blur);
    }
}

/* Replaces the segments from `first` on by their sum, and returns that. */
static Segment merge_segments(const SpriteSmear *smear, GArray *segments, guint first)
{
    Columns all = {INT32_MAX, 0};
    for (guint i = first; i < segments->len; i++) {
        const Columns own = g_array_index(segments, Segment, i).columns;
        all = (Columns){MIN(all.first, own.first), MAX(all.end, own.end)};
    }
    /* Widen it to whole vectors. The rows' padding has room for that. */
    all = (Columns){all.first / ROW_ALIGNMENT * ROW_ALIGNMENT, rows_stride(all.end)};
    float *sum = g_new0(float, all.end - all.first);
    g_ptr_array_add(smear->merged_rows, sum);
    for (guint i = first; i < segments->len; i++) {
        const Segment *segment = &g_array_index(segments, Segment, i);
        smear->imager->kernels->add_row(sum + (segment->columns.first - all.first),
                                        segment->currents,
                                        segment->columns.end - segment->columns.first);
    }
    const Segment merged = {{sum, 1}, all};
    g_array_append_val(g_array_set_size(segments, first), merged);
    return merged;
}

static void plan_sampled(SpriteSmear *smear, int32_t sprite_index, const Dwell *last_dwell,
                         GArray *segments)
{
    SampledSprite *sampled = &smear->sampled[sprite_index];
    bool repeats = true;
    for (int32_t band = 0; band < SAMPLED_BANDS; band++) {
        const Ticks time =
            last_dwell[-((sampled->edges[band] + sampled->edges[band + 1]) / 2)].window.end;
        const int32_t position =
            (int32_t)(sampled->steps_at_origin + 0.5 +
                      (double)(time - smear->origin) * sampled->steps_per_tick) *
            sampled->step;
        const float light =
            (float)dwell_times_exposure(last_dwell, sampled->edges[band], sampled->edges[band + 1]);
        repeats &=
            position == sampled->last.positions[band] && light == sampled->last.exposures[band];
        sampled->last.positions[band] = position;
        sampled->last.exposures[band] = light;
    }
    if (repeats && sampled->merged.currents.row) {
        g_array_append_val(segments, sampled->merged);
        return;
    }

    const guint first = segments->len;
    for (int32_t band = 0; band < SAMPLED_BANDS; band++)
        add_segment(smear, sprite_index, (sampled->edges[band] + sampled->edges[band + 1]) / 2,
                    sampled->last.positions[band], sampled->last.exposures[band], segments);
    sampled->merged =
        repeats && segments->len > first ? merge_segments(smear, segments, first) : (Segment){0};
}

void sprite_smear_plan(SpriteSmear *smear, const Dwell *last_dwell, GArray *segments)
{
    for (int32_t i = 0; i < smear->imager->sprite_count; i++)
        (smear->imager->sprites[i].bright ? plan_exact : plan_sampled)(smear, i, last_dwell,
                                                                       segments);
}
