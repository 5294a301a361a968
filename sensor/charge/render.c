#include "sensor/charge/render.h"

#include <string.h>

#include "sensor/afe/kernels.h"
#include "sensor/charge/charge.h"

/* A thread renders this many lines at a time. Shorter strips would start with cold caches more
 * often, and longer ones would leave threads idle at the end. */
enum { STRIP_LINES = 32 };
enum {
    MEAN_ROW,
    CODES_ROW,
    SMEAR_ROWS,
    CHARGE_ROWS = SMEAR_ROWS + MOST_FIELDS,
    SCRATCH_ROWS = CHARGE_ROWS + CHARGE_SCRATCH_ROWS
};

typedef struct {
    const Imager *imager;
    const Fields *fields;
    const RawTarget *target;
    ChargePlan plans[MOST_FIELDS];
    AdcParameters adc;
} Frame;

static void store_codes(const Frame *frame, int32_t y, const float *mean_e, const LineNoise *noise,
                        uint16_t *codes)
{
    const RawTarget *target = frame->target;
    uint8_t *out = target->data + (y - target->area.y) * target->stride_bytes;
    const bool direct = target->packing != CODES_TOP_8 && (uintptr_t)out % sizeof *codes == 0;
    afe_kernels(frame->imager->instructions)
        ->digitise(direct ? (void *)out : codes, mean_e + target->area.x, &frame->adc, noise,
                   target->area.width);
    if (target->packing == CODES_TOP_8) {
        const int32_t width = target->area.width;
        for (int32_t x = 0; x < width; x++)
            out[x] = (uint8_t)(codes[x] >> 8);
    } else if (!direct) {
        memcpy(out, codes, (size_t)target->area.width * sizeof *codes);
    }
}

/* A guess at what the next line reads. It is right in the modes that read every row. */
static Prefetch rows_after(const Imager *imager, int32_t last_row)
{
    const FixedPattern *fixed_pattern = &imager->fixed_pattern;
    const PhotocurrentMap *map = imager_map(imager, 0);
    const int32_t row = MIN(last_row + 1, imager->conditions.part->array->height - 1);
    return (Prefetch){
        {ROW(map->currents, row, imager->stride),
         map->sums.sums ? ROW(map->sums.sums, row / 2 + 1, imager->stride) : map->currents},
        {(const uint8_t *)ROW(fixed_pattern->gain_pattern, row, imager->stride),
         ROW(fixed_pattern->dark_pattern, row, imager->stride)}};
}

static void render_line(const Frame *frame, ChargeCursor *cursors, int32_t y, float *scratch)
{
    const Imager *imager = frame->imager;
    const Conditions *conditions = &imager->conditions;
    const int32_t stride = imager->stride;
    const int32_t field = y % frame->fields->count;
    const int32_t index = y / frame->fields->count;
    if (!frame->fields->records[field])
        return;

    float *mean_e = ROW(scratch, MEAN_ROW, stride);
    const int32_t columns = conditions->part->array->width;
    if (y < frame->fields->charged_lines)
        charge_of_line(&frame->plans[field], &cursors[field], index, mean_e);
    else
        memset(mean_e, 0, rows_bytes(1, stride));
    if (columns < stride)
        mean_e[columns] = 0;

    const LineNoise noise = {
        noise_key(conditions->seed, NOISE_TEMPORAL, frame->fields->numbers[field], index),
        (uint32_t)frame->target->area.x, rows_after(imager, cursors[field].last_row)};
    store_codes(frame, y, mean_e, &noise, (void *)ROW(scratch, CODES_ROW, stride));
}

static void render_strip(const void *context, int32_t strip, void *scratch)
{
    const Frame *frame = context;
    const Rectangle area = frame->target->area;
    const int32_t stride = frame->imager->stride;
    ChargeCursor cursors[MOST_FIELDS];
    for (int32_t i = 0; i < MOST_FIELDS; i++)
        cursors[i] = (ChargeCursor){.scratch = ROW((float *)scratch, CHARGE_ROWS, stride),
                                    .smear_e = ROW((float *)scratch, SMEAR_ROWS + i, stride),
                                    .smear_line = NO_LINE};
    for (int32_t y = area.y + strip * STRIP_LINES;
         y < area.y + MIN((strip + 1) * STRIP_LINES, area.height); y++)
        render_line(frame, cursors, y, scratch);
}

void render_raw(const Imager *imager, const Light *light, const Fields *fields,
                const RawTarget *target)
{
    Frame frame = {.imager = imager,
                   .fields = fields,
                   .target = target,
                   .adc = adc_parameters(&imager->conditions, target->packing != CODES_LOW_16)};
    const Leakage leakage =
        smear_prepare(imager, light, fields->records[fields->records[0] ? 0 : 1]);
    for (int32_t i = 0; i < fields->count; i++) {
        if (fields->records[i])
            charge_plan_init(&frame.plans[i], imager, light, leakage, fields->records[i]);
    }
    workers_run(imager->workers, render_strip, &frame,
                (target->area.height + STRIP_LINES - 1) / STRIP_LINES,
                rows_bytes(SCRATCH_ROWS, imager->stride));
    for (int32_t i = 0; i < fields->count; i++)
        charge_plan_clear(&frame.plans[i]);
}
