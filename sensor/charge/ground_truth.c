#include "sensor/charge/ground_truth.h"

#include <string.h>

static const float *colour_row(const Imager *imager, guint map, int32_t y, int32_t plane)
{
    return ROW(imager_map(imager, map)->colour, y * RGB_PLANES + plane, imager->stride);
}

static void add_row(const Imager *imager, int32_t row, const GateExposure *gate, void *scratch)
{
    const Rectangle area = imager->conditions.part->array->effective;
    const Excerpt excerpt = catalogue_excerpt(imager->conditions.part);
    const int32_t y = row - area.y - excerpt.first_row;
    if (y < 0 || y >= excerpt.rows)
        return;
    float *sums = (float *)scratch + area.x;
    for (guint map = 0; map < imager->maps->len; map++) {
        for (int32_t i = 0; i < RGB_PLANES; i++) {
            const WeightedRow colour = {colour_row(imager, map, y, i), gate->own.maps[map]};
            imager->kernels->add_row(ROW(sums, i, imager->stride), colour, area.width);
        }
    }
    for (int32_t j = 0; j < imager->sprite_count; j++) {
        SpriteRow seen;
        sprite_row(&seen, &imager->truth_sprites[j], &gate->own.sprites[j], y, imager->kernels,
                   ROW((float *)scratch, RGB_PLANES, imager->stride));
        for (int32_t i = 0; i < RGB_PLANES; i++) {
            const float *behind = colour_row(imager, 0, y, i) + seen.columns.first;
            float *out = ROW(sums, i, imager->stride) + seen.columns.first;
            for (int32_t x = 0; x < seen.columns.end - seen.columns.first; x++)
                out[x] += seen.planes[i][x] - seen.planes[ALPHA][x] * behind[x];
        }
    }
}

void ground_truth_line(const Exposures *exposures, int32_t line, float *scratch)
{
    memset(scratch, 0, rows_bytes(RGB_PLANES, exposures->imager->stride));
    exposures_visit_rows(exposures, line, exposures->record->earlier_readouts, add_row, scratch);
    for (int32_t i = 0; exposures->record->summed_pixels > 1 && i < RGB_PLANES; i++)
        rows_sum_neighbours(ROW(scratch, i, exposures->imager->stride), exposures->imager->stride,
                            exposures->record->summed_pixels);
}
