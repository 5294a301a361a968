#include "sensor/smear/smear.h"

#include <math.h>

#include "support/portable_math.h"

/* In flickering light, shorter runs of stays are cheaper to take stage by stage. */
enum { SHORTEST_WAVE_STEPS = 8 };

/* Writes a weight for each stage as differences of column sums: a term wherever it changes. */
typedef struct {
    GArray *rows;
    ColumnSums *sums;
    const Light *light;
    double weight;
} Terms;

static void add_term(const Terms *terms, const float *table, int32_t row, double weight)
{
    const WeightedRow term = {ROW(table, row, terms->sums->stride), (float)weight};
    g_array_append_val(terms->rows, term);
}

static void weigh_from(Terms *terms, int32_t stage, double weight)
{
    if (stage > 0 && weight != terms->weight)
        add_term(terms, terms->sums->sums, stage, terms->weight - weight);
    terms->weight = weight;
}

/* Stays `packets` stages apart adjoin, so along a run their flicker is a wave of constant pitch. */
static void add_flicker(const Terms *terms, const Dwell *last_dwell, int32_t packets, int32_t first,
                        int32_t end)
{
    const Window window = last_dwell[-first].window;
    const double turns = light_flicker_turns(terms->light, window.end - window.start);
    const double amplitude =
        last_dwell[-first].steady_light * portable_sin(turns / 2) / (PI * turns);
    const WaveSums *wave = column_sums_wave(terms->sums, packets, turns);
    for (int32_t stage = first; stage < first + packets; stage++) {
        const int32_t steps = stage / packets;
        const double phase = light_flicker_phase(terms->light, last_dwell[-stage].window.start) +
                             turns * (steps + 0.5);
        const double in_phase = amplitude * portable_cos(phase);
        const double quadrature = amplitude * portable_sin(phase);
        const int32_t after = stage + (end - stage + packets - 1) / packets * packets;
        add_term(terms, wave->cosines, after, in_phase);
        add_term(terms, wave->cosines, stage, -in_phase);
        add_term(terms, wave->sines, after, quadrature);
        add_term(terms, wave->sines, stage, -quadrature);
    }
}

static void plan_still(Terms *terms, const DwellTimes *dwell_times, OutputLine line)
{
    const Dwell *last_dwell = dwell_times_last(dwell_times, line);
    const int32_t stages = terms->sums->stages;
    for (int32_t first = 0, end = 0; first < stages; first = end) {
        const Dwell *dwell = &last_dwell[-first];
        end = MIN(stages, (int32_t)(last_dwell - dwell_times->dwells) - dwell->run_start + 1);
        if (terms->light->mains_millihertz == 0 || dwell->steady_light == 0) {
            weigh_from(terms, first, dwell->steady_light);
        } else if (end - first >= SHORTEST_WAVE_STEPS * line.packets) {
            weigh_from(terms, first, dwell->steady_light);
            add_flicker(terms, last_dwell, line.packets, first, end);
        } else {
            for (int32_t stage = first; stage < end; stage++)
                weigh_from(terms, stage, light_at_stages(last_dwell, stage, stage + 1));
        }
    }
    weigh_from(terms, stages, 0);
}

static Ticks ticks_in_register(const FieldRecord *record, OutputLine line, int32_t stages)
{
    Ticks total = 0;
    for (int64_t packet = line.first_packet; packet < line.first_packet + line.packets; packet++)
        total += field_record_transfer_time(record, packet) -
                 field_record_transfer_time(record, packet - stages);
    return total;
}

static bool same_row(WeightedRow a, WeightedRow b)
{
    return a.row == b.row && a.weight == b.weight;
}

static bool picks_up_the_same(const SmearPlan *smear_plan, const LineSmear *a, const LineSmear *b)
{
    const WeightedRow *rows = (const WeightedRow *)(void *)smear_plan->rows->data;
    const Patch *patches = (const Patch *)(void *)smear_plan->patches->data;
    bool same = a->dark_e == b->dark_e && a->end_row - a->first_row == b->end_row - b->first_row &&
                a->end_patch - a->first_patch == b->end_patch - b->first_patch;
    for (guint i = 0; same && i < a->end_row - a->first_row; i++)
        same = same_row(rows[a->first_row + i], rows[b->first_row + i]);
    for (guint i = 0; same && i < a->end_patch - a->first_patch; i++)
        same = same_row(patches[a->first_patch + i].rates, patches[b->first_patch + i].rates);
    return same;
}

static bool leaks(Leak leak)
{
    return leak.smear > 0 || isfinite(leak.blooming_rate);
}

Leak smear_prepare(const Sensor *sensor, const Light *light, Ticks time)
{
    LightState state = light_mean_state(light, (Window){time - 1, time});
    state.blocked = false;
    const Leak leak = {
        (float)active_parameters(&sensor->conditions).smear,
        (float)fmin(blooming_e_per_s(&sensor->conditions) / light_level(state), INFINITY)};
    for (guint i = 0; i < sensor->maps->len && leaks(leak); i++) {
        /* While nothing blooms, the sums hold for any level of light. */
        PhotocurrentMap *map = sensor_map(sensor, i);
        const bool blooms = map->peak_rate > leak.blooming_rate;
        column_sums_update(&map->sums, (Leak){leak.smear, blooms ? leak.blooming_rate : INFINITY});
    }
    return leak;
}

void smear_init(SmearPlan *smear_plan, const Sensor *sensor, const Light *light, Leak leak,
                const FieldRecord *record)
{
    const int32_t stages = catalogue_stages(sensor->conditions.part);
    const double dark_e_per_tick =
        register_dark_e_per_s(&sensor->conditions) * clock_duration_s(light->timebase.rate, 1);
    *smear_plan = (SmearPlan){
        .lines = g_new0(LineSmear, record->lines->len),
        .rows = g_array_sized_new(FALSE, FALSE, sizeof(WeightedRow), 4 * record->lines->len),
        .patches = g_array_sized_new(FALSE, FALSE, sizeof(Patch), 4 * record->lines->len),
    };
    sprite_smear_init(&smear_plan->moving, sensor, light, leak,
                      field_record_transfer_time(record, record->first_transfer));
    g_autofree DwellTimes *passages = g_new0(DwellTimes, sensor->maps->len);

    for (int32_t i = 0; i < (int32_t)record->lines->len; i++) {
        const OutputLine line = g_array_index(record->lines, OutputLine, i);
        LineSmear *planned = &smear_plan->lines[i];
        planned->dark_e =
            (float)(dark_e_per_tick * (double)ticks_in_register(record, line, stages));
        planned->first_alike = i;
        if (line.packets == 0 || !leaks(leak))
            continue;

        planned->first_row = smear_plan->rows->len;
        for (guint j = 0; j < sensor->maps->len; j++) {
            Terms terms = {smear_plan->rows, &sensor_map(sensor, j)->sums, light, 0};
            dwell_times_follow(&passages[j], record, i, stages, sensor_map(sensor, j), light);
            plan_still(&terms, &passages[j], line);
        }
        planned->end_row = smear_plan->rows->len;

        planned->first_patch = smear_plan->patches->len;
        sprite_smear_plan(&smear_plan->moving, dwell_times_last(&passages[0], line),
                          smear_plan->patches);
        planned->end_patch = smear_plan->patches->len;
        if (i > 0 && picks_up_the_same(smear_plan, planned, planned - 1))
            planned->first_alike = planned[-1].first_alike;
    }
    for (guint j = 0; j < sensor->maps->len; j++)
        dwell_times_clear(&passages[j]);
}

void smear_clear(SmearPlan *smear_plan)
{
    g_clear_pointer(&smear_plan->lines, g_free);
    g_clear_pointer(&smear_plan->rows, g_array_unref);
    g_clear_pointer(&smear_plan->patches, g_array_unref);
    sprite_smear_clear(&smear_plan->moving);
}

void smear_of_line(const SmearPlan *smear_plan, const Sensor *sensor, int32_t line, float *mean_e)
{
    const LineSmear *planned = &smear_plan->lines[line];
    sensor->kernels->weigh_rows(
        mean_e, planned->dark_e, &g_array_index(smear_plan->rows, WeightedRow, planned->first_row),
        (int32_t)(planned->end_row - planned->first_row), sensor->fixed_pattern.stride);
    for (guint i = planned->first_patch; i < planned->end_patch; i++) {
        const Patch *patch = &g_array_index(smear_plan->patches, Patch, i);
        sensor->kernels->add_row(mean_e + patch->columns.first, patch->rates,
                                 patch->columns.end - patch->columns.first);
    }
}
