#include "sensor/charge/charge.h"

#include <string.h>

/* Rows of photosites are added two at a time, and each may need its light and its lag put together.
 */
enum { PENDING_ROWS = 2, SPRITE_ROWS = 2 * PENDING_ROWS, PLATES_AT_ONCE = 6 };

typedef struct {
    const ChargePlan *plan;
    ChargeCursor *cursor;
    const float *so_far;
    float *mean_e;
    int32_t pending;
    int32_t rows[PENDING_ROWS];
    float seconds[PENDING_ROWS];
    Photosites sites[PENDING_ROWS];
} Line;

void charge_plan_init(ChargePlan *plan, const Sensor *sensor, const Light *light, Leak leak,
                      const FieldRecord *record)
{
    const SensorParameters parameters = active_parameters(&sensor->conditions);
    const double dark_rate = dark_e_per_s(&sensor->conditions);
    *plan = (ChargePlan){
        .sensor = sensor,
        .lag = (float)parameters.lag,
        .most_lag_e = (float)(parameters.lag * saturation_e(&sensor->conditions)),
        .gain_step = (float)(parameters.prnu / GAIN_STEPS_PER_SIGMA),
        .dark_step_e_per_s = parameters.dark_e_per_s > 0 ? (float)(dark_rate / DARK_STEPS) : 0,
        .dark_e_per_s = (float)dark_rate,
    };
    exposures_init(&plan->exposures, sensor, light, record);
    smear_init(&plan->smear_plan, sensor, light, leak, record);
}

void charge_plan_clear(ChargePlan *plan)
{
    exposures_clear(&plan->exposures);
    smear_clear(&plan->smear_plan);
}

static bool row_is_plain(const Sensor *sensor, int32_t row)
{
    const int32_t y = row - sensor->conditions.part->array->effective.y;
    for (int32_t i = 0; i < sensor->sprite_count; i++) {
        if (y >= sensor->sprites[i].area.y &&
            y < sensor->sprites[i].area.y + sensor->sprites[i].area.height)
            return false;
    }
    return sensor->maps->len == 1 &&
           sensor->fixed_pattern.first_defect[row] == sensor->fixed_pattern.first_defect[row + 1];
}

static void add_plates(const Sensor *sensor, int32_t row, const Gathered *gathered, float *exposed)
{
    const int32_t stride = sensor->fixed_pattern.stride;
    WeightedRow lit[PLATES_AT_ONCE];
    int32_t count = 0;
    guint next = 0;
    for (; next < sensor->maps->len && count < PLATES_AT_ONCE; next++) {
        lit[count] = (WeightedRow){ROW(sensor_map(sensor, next)->rates, row, stride),
                                   gathered->amounts[next]};
        count += lit[count].weight != 0;
    }
    sensor->kernels->weigh_rows(exposed, 0, lit, count, stride);
    for (; next < sensor->maps->len; next++)
        sensor->kernels->add_row(exposed,
                                 (WeightedRow){ROW(sensor_map(sensor, next)->rates, row, stride),
                                               gathered->amounts[next]},
                                 stride);
}

static WeightedRow compose_row(const Line *line, int32_t row, const Gathered *gathered,
                               int32_t scratch_row, float share)
{
    const Sensor *sensor = line->plan->sensor;
    const FixedPattern *fixed_pattern = &sensor->fixed_pattern;
    float *exposed = ROW(line->cursor->scratch, scratch_row, fixed_pattern->stride);
    if (share == 0)
        return (WeightedRow){exposed, 0};
    add_plates(sensor, row, gathered, exposed);
    for (int32_t i = 0; i < sensor->sprite_count; i++)
        sensor_add_sprite(sensor, &sensor->sprites[i], &gathered->poses[i], row,
                          ROW(sensor_map(sensor, 0)->rates, row, fixed_pattern->stride), exposed,
                          ROW(line->cursor->scratch, SPRITE_ROWS, fixed_pattern->stride));
    for (guint i = fixed_pattern->first_defect[row]; i < fixed_pattern->first_defect[row + 1];
         i++) {
        const Defect *defect = &g_array_index(fixed_pattern->defects, Defect, i);
        if (defect->dark_factor == 0)
            exposed[defect->x] = 0;
    }
    return (WeightedRow){exposed, share};
}

/* Most rows are the plate's own times the light, and so is their lag unless it saturates. */
static void find_light(const Line *line, int32_t row, const GateExposure *exposure,
                       Photosites *sites)
{
    const Sensor *sensor = line->plan->sensor;
    const float own_share = exposure->gain * (1 - line->plan->lag);
    const float lag_share = exposure->gain * line->plan->lag;
    if (!row_is_plain(sensor, row)) {
        sites->light = compose_row(line, row, &exposure->own, 2 * line->pending, own_share);
        sites->earlier_light =
            compose_row(line, row, &exposure->earlier, 2 * line->pending + 1, lag_share);
        return;
    }
    const PhotocurrentMap *map = sensor_map(sensor, 0);
    const float *rates = ROW(map->rates, row, map->stride);
    const float lag_weight = lag_share > 0 ? exposure->earlier.amounts[0] * lag_share : 0;
    const bool saturates = map->row_peaks[row] * lag_weight > sites->most_lag_e;
    sites->light =
        (WeightedRow){rates, exposure->own.amounts[0] * own_share + (saturates ? 0 : lag_weight)};
    sites->earlier_light = (WeightedRow){rates, saturates ? lag_weight : 0};
}

static void add_pending(Line *line)
{
    const FixedPattern *fixed_pattern = &line->plan->sensor->fixed_pattern;
    line->plan->sensor->kernels->add_photosites(line->mean_e, line->so_far, line->sites,
                                                line->pending, fixed_pattern->stride);
    for (int32_t i = 0; i < line->pending; i++) {
        for (guint j = fixed_pattern->first_defect[line->rows[i]];
             j < fixed_pattern->first_defect[line->rows[i] + 1]; j++) {
            const Defect *defect = &g_array_index(fixed_pattern->defects, Defect, j);
            line->mean_e[defect->x] +=
                defect->dark_factor * line->plan->dark_e_per_s * line->seconds[i];
        }
    }
    line->so_far = line->mean_e;
    line->pending = 0;
}

static void take_row(void *visitor, int32_t row, const GateExposure *exposure)
{
    Line *line = visitor;
    const ChargePlan *plan = line->plan;
    const FixedPattern *fixed_pattern = &plan->sensor->fixed_pattern;
    Photosites *sites = &line->sites[line->pending];
    sites->most_lag_e = exposure->gain * plan->most_lag_e;
    sites->gain_pattern = ROW(fixed_pattern->gain_pattern, row, fixed_pattern->stride);
    sites->gain_step = plan->gain_step;
    sites->dark_pattern = ROW(fixed_pattern->dark_pattern, row, fixed_pattern->stride);
    sites->dark_step_e = plan->dark_step_e_per_s * (float)exposure->seconds;
    find_light(line, row, exposure, sites);

    line->cursor->last_row = line->rows[line->pending] = row;
    line->seconds[line->pending] = (float)exposure->seconds;
    if (++line->pending == PENDING_ROWS)
        add_pending(line);
}

void charge_of_line(const ChargePlan *plan, ChargeCursor *cursor, int32_t line, float *mean_e)
{
    /* A pickup that repeats is kept, and one that does not is made in place. */
    const int32_t first_alike = plan->smear_plan.lines[line].first_alike;
    float *picked_up = first_alike < line ? cursor->picked_up : mean_e;
    if (picked_up == mean_e || cursor->picked_line != first_alike)
        smear_of_line(&plan->smear_plan, plan->sensor, line, picked_up);
    if (picked_up != mean_e)
        cursor->picked_line = first_alike;

    Line adding;
    adding.plan = plan;
    adding.cursor = cursor;
    adding.so_far = picked_up;
    adding.mean_e = mean_e;
    adding.pending = 0;
    exposures_visit_rows(&plan->exposures, line, 0, take_row, &adding);
    if (adding.pending > 0)
        add_pending(&adding);
    if (adding.so_far != mean_e)
        memcpy(mean_e, adding.so_far, rows_bytes(1, plan->sensor->fixed_pattern.stride));
}
