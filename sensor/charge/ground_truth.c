#include "sensor/charge/ground_truth.h"

#include <string.h>

typedef struct {
    const Imager *imager;
    float *scratch;
} Line;

static void add_sprite(const Line *line, int32_t index, int32_t y, const SceneExposure *exposure)
{
    const Imager *imager = line->imager;
    const int32_t stride = imager->fixed_pattern.stride;
    const SpriteRow seen = sprite_row(&imager->sprites[index], &exposure->sprites[index], y,
                                      imager->kernels, ROW(line->scratch, RGB_PLANES, stride));
    for (int32_t i = 0; i < RGB_PLANES; i++) {
        const float *behind =
            photocurrent_map_colour_row(imager_map(imager, 0), y, i) + seen.columns.first;
        float *out = ROW(line->scratch, i, stride) + imager->conditions.part->array->effective.x +
                     seen.columns.first;
        for (int32_t x = 0; x < seen.columns.end - seen.columns.first; x++)
            out[x] += seen.planes[i][x] - seen.planes[ALPHA][x] * behind[x];
    }
}

static void add_row(void *context, int32_t row, const GateExposure *exposure)
{
    const Line *line = context;
    const Imager *imager = line->imager;
    const Rectangle area = imager->conditions.part->array->effective;
    const int32_t y = row - area.y;
    if (y < 0 || y >= area.height)
        return;
    for (guint map = 0; map < imager->maps->len; map++) {
        for (int32_t i = 0; i < RGB_PLANES; i++) {
            const WeightedRow colour = {photocurrent_map_colour_row(imager_map(imager, map), y, i),
                                        exposure->own.maps[map]};
            imager->kernels->add_row(ROW(line->scratch, i, imager->fixed_pattern.stride) + area.x,
                                     colour, area.width);
        }
    }
    for (int32_t i = 0; i < imager->sprite_count; i++)
        add_sprite(line, i, y, &exposure->own);
}

void ideal_init(Ideal *ideal, const Imager *imager, const Light *light, const Fields *fields)
{
    *ideal = (Ideal){.imager = imager, .fields = fields->count};
    for (int32_t i = 0; i < fields->count; i++)
        exposures_init(&ideal->exposures[i], imager, light, fields->records[i]);
}

void ideal_clear(Ideal *ideal)
{
    for (int32_t i = 0; i < ideal->fields; i++)
        exposures_clear(&ideal->exposures[i]);
}

void ideal_line(const Ideal *ideal, int32_t y, float *scratch)
{
    const Exposures *exposures = &ideal->exposures[y % ideal->fields];
    Line line = {ideal->imager, scratch};
    memset(scratch, 0, rows_bytes(RGB_PLANES, ideal->imager->fixed_pattern.stride));
    exposures_visit_rows(exposures, y / ideal->fields, exposures->record->earlier_readouts, add_row,
                         &line);
}
