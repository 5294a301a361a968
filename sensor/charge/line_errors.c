#include "sensor/charge/line_errors.h"

#include <string.h>

/* The output node holds this many times a saturated sample. */
static const float NODE_SATURATIONS = 2;

typedef struct {
    const FieldCharge *field;
    const FieldRecord *record;
    const LineError *errors;
    int32_t count, width;
    float saturation_e;
} Errors;

static float *line_of(const Errors *errors, int32_t index)
{
    return errors->field->first_line + errors->errors[index].line * errors->field->stride;
}

static float packets_of(const Errors *errors, int32_t index)
{
    return (float)g_array_index(errors->record->lines, OutputLine, errors->errors[index].line)
        .packets;
}

/* Merged packets share their column's charge evenly. */
static void merge_packets(const Errors *errors)
{
    g_autofree float *sum_e = g_new0(float, errors->width);
    float packets = 0;
    for (int32_t i = 0; i < errors->count; i++) {
        if (!errors->errors[i].is_merged)
            continue;
        const float *line_e = line_of(errors, i);
        const float most_e = packets_of(errors, i) * errors->saturation_e;
        for (int32_t x = 0; x < errors->width; x++)
            sum_e[x] += MIN(line_e[x], most_e);
        packets += packets_of(errors, i);
    }
    for (int32_t i = 0; packets > 0 && i < errors->count; i++) {
        float *line_e = line_of(errors, i);
        const float share = packets_of(errors, i) / packets;
        for (int32_t x = 0; errors->errors[i].is_merged && x < errors->width; x++)
            line_e[x] = share * sum_e[x];
    }
}

/* `cells_e` is the horizontal register, dummies first. It gets the line, gives it back as it is
 * sampled, and keeps what the clocks did not bring out. Once they stop, the last sample is held. */
static void clock_out(float *line_e, float *cells_e, const HorizontalError *error,
                      const Errors *errors)
{
    const int32_t length = error->dummy_pixels + errors->width;
    const int32_t clocks = length + error->surplus;
    for (int32_t x = 0; x < errors->width; x++)
        cells_e[error->dummy_pixels + x] += line_e[x];
    for (int32_t x = 0; x < errors->width; x++) {
        const int32_t cell = MIN(error->dummy_pixels + error->lead + x, clocks - 1);
        line_e[x] = cell >= 0 && cell < length ? cells_e[cell] : 0;
    }
    const int32_t left = MAX(length - clocks, 0);
    memmove(cells_e, cells_e + length - left, (size_t)left * sizeof *cells_e);
    memset(cells_e + left, 0, (size_t)(length - left) * sizeof *cells_e);
}

/* Double sampling gives the step by which each pixel fills the node, and so nothing once it is
 * full. With no reset in the whole line, it is full from the start. */
static void pile_up(float *line_e, const HorizontalError *error, const Errors *errors)
{
    const bool is_ever_reset =
        error->unreset < error->dummy_pixels + errors->width + error->surplus;
    float room_e = 0;
    for (int32_t x = 0; x < errors->width; x++) {
        if (is_ever_reset && x % (error->unreset + 1) == 0)
            room_e = NODE_SATURATIONS * errors->saturation_e;
        line_e[x] = MIN(line_e[x], room_e);
        room_e -= MIN(line_e[x], errors->saturation_e);
    }
}

static void clock_lines_out(const Errors *errors)
{
    int32_t dummy_pixels = 0;
    for (int32_t i = 0; i < errors->count; i++)
        dummy_pixels = MAX(dummy_pixels, errors->errors[i].horizontal.dummy_pixels);
    g_autofree float *cells_e = g_new0(float, dummy_pixels + errors->width);
    for (int32_t line = 0, i = 0; line < errors->field->lines; line++) {
        HorizontalError error = {0};
        if (i < errors->count && errors->errors[i].line == line)
            error = errors->errors[i++].horizontal;
        error.dummy_pixels = dummy_pixels;
        float *line_e = errors->field->first_line + line * errors->field->stride;
        clock_out(line_e, cells_e, &error, errors);
        if (error.unreset > 0)
            pile_up(line_e, &error, errors);
    }
}

void line_errors_apply(const FieldCharge *field, const FieldRecord *record,
                       const Conditions *conditions)
{
    const Errors errors = {.field = field,
                           .record = record,
                           .errors = (const LineError *)(void *)record->line_errors->data,
                           .count = (int32_t)record->line_errors->len,
                           .width = conditions->part->array->width,
                           .saturation_e = (float)conditions_saturation_e(conditions)};
    merge_packets(&errors);
    clock_lines_out(&errors);
}
