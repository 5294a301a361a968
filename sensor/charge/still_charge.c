#include "sensor/charge/still_charge.h"

#include <string.h>

/* One repeat may be the same frame, rendered again for its statistics. */
enum { STEADY_REPEATS = 2, STRIP_LINES = 32 };
enum { FIELD_WORDS = 12, READOUT_WORDS = 3, GATE_WORDS = 6, LINE_WORDS = 4, TERM_WORDS = 2 };

/* Writes a recipe over the last one, and notices any difference. */
typedef struct {
    uint32_t *next;
    uint32_t differences;
} Recipe;

typedef struct {
    const StillCharge *still;
    const ChargePlan *plan;
} Keeping;

static inline void note(Recipe *recipe, int64_t number)
{
    recipe->differences |= *recipe->next ^ (uint32_t)number;
    *recipe->next++ = (uint32_t)number;
}

static inline void note_float(Recipe *recipe, float number)
{
    uint32_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    note(recipe, bits);
}

static void note_readouts(Recipe *recipe, const Exposures *exposures, int64_t first_packet)
{
    for (guint i = 0; i < exposures->record->readouts->len; i++) {
        const Readout *readout = &g_array_index(exposures->record->readouts, Readout, i);
        note(recipe, readout->first_packet - first_packet);
        note(recipe, readout->open_gates);
        note(recipe, readout->pairing);
        for (guint j = 0; j < READOUT_GATES; j++) {
            const GateExposure *gate = &exposures->gates[i * READOUT_GATES + j];
            const float figures[GATE_WORDS] = {(float)gate->seconds,
                                               gate->gain,
                                               gate->unread,
                                               gate->carried,
                                               gate->own.maps ? gate->own.maps[0] : 0,
                                               gate->earlier.maps ? gate->earlier.maps[0] : 0};
            for (int32_t k = 0; k < GATE_WORDS; k++)
                note_float(recipe, figures[k]);
        }
    }
}

/* Whether the plan's lines would get the same charge as the last one's, but for the sprites. */
static bool repeats(StillCharge *still, const ChargePlan *plan, Leakage leakage)
{
    const FieldRecord *record = plan->exposures.record;
    const SmearPlan *smear = &plan->smear;
    const ColumnSums *sums = &imager_map(plan->imager, 0)->sums;
    if (!still->recipe)
        still->recipe = g_array_new(FALSE, TRUE, sizeof(uint32_t));
    g_array_set_size(still->recipe,
                     FIELD_WORDS +
                         record->readouts->len * (READOUT_WORDS + READOUT_GATES * GATE_WORDS) +
                         record->lines->len * LINE_WORDS + smear->row_count * TERM_WORDS);
    Recipe recipe = {(void *)still->recipe->data, 0};
    note(&recipe, plan->imager->edition);
    note(&recipe, record->readouts->len);
    note(&recipe, record->lines->len);
    note(&recipe, smear->row_count);
    const float figures[] = {plan->lag,
                             plan->most_lag_e,
                             plan->saturation_e,
                             plan->gain_step,
                             plan->dark_step_e_per_s,
                             plan->dark_e_per_s,
                             leakage.smear,
                             sums->leakage.blooming_current};
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        note_float(&recipe, figures[i]);

    const OutputLine *lines = (void *)record->lines->data;
    note_readouts(&recipe, &plan->exposures, lines[0].first_packet);
    for (guint i = 0; i < record->lines->len; i++) {
        note(&recipe, lines[i].first_packet - lines[0].first_packet);
        note(&recipe, lines[i].packets);
        note(&recipe, smear->lines[i].end_row);
        note_float(&recipe, smear->lines[i].dark_e);
    }
    for (guint i = 0; i < smear->row_count; i++) {
        note(&recipe, smear->rows[i].row - sums->sums);
        note_float(&recipe, smear->rows[i].weight);
    }
    return recipe.differences == 0;
}

static void keep_strip(const void *context, int32_t strip, void *scratch)
{
    const StillCharge *still = ((const Keeping *)context)->still;
    const ChargePlan *plan = ((const Keeping *)context)->plan;
    const int32_t stride = plan->imager->stride;
    const int32_t end = MIN((strip + 1) * STRIP_LINES, (int32_t)plan->exposures.record->lines->len);
    ComposedRows composed = {.scratch = ROW((float *)scratch, 1, stride)};
    ChargeCursor cursor = {.composed = &composed, .smear_e = scratch, .smear_line = NO_LINE};
    if (workers_are_cancelled(plan->imager->workers))
        return;
    for (int32_t line = strip * STRIP_LINES; line < end; line++) {
        float *mean_e = ROW(still->rows, line, stride);
        if (charge_of_still_line(plan, &cursor, line, mean_e))
            still->lines[line] = mean_e;
    }
}

static void keep_lines(StillCharge *still, const ChargePlan *plan)
{
    const Imager *imager = plan->imager;
    const int32_t count = (int32_t)plan->exposures.record->lines->len;
    if (still->row_bytes != rows_bytes(count, imager->stride)) {
        g_aligned_free(still->rows);
        still->row_bytes = rows_bytes(count, imager->stride);
        still->rows = rows_allocate(still->row_bytes);
    }
    still->lines = g_new0(const float *, count + 1);
    workers_run(imager->workers, keep_strip, &(Keeping){still, plan},
                (count + STRIP_LINES - 1) / STRIP_LINES,
                rows_bytes(1 + CHARGE_SCRATCH_ROWS, imager->stride));
    if (workers_are_cancelled(imager->workers))
        g_clear_pointer(&still->lines, g_free);
}

void still_charge_recall(StillCharge *still, ChargePlan *plan, Leakage leakage, const Light *light)
{
    const int32_t lines = (int32_t)plan->exposures.record->lines->len;
    /* A wrong drive can give any number of packets, and memory must not grow with that. */
    if (!still || !plan->adds_sprite_smear_last || plan->imager->maps->len != 1 ||
        light->mains_millihertz != 0 || lines == 0 ||
        lines > 2 * catalogue_stages(plan->imager->conditions.part))
        return;
    if (!repeats(still, plan, leakage)) {
        still->repeats = 0;
        g_clear_pointer(&still->lines, g_free);
    } else if (!still->lines && ++still->repeats >= STEADY_REPEATS) {
        keep_lines(still, plan);
    }
    plan->still_lines = still->lines;
}

void still_charge_clear(StillCharge *still)
{
    g_clear_pointer(&still->recipe, g_array_unref);
    g_aligned_free(still->rows);
    g_free(still->lines);
    *still = (StillCharge){0};
}
