#include "sensor/charge/charge.h"

#include <string.h>

/* Rows of photosites are added two at a time, and each may need its light and its lag put together.
 */
enum { PENDING_ROWS = 2, MOVER_ROWS = 2 * PENDING_ROWS, PLATES_AT_ONCE = 6 };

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
                      const Page *page)
{
    const SensorFigures figures = active_figures(&sensor->conditions);
    const double dark_rate = dark_e_per_s(&sensor->conditions);
    *plan = (ChargePlan){
        .sensor = sensor,
        .lag = (float)figures.lag,
        .most_lag_e = (float)(figures.lag * saturation_e(&sensor->conditions)),
        .gain_step = (float)(figures.prnu / GAIN_STEPS_PER_SIGMA),
        .dark_step_e_per_s = figures.dark_e_per_s > 0 ? (float)(dark_rate / DARK_STEPS) : 0,
        .dark_e_per_s = (float)dark_rate,
    };
    exposures_init(&plan->exposures, sensor, light, page);
    pickup_init(&plan->pickup, sensor, light, leak, page);
}

void charge_plan_clear(ChargePlan *plan)
{
    exposures_clear(&plan->exposures);
    pickup_clear(&plan->pickup);
}

static bool row_is_plain(const Sensor *sensor, int32_t row)
{
    const int32_t y = row - sensor->conditions.part->array->effective.y;
    for (int32_t i = 0; i < sensor->mover_count; i++) {
        if (y >= sensor->movers[i].area.y &&
            y < sensor->movers[i].area.y + sensor->movers[i].area.height)
            return false;
    }
    return sensor->plates->len == 1 &&
           sensor->device.first_defect[row] == sensor->device.first_defect[row + 1];
}

static void add_plates(const Sensor *sensor, int32_t row, const Gathered *gathered, float *exposed)
{
    const int32_t stride = sensor->device.stride;
    WeightedRow lit[PLATES_AT_ONCE];
    int32_t count = 0;
    guint next = 0;
    for (; next < sensor->plates->len && count < PLATES_AT_ONCE; next++) {
        lit[count] = (WeightedRow){ROW(sensor_plate(sensor, next)->rates, row, stride),
                                   gathered->amounts[next]};
        count += lit[count].weight != 0;
    }
    sensor->kernels->weigh_rows(exposed, 0, lit, count, stride);
    for (; next < sensor->plates->len; next++)
        sensor->kernels->add_row(exposed,
                                 (WeightedRow){ROW(sensor_plate(sensor, next)->rates, row, stride),
                                               gathered->amounts[next]},
                                 stride);
}

static WeightedRow compose_row(const Line *line, int32_t row, const Gathered *gathered,
                               int32_t scratch_row, float share)
{
    const Sensor *sensor = line->plan->sensor;
    const Device *device = &sensor->device;
    float *exposed = ROW(line->cursor->scratch, scratch_row, device->stride);
    if (share == 0)
        return (WeightedRow){exposed, 0};
    add_plates(sensor, row, gathered, exposed);
    for (int32_t i = 0; i < sensor->mover_count; i++)
        sensor_add_mover(sensor, &sensor->movers[i], &gathered->poses[i], row,
                         ROW(sensor_plate(sensor, 0)->rates, row, device->stride), exposed,
                         ROW(line->cursor->scratch, MOVER_ROWS, device->stride));
    for (guint i = device->first_defect[row]; i < device->first_defect[row + 1]; i++) {
        const Defect *defect = &g_array_index(device->defects, Defect, i);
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
    const Plate *plate = sensor_plate(sensor, 0);
    const float *rates = ROW(plate->rates, row, plate->stride);
    const float lag_weight = lag_share > 0 ? exposure->earlier.amounts[0] * lag_share : 0;
    const bool saturates = plate->row_peaks[row] * lag_weight > sites->most_lag_e;
    sites->light =
        (WeightedRow){rates, exposure->own.amounts[0] * own_share + (saturates ? 0 : lag_weight)};
    sites->earlier_light = (WeightedRow){rates, saturates ? lag_weight : 0};
}

static void add_pending(Line *line)
{
    const Device *device = &line->plan->sensor->device;
    line->plan->sensor->kernels->add_photosites(line->mean_e, line->so_far, line->sites,
                                                line->pending, device->stride);
    for (int32_t i = 0; i < line->pending; i++) {
        for (guint j = device->first_defect[line->rows[i]];
             j < device->first_defect[line->rows[i] + 1]; j++) {
            const Defect *defect = &g_array_index(device->defects, Defect, j);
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
    const Device *device = &plan->sensor->device;
    Photosites *sites = &line->sites[line->pending];
    sites->most_lag_e = exposure->gain * plan->most_lag_e;
    sites->gain_pattern = ROW(device->gain_pattern, row, device->stride);
    sites->gain_step = plan->gain_step;
    sites->dark_pattern = ROW(device->dark_pattern, row, device->stride);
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
    const int32_t first_alike = plan->pickup.lines[line].first_alike;
    float *picked_up = first_alike < line ? cursor->picked_up : mean_e;
    if (picked_up == mean_e || cursor->picked_line != first_alike)
        pickup_of_line(&plan->pickup, plan->sensor, line, picked_up);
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
        memcpy(mean_e, adding.so_far, rows_bytes(1, plan->sensor->device.stride));
}
