#include "sensor/smear/smear.h"

#include <math.h>

#include "support/portable_math.h"

/* In flickering light, a run of fewer dwells than this is cheaper to add stage by stage. */
enum { SHORTEST_WAVE_STEPS = 8 };

/* Builds a line's terms from stage 0 up. One is added wherever the stages' weight changes. */
typedef struct {
    SmearPlan *plan;
    ColumnSums *sums;
    const Light *light;
    double weight;
} Terms;

static void add_term(const Terms *terms, const float *table, int32_t row, double weight)
{
    SmearPlan *plan = terms->plan;
    if (plan->row_count == plan->row_room) {
        plan->row_room *= 2;
        plan->rows = g_renew(WeightedRow, plan->rows, plan->row_room);
    }
    plan->rows[plan->row_count++] =
        (WeightedRow){ROW(table, row, terms->sums->stride), (float)weight};
}

static void set_weight_from(Terms *terms, int32_t stage, double weight)
{
    if (stage > 0 && weight != terms->weight)
        add_term(terms, terms->sums->sums, stage, terms->weight - weight);
    terms->weight = weight;
}

/* Adds the flicker of a run of equal dwells. The dwell at stage s + packets ends just as that at
 * stage s begins. So over every `packets`th stage the flicker's phase moves by equal steps, and
 * each such series of stages is a difference of two rows of the wave sums. */
static void add_flicker(const Terms *terms, const Dwell *last_dwell, int32_t packets, int32_t first,
                        int32_t end)
{
    const Window window = last_dwell[-first].window;
    const double turns = light_flicker_turns(terms->light, window.end - window.start);
    const double amplitude = terms->light->flicker_depth * last_dwell[-first].steady_exposure *
                             portable_sin(turns / 2) / (PI * turns);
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

static void plan_map(Terms *terms, const DwellTimes *dwell_times, OutputLine line)
{
    const Dwell *last_dwell = dwell_times_last(dwell_times, line);
    const int32_t stages = terms->sums->stages;
    for (int32_t first = 0, end = 0; first < stages; first = end) {
        const Dwell *dwell = &last_dwell[-first];
        end = MIN(stages, (int32_t)(last_dwell - dwell_times->dwells) - dwell->run_start + 1);
        if (terms->light->mains_millihertz == 0 || dwell->steady_exposure == 0) {
            set_weight_from(terms, first, dwell->steady_exposure);
        } else if (end - first >= SHORTEST_WAVE_STEPS * line.packets) {
            set_weight_from(terms, first, dwell->steady_exposure);
            add_flicker(terms, last_dwell, line.packets, first, end);
        } else {
            for (int32_t stage = first; stage < end; stage++)
                set_weight_from(terms, stage, dwell_times_exposure(last_dwell, stage, stage + 1));
        }
    }
    set_weight_from(terms, stages, 0);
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

static bool same_smear(const SmearPlan *plan, const LineSmear *a, const LineSmear *b)
{
    const WeightedRow *rows = plan->rows;
    const Segment *segments = (const Segment *)(void *)plan->segments->data;
    bool same = a->dark_e == b->dark_e && a->end_row - a->first_row == b->end_row - b->first_row &&
                a->end_segment - a->first_segment == b->end_segment - b->first_segment;
    for (guint i = 0; same && i < a->end_row - a->first_row; i++)
        same = same_row(rows[a->first_row + i], rows[b->first_row + i]);
    for (guint i = 0; same && i < a->end_segment - a->first_segment; i++)
        same = same_row(segments[a->first_segment + i].currents,
                        segments[b->first_segment + i].currents);
    return same;
}

static bool leaks(Leakage leakage)
{
    return leakage.smear > 0 || isfinite(leakage.blooming_current);
}

Leakage smear_prepare(const Imager *imager, const Light *light, const FieldRecord *record)
{
    /* Blooming is judged by the light at the field's readout, or else at its last transfer. */
    const Readout *readout = field_record_readout(record);
    const GArray *transfers = record->transfer_times;
    const Ticks time =
        readout ? readout->time : g_array_index(transfers, Ticks, transfers->len - 1);
    LightState state = light_mean_state(light, (Window){time - 1, time});
    state.blocked = false;
    const Leakage leakage = {
        (float)conditions_parameters(&imager->conditions).smear,
        (float)fmin(conditions_blooming_e_per_s(&imager->conditions) / light_level(state),
                    INFINITY)};
    for (guint i = 0; i < imager->maps->len && leaks(leakage); i++) {
        /* While nothing blooms, the sums hold for any level of light. */
        PhotocurrentMap *map = imager_map(imager, i);
        const bool blooms = map->peak_current > leakage.blooming_current;
        column_sums_update(&map->sums,
                           (Leakage){leakage.smear, blooms ? leakage.blooming_current : INFINITY});
    }
    return leakage;
}

void smear_init(SmearPlan *plan, const Imager *imager, const Light *light, Leakage leakage,
                const FieldRecord *record)
{
    const int32_t stages = catalogue_stages(imager->conditions.part);
    const double dark_e_per_tick = conditions_register_dark_e_per_s(&imager->conditions) *
                                   clock_duration_s(light->timebase.rate, 1);
    *plan = (SmearPlan){
        .lines = g_new0(LineSmear, record->lines->len),
        .rows = g_new(WeightedRow, 4 * record->lines->len + 1),
        .row_room = 4 * record->lines->len + 1,
        .segments = g_array_sized_new(FALSE, FALSE, sizeof(Segment), 4 * record->lines->len),
    };
    sprite_smear_init(&plan->sprites, imager, light, leakage,
                      field_record_transfer_time(record, record->first_transfer));
    g_autofree DwellTimes *dwell_times = g_new0(DwellTimes, imager->maps->len);

    for (int32_t i = 0; i < (int32_t)record->lines->len; i++) {
        const OutputLine line = g_array_index(record->lines, OutputLine, i);
        LineSmear *planned = &plan->lines[i];
        planned->dark_e =
            (float)(dark_e_per_tick * (double)ticks_in_register(record, line, stages));
        planned->same_as = i;
        if (line.packets == 0 || !leaks(leakage))
            continue;

        planned->first_row = plan->row_count;
        for (guint j = 0; j < imager->maps->len; j++) {
            Terms terms = {plan, &imager_map(imager, j)->sums, light, 0};
            dwell_times_follow(&dwell_times[j], record, i, stages, imager_map(imager, j), light);
            plan_map(&terms, &dwell_times[j], line);
        }
        planned->end_row = plan->row_count;

        planned->first_segment = plan->segments->len;
        sprite_smear_plan(&plan->sprites, dwell_times_last(&dwell_times[0], line), plan->segments);
        planned->end_segment = plan->segments->len;
        if (i > 0 && same_smear(plan, planned, planned - 1)) {
            planned->same_as = planned[-1].same_as;
            planned->is_shared = planned[-1].is_shared = true;
        }
    }
    for (guint j = 0; j < imager->maps->len; j++)
        g_free(dwell_times[j].dwells);
}

void smear_share_out(SmearPlan *plan, const GArray *lines)
{
    GArray *packets = g_array_sized_new(FALSE, FALSE, sizeof(LineSmear), lines->len);
    int32_t run_start = 0;
    for (guint i = 0; i < lines->len; i++) {
        const int32_t count = g_array_index(lines, OutputLine, i).packets;
        LineSmear share = plan->lines[i];
        if (share.same_as == (int32_t)i || count != g_array_index(lines, OutputLine, i - 1).packets)
            run_start = (int32_t)packets->len;
        share.same_as = run_start;
        share.is_shared = true;
        share.dark_e /= (float)count;
        for (guint row = share.first_row; row < share.end_row; row++)
            plan->rows[row].weight /= (float)count;
        for (guint segment = share.first_segment; segment < share.end_segment; segment++)
            g_array_index(plan->segments, Segment, segment).currents.weight /= (float)count;
        for (int32_t packet = 0; packet < count; packet++)
            g_array_append_val(packets, share);
    }
    g_free(plan->lines);
    plan->lines = (void *)g_array_free(packets, FALSE);
}

void smear_clear(SmearPlan *plan)
{
    g_clear_pointer(&plan->lines, g_free);
    g_clear_pointer(&plan->rows, g_free);
    g_clear_pointer(&plan->segments, g_array_unref);
    sprite_smear_clear(&plan->sprites);
}

void smear_of_maps(const SmearPlan *plan, const Imager *imager, int32_t line, float *mean_e)
{
    const LineSmear *planned = &plan->lines[line];
    imager->kernels->weigh_rows(mean_e, planned->dark_e, plan->rows + planned->first_row,
                                (int32_t)(planned->end_row - planned->first_row), imager->stride);
}

void smear_add_sprites(const SmearPlan *plan, const Imager *imager, int32_t line, float *mean_e)
{
    const LineSmear *planned = &plan->lines[line];
    for (guint i = planned->first_segment; i < planned->end_segment; i++) {
        const Segment *segment = &g_array_index(plan->segments, Segment, i);
        imager->kernels->add_row(mean_e + segment->columns.first, segment->currents,
                                 segment->columns.end - segment->columns.first);
    }
}
