#include "sensor/charge/ground_truth.h"

#include <string.h>

typedef struct {
    const Sensor *sensor;
    float *scratch;
} Line;

static void add_sprite(const Line *line, int32_t index, int32_t y, const Gathered *gathered)
{
    const Sensor *sensor = line->sensor;
    const int32_t stride = sensor->fixed_pattern.stride;
    const SpriteRow seen = sprite_row(&sensor->sprites[index], &gathered->poses[index], y,
                                      sensor->kernels, ROW(line->scratch, RGB_PLANES, stride));
    for (int32_t i = 0; i < RGB_PLANES; i++) {
        const float *behind =
            photocurrent_map_colour_row(sensor_map(sensor, 0), y, i) + seen.columns.first;
        float *out = ROW(line->scratch, i, stride) + sensor->conditions.part->array->effective.x +
                     seen.columns.first;
        for (int32_t x = 0; x < seen.columns.end - seen.columns.first; x++)
            out[x] += seen.planes[i][x] - seen.planes[ALPHA][x] * behind[x];
    }
}

static void add_row(void *visitor, int32_t row, const GateExposure *exposure)
{
    const Line *line = visitor;
    const Sensor *sensor = line->sensor;
    const Rectangle area = sensor->conditions.part->array->effective;
    const int32_t y = row - area.y;
    if (y < 0 || y >= area.height)
        return;
    for (guint map = 0; map < sensor->maps->len; map++) {
        for (int32_t i = 0; i < RGB_PLANES; i++) {
            const WeightedRow colour = {photocurrent_map_colour_row(sensor_map(sensor, map), y, i),
                                        exposure->own.amounts[map]};
            sensor->kernels->add_row(ROW(line->scratch, i, sensor->fixed_pattern.stride) + area.x,
                                     colour, area.width);
        }
    }
    for (int32_t i = 0; i < sensor->sprite_count; i++)
        add_sprite(line, i, y, &exposure->own);
}

void ideal_init(Ideal *ideal, const Sensor *sensor, const Light *light, const Fields *fields)
{
    *ideal = (Ideal){.sensor = sensor, .fields = fields->count};
    for (int32_t i = 0; i < fields->count; i++)
        exposures_init(&ideal->exposures[i], sensor, light, fields->records[i]);
}

void ideal_clear(Ideal *ideal)
{
    for (int32_t i = 0; i < ideal->fields; i++)
        exposures_clear(&ideal->exposures[i]);
}

void ideal_line(const Ideal *ideal, int32_t y, float *scratch)
{
    const Exposures *exposures = &ideal->exposures[y % ideal->fields];
    Line line = {ideal->sensor, scratch};
    memset(scratch, 0, rows_bytes(RGB_PLANES, ideal->sensor->fixed_pattern.stride));
    exposures_visit_rows(exposures, y / ideal->fields, exposures->record->earlier_readouts, add_row,
                         &line);
}
