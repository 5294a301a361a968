#include "sensor/render.h"

#include <string.h>

#include "sensor/exposure.h"
#include "sensor/pickup.h"

enum { STRIP_LINES = 16 };
enum {
    MEAN_ROW,
    ELECTRONS_ROW,
    OWN_ROW,
    EARLIER_ROW,
    MOVER_ROWS,
    SCRATCH_ROWS = MOVER_ROWS + RGBA_PLANES + 1
};

typedef struct {
    const Sensor *sensor;
    float lag;
    float most_lag_e;
    float gain_step;
    float dark_step_e_per_s;
    float dark_e_per_s;
    Exposures exposures;
    Pickup pickup;
} FieldPlan;

typedef struct {
    const FieldPlan *plan;
    float *scratch;
} Line;

typedef struct {
    const Sensor *sensor;
    const Fields *fields;
    const RawTarget *target;
    FieldPlan plans[MOST_FIELDS];
    Conversion conversion;
} Frame;

static void plan_field(FieldPlan *plan, const Sensor *sensor, const Light *light, Leak leak,
                       const Page *page)
{
    const SensorFigures figures = active_figures(&sensor->conditions);
    const double dark_rate = dark_e_per_s(&sensor->conditions);
    *plan = (FieldPlan){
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

static void clear_plan(FieldPlan *plan)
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

/* Most rows are the plate's own, times the light. The others are put together in the scratch. */
static WeightedRow light_of_row(const Line *line, int32_t row, const Gathered *gathered,
                                int32_t scratch_row, float share)
{
    const Sensor *sensor = line->plan->sensor;
    const Device *device = &sensor->device;
    const float *rates = ROW(sensor_plate(sensor, 0)->rates, row, device->stride);
    if (share == 0)
        return (WeightedRow){rates, 0};
    if (row_is_plain(sensor, row))
        return (WeightedRow){rates, gathered->amounts[0] * share};

    float *exposed = ROW(line->scratch, scratch_row, device->stride);
    memset(exposed, 0, rows_bytes(1, device->stride));
    for (guint i = 0; i < sensor->plates->len; i++) {
        const WeightedRow plate = {ROW(sensor_plate(sensor, i)->rates, row, device->stride),
                                   gathered->amounts[i]};
        if (plate.weight != 0)
            sensor->kernels->add_row(exposed, plate, device->stride);
    }
    for (int32_t i = 0; i < sensor->mover_count; i++)
        sensor_add_mover(sensor, &sensor->movers[i], &gathered->poses[i], row, rates, exposed,
                         ROW(line->scratch, MOVER_ROWS, device->stride));
    for (guint i = device->first_defect[row]; i < device->first_defect[row + 1]; i++) {
        const Defect *defect = &g_array_index(device->defects, Defect, i);
        if (defect->dark_factor == 0)
            exposed[defect->x] = 0;
    }
    return (WeightedRow){exposed, share};
}

static void add_photosites(void *visitor, int32_t row, const GateExposure *exposure)
{
    const Line *line = visitor;
    const FieldPlan *plan = line->plan;
    const Device *device = &plan->sensor->device;
    float *mean_e = ROW(line->scratch, MEAN_ROW, device->stride);
    const Photosites photosites = {
        .light = light_of_row(line, row, &exposure->own, OWN_ROW, exposure->gain * (1 - plan->lag)),
        .earlier_light =
            light_of_row(line, row, &exposure->earlier, EARLIER_ROW, exposure->gain * plan->lag),
        .most_lag_e = exposure->gain * plan->most_lag_e,
        .gain_pattern = ROW(device->gain_pattern, row, device->stride),
        .gain_step = plan->gain_step,
        .dark_pattern = ROW(device->dark_pattern, row, device->stride),
        .dark_step_e = plan->dark_step_e_per_s * (float)exposure->seconds,
    };
    plan->sensor->kernels->add_photosites(mean_e, &photosites, device->stride);

    for (guint i = device->first_defect[row]; i < device->first_defect[row + 1]; i++) {
        const Defect *defect = &g_array_index(device->defects, Defect, i);
        mean_e[defect->x] += defect->dark_factor * plan->dark_e_per_s * (float)exposure->seconds;
    }
}

static void find_mean_charge(Line line, int32_t index)
{
    const Sensor *sensor = line.plan->sensor;
    float *mean_e = ROW(line.scratch, MEAN_ROW, sensor->device.stride);
    pickup_of_line(&line.plan->pickup, sensor, index, mean_e);
    exposures_visit_rows(&line.plan->exposures, index, 0, add_photosites, &line);
}

static void store_codes(const Frame *frame, int32_t y, const float *electrons, const float *normals,
                        uint16_t *codes)
{
    const RawTarget *target = frame->target;
    uint8_t *out = target->data + (y - target->area.y) * target->stride_bytes;
    const bool direct = target->packing != CODES_TOP_8 && (uintptr_t)out % sizeof *codes == 0;
    frame->sensor->kernels->digitise(direct ? (void *)out : codes, electrons + target->area.x,
                                     normals + target->area.x, &frame->conversion,
                                     target->area.width);
    if (target->packing == CODES_TOP_8) {
        const int32_t width = target->area.width;
        for (int32_t x = 0; x < width; x++)
            out[x] = (uint8_t)(codes[x] >> 8);
    } else if (!direct) {
        memcpy(out, codes, (size_t)target->area.width * sizeof *codes);
    }
}

static void render_line(const Frame *frame, int32_t y, float *scratch)
{
    const Sensor *sensor = frame->sensor;
    const Conditions *conditions = &sensor->conditions;
    const int32_t stride = sensor->device.stride;
    const int32_t field = y % frame->fields->count;
    const int32_t index = y / frame->fields->count;
    const int64_t number = frame->fields->numbers[field];

    float *electrons = ROW(scratch, MEAN_ROW, stride);
    int32_t charged_columns = 0;
    if (y < frame->fields->charged_lines) {
        charged_columns = conditions->part->array->width;
        find_mean_charge((Line){&frame->plans[field], scratch}, index);
        if (conditions->effects & EFFECT_SHOT_NOISE) {
            const float *mean_e = electrons;
            electrons = ROW(scratch, ELECTRONS_ROW, stride);
            sensor->kernels->draw_electrons(
                electrons, mean_e, noise_key(conditions->seed, NOISE_SHOT, number, index), stride);
        }
    }
    memset(electrons + charged_columns, 0, rows_bytes(1, stride - charged_columns));
    float *normals = ROW(scratch, EARLIER_ROW, stride);
    sensor->kernels->draw_normals(normals, noise_key(conditions->seed, NOISE_READ, number, index),
                                  stride);
    store_codes(frame, y, electrons, normals, (void *)ROW(scratch, OWN_ROW, stride));
}

static void render_strip(const void *context, int32_t strip, void *scratch)
{
    const Frame *frame = context;
    const Rectangle area = frame->target->area;
    for (int32_t y = area.y + strip * STRIP_LINES;
         y < area.y + MIN((strip + 1) * STRIP_LINES, area.height); y++) {
        if (frame->fields->pages[y % frame->fields->count])
            render_line(frame, y, scratch);
    }
}

static Conversion conversion_for(const Conditions *conditions, CodePacking packing)
{
    return (Conversion){
        .saturation_e = (float)saturation_e(conditions),
        .read_noise_e = (float)active_figures(conditions).read_noise_e,
        .codes_per_e =
            (float)(conditions->figures.conversion_uv_per_e / 1000 / adc_mv_per_code(conditions)),
        .pedestal = (float)adc_pedestal(conditions),
        .top_code = (float)adc_top_code(conditions),
        .shift_left = packing == CODES_LOW_16 ? 0 : 16 - conditions->bit_depth,
    };
}

/* Blooming is judged by the light at the page's readout, or else at its last line. */
static Ticks page_time(const Page *page)
{
    const Readout *readout = page_readout(page);
    return readout ? readout->time
                   : g_array_index(page->transfer_times, Ticks, page->transfer_times->len - 1);
}

void render_raw(const Sensor *sensor, const Light *light, const Fields *fields,
                const RawTarget *target)
{
    Frame frame = {.sensor = sensor,
                   .fields = fields,
                   .target = target,
                   .conversion = conversion_for(&sensor->conditions, target->packing)};
    const Leak leak =
        pickup_prepare(sensor, light, page_time(fields->pages[fields->pages[0] ? 0 : 1]));
    for (int32_t i = 0; i < fields->count; i++) {
        if (fields->pages[i])
            plan_field(&frame.plans[i], sensor, light, leak, fields->pages[i]);
    }
    workers_run(sensor->workers, render_strip, &frame,
                (target->area.height + STRIP_LINES - 1) / STRIP_LINES,
                rows_bytes(SCRATCH_ROWS, sensor->device.stride));
    for (int32_t i = 0; i < fields->count; i++)
        clear_plan(&frame.plans[i]);
}

void render_mean_charge(const Sensor *sensor, const Light *light, const Page *page, float *mean_e)
{
    const int32_t stride = sensor->device.stride;
    FieldPlan plan;
    plan_field(&plan, sensor, light, pickup_prepare(sensor, light, page_time(page)), page);
    float *scratch = rows_new(SCRATCH_ROWS, stride);
    for (int32_t i = 0; i < (int32_t)page->lines->len; i++) {
        find_mean_charge((Line){&plan, scratch}, i);
        memcpy(ROW(mean_e, i, stride), ROW(scratch, MEAN_ROW, stride), rows_bytes(1, stride));
    }
    g_aligned_free(scratch);
    clear_plan(&plan);
}
