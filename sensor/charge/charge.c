#include "sensor/charge/charge.h"

#include <string.h>

/* Rows are queued, and added two at a time. Each may compose its light and its lag, so a row
 * that is reused must be too young to lose its place to those. */
enum { PENDING_ROWS = 2, REUSED_ROWS = COMPOSED_ROWS - 2 * PENDING_ROWS, MAPS_AT_ONCE = 6 };

typedef struct {
    const ChargePlan *plan;
    ChargeCursor *cursor;
    const float *so_far;
    float *mean_e;
    int32_t pending;
    int32_t rows[PENDING_ROWS];
    float seconds[PENDING_ROWS];
    PhotositeRow sites[PENDING_ROWS];
} Line;

void charge_plan_init(ChargePlan *plan, const Imager *imager, const Light *light, Leakage leakage,
                      const FieldRecord *record)
{
    const SensorParameters parameters = conditions_parameters(&imager->conditions);
    const double dark_rate = conditions_dark_e_per_s(&imager->conditions);
    const SensorFlaws *flaws = &imager->conditions.flaws;
    *plan = (ChargePlan){
        .imager = imager,
        .lag = (float)parameters.lag,
        .most_lag_e = (float)(parameters.lag * conditions_saturation_e(&imager->conditions)),
        .saturation_e = (float)conditions_saturation_e(&imager->conditions),
        .gain_step = (float)(parameters.prnu / GAIN_STEPS_PER_SIGMA),
        .dark_step_e_per_s = parameters.dark_e_per_s > 0 ? (float)(dark_rate / DARK_STEPS) : 0,
        .dark_e_per_s = (float)dark_rate,
        .adds_sprite_smear_last = conditions_draw_once(&imager->conditions) ||
                                  flaws->v_inefficiency > 0 || flaws->h_inefficiency > 0,
    };
    exposures_init(&plan->exposures, imager, light, record);
    smear_init(&plan->smear, imager, light, leakage, record);
}

void charge_plan_clear(ChargePlan *plan)
{
    exposures_clear(&plan->exposures);
    smear_clear(&plan->smear);
}

static bool sprite_may_cross(const Imager *imager, int32_t row)
{
    const int32_t y = row - imager->conditions.part->array->effective.y;
    for (int32_t i = 0; i < imager->sprite_count; i++) {
        if (y >= imager->sprites[i].area.y &&
            y < imager->sprites[i].area.y + imager->sprites[i].area.height)
            return true;
    }
    return false;
}

static bool row_is_one_map(const Imager *imager, int32_t row)
{
    return !sprite_may_cross(imager, row) && imager->maps->len == 1 && !imager->map_count_varies &&
           imager->fixed_pattern.first_defect[row] == imager->fixed_pattern.first_defect[row + 1];
}

static void add_maps(const Imager *imager, int32_t row, const SceneExposure *exposure,
                     float *exposed)
{
    WeightedRow lit[MAPS_AT_ONCE];
    int32_t count = 0;
    guint next = 0;
    for (; next < imager->maps->len && count < MAPS_AT_ONCE; next++) {
        lit[count] = (WeightedRow){imager_currents(imager, next, row), exposure->maps[next]};
        count += lit[count].weight != 0;
    }
    imager->kernels->weigh_rows(exposed, 0, lit, count, imager->stride);
    for (; next < imager->maps->len; next++) {
        const WeightedRow more = {imager_currents(imager, next, row), exposure->maps[next]};
        imager->kernels->add_row(exposed, more, imager->stride);
    }
}

static WeightedRow compose_row(const Line *line, int32_t row, const SceneExposure *exposure,
                               float share)
{
    const Imager *imager = line->plan->imager;
    const Defect **defects = imager->fixed_pattern.first_defect;
    ComposedRows *composed = line->cursor->composed;
    if (share == 0)
        return (WeightedRow){imager_currents(imager, 0, row), 0};
    for (uint32_t age = 1; age <= MIN(composed->count, REUSED_ROWS); age++) {
        const uint32_t place = (composed->count - age) % COMPOSED_ROWS;
        if (composed->rows[place] == row &&
            clock_same_window(composed->windows[place], exposure->window))
            return (WeightedRow){ROW(composed->scratch, place, imager->stride), share};
    }
    const uint32_t place = composed->count++ % COMPOSED_ROWS;
    composed->rows[place] = row;
    composed->windows[place] = exposure->window;
    float *exposed = ROW(composed->scratch, place, imager->stride);
    add_maps(imager, row, exposure, exposed);
    for (int32_t i = 0; i < imager->sprite_count; i++)
        imager_add_sprite(imager, &imager->sprites[i], &exposure->sprites[i], row, exposed,
                          ROW(composed->scratch, COMPOSED_ROWS, imager->stride));
    for (const Defect *defect = defects[row]; defect < defects[row + 1]; defect++) {
        if (defect->dark_factor == 0)
            exposed[defect->x] = 0;
    }
    return (WeightedRow){exposed, share};
}

/* Most rows have one map, no sprite and no defect, so their charge is the map's row times a
 * weight. Lag is then just more weight, unless the earlier exposure saturated a photosite. */
static void set_photo_charge(const Line *line, int32_t row, const GateExposure *exposure,
                             PhotositeRow *sites)
{
    const Imager *imager = line->plan->imager;
    const float own_share = exposure->gain * (1 - line->plan->lag) * (1 - exposure->unread);
    const float lag_share = exposure->gain * (line->plan->lag + exposure->carried);
    if (!row_is_one_map(imager, row)) {
        sites->light = compose_row(line, row, &exposure->own, own_share);
        sites->earlier_light = compose_row(line, row, &exposure->earlier, lag_share);
        return;
    }
    const PhotocurrentMap *map = imager_map(imager, 0);
    const float *currents = imager_currents(imager, 0, row);
    const float lag_weight = lag_share > 0 ? exposure->earlier.maps[0] * lag_share : 0;
    const bool saturates = map->row_peaks[row] * lag_weight > sites->most_lag_e;
    sites->light =
        (WeightedRow){currents, exposure->own.maps[0] * own_share + (saturates ? 0 : lag_weight)};
    sites->earlier_light = (WeightedRow){currents, saturates ? lag_weight : 0};
}

static void add_pending(Line *line)
{
    const Imager *imager = line->plan->imager;
    const Defect **defects = imager->fixed_pattern.first_defect;
    imager->kernels->add_photosites(line->mean_e, line->so_far, line->sites, line->pending,
                                    imager->stride);
    for (int32_t i = 0; i < line->pending; i++) {
        const int32_t row = line->rows[i];
        for (const Defect *defect = defects[row]; defect < defects[row + 1]; defect++)
            line->mean_e[defect->x] +=
                defect->dark_factor * line->plan->dark_e_per_s * line->seconds[i];
    }
    line->so_far = line->mean_e;
    line->pending = 0;
}

static void queue_row(const Imager *imager, int32_t row, const GateExposure *exposure,
                      void *context)
{
    Line *line = context;
    const ChargePlan *plan = line->plan;
    const FixedPattern *fixed_pattern = &imager->fixed_pattern;
    PhotositeRow *sites = &line->sites[line->pending];
    sites->most_lag_e =
        exposure->gain * (plan->most_lag_e + exposure->carried * plan->saturation_e);
    sites->gain_pattern = ROW(fixed_pattern->gain_pattern, row, imager->stride);
    sites->gain_step = plan->gain_step;
    sites->dark_pattern = ROW(fixed_pattern->dark_pattern, row, imager->stride);
    sites->dark_step_e = plan->dark_step_e_per_s * (float)exposure->seconds;
    set_photo_charge(line, row, exposure, sites);

    line->cursor->last_row = line->rows[line->pending] = row;
    line->seconds[line->pending] = (float)exposure->seconds;
    if (++line->pending == PENDING_ROWS)
        add_pending(line);
}

static void add_up_line(const ChargePlan *plan, ChargeCursor *cursor, int32_t line, float *mean_e)
{
    /* Smear that repeats from line to line is cached. Any other goes straight to `mean_e`. */
    const int32_t same_as = plan->smear.lines[line].same_as;
    float *smear_e = plan->smear.lines[line].is_shared ? cursor->smear_e : mean_e;
    if (smear_e == mean_e || cursor->smear_line != same_as) {
        smear_of_maps(&plan->smear, plan->imager, line, smear_e);
        if (!plan->adds_sprite_smear_last)
            smear_add_sprites(&plan->smear, plan->imager, line, smear_e);
    }
    if (smear_e != mean_e)
        cursor->smear_line = same_as;

    Line adding; /* not zeroed, as this runs for every line */
    adding.plan = plan;
    adding.cursor = cursor;
    adding.so_far = smear_e;
    adding.mean_e = mean_e;
    adding.pending = 0;
    exposures_visit_rows(&plan->exposures, line, 0, queue_row, &adding);
    if (adding.pending > 0)
        add_pending(&adding);
    if (adding.so_far != mean_e)
        memcpy(mean_e, adding.so_far, rows_bytes(1, plan->imager->stride));
}

void charge_of_line(const ChargePlan *plan, ChargeCursor *cursor, int32_t line, float *mean_e)
{
    /* The kernel copies a line faster than memcpy does. */
    if (plan->still_lines && plan->still_lines[line])
        plan->imager->kernels->weigh_rows(mean_e, 0, &(WeightedRow){plan->still_lines[line], 1}, 1,
                                          plan->imager->stride);
    else
        add_up_line(plan, cursor, line, mean_e);
    if (plan->adds_sprite_smear_last)
        smear_add_sprites(&plan->smear, plan->imager, line, mean_e);
    cursor->next_still_line = plan->still_lines ? plan->still_lines[line + 1] : NULL;
}

static void look_for_sprite(const Imager *imager, int32_t row,
                            G_GNUC_UNUSED const GateExposure *exposure, void *found)
{
    *(bool *)found |= sprite_may_cross(imager, row);
}

bool charge_of_still_line(const ChargePlan *plan, ChargeCursor *cursor, int32_t line, float *mean_e)
{
    bool has_sprite = false;
    exposures_visit_rows(&plan->exposures, line, 0, look_for_sprite, &has_sprite);
    if (!has_sprite)
        add_up_line(plan, cursor, line, mean_e);
    return !has_sprite;
}
