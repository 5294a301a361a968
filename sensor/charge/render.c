#include "sensor/charge/render.h"

#include <stdatomic.h>
#include <string.h>

#include "sensor/afe/clamp.h"
#include "sensor/charge/line_errors.h"
#include "sensor/charge/register_transfer.h"

/* A thread renders this many lines at a time. Shorter strips would start with cold caches more
 * often, and longer ones would leave threads idle at the end. */
enum { STRIP_LINES = 32 };
/* With the analogue clamp, a strip first goes through some lines before its own. */
enum { CLAMPED_STRIP_LINES = 128 };
/* A strip that must first follow the packets before it is longer, by this much for each. */
enum { STRIP_LINES_PER_REACH = 32 };
/* A smaller array stays in the caches from frame to frame. */
enum { LEAST_PREFETCHED_PHOTOSITES = 1 << 19 };
enum {
    MEAN_ROW,
    CEILING_ROW,
    CODES_ROW,
    SMEAR_ROWS,
    CHARGE_ROWS = SMEAR_ROWS + MOST_FIELDS,
    TRANSFER_ROWS = CHARGE_ROWS + CHARGE_SCRATCH_ROWS
};

typedef struct {
    const Imager *imager;
    const Fields *fields;
    const RawTarget *target;
    AdcParameters adc;
    NoiseKey row_keys[MOST_FIELDS];
    uint64_t temporal_seeds[MOST_FIELDS];
    SamplingPlan sampling[MOST_FIELDS];
    int32_t strip_lines;
    int32_t skipped_columns;

    ChargePlan plans[MOST_FIELDS]; /* unless the registers move charge */
    const Registers *registers;    /* NULL unless they do */
    TransferPlan transfers[MOST_FIELDS];
    atomic_bool *overflowed;

    /* With a wrong drive, all lines' charge is first kept here, and then digitised from here. */
    float *kept_e;
    bool digitises_kept;
} Frame;

typedef struct {
    ChargeCursor charge;
    TransferCursor transfer;
    Clamp clamp;
} Cursor;

/* A frame has one field or two, which saves a division on every line. */
static int32_t field_of(const Frame *frame, int32_t y)
{
    return y & (frame->fields->count - 1);
}

static int32_t index_of(const Frame *frame, int32_t y)
{
    return y >> (frame->fields->count - 1);
}

/* The slow way, for pulses that do not find each level settled. `noise` is for column 0. */
static void sample_line(uint16_t *codes, const Frame *frame, const float *mean_e,
                        const AdcParameters *adc, const LineNoise *noise,
                        const LineIdentity *identity, const SamplingPlan *plan)
{
    const Imager *imager = frame->imager;
    const Rectangle area = frame->target->area;
    const int32_t columns =
        MAX(imager->conditions.part->array->width / plan->summed_pixels, area.x + area.width);
    SampledLine line = sampling_line_new(&imager->conditions, adc, identity, 0, columns);
    afe_kernels(imager->instructions)
        ->amplify(line.levels[LEVEL_SIGNAL], mean_e, adc, noise, columns);
    sampling_hold(&line, plan);
    sampling_convert(codes, &line, plan, adc, area.x, area.width);
    sampling_line_clear(&line);
}

/* It changes `adc` and `noise`, since copies of them are slow. */
static void store_codes(const Frame *frame, int32_t y, const float *mean_e, AdcParameters *adc,
                        LineNoise *noise, const LineIdentity *identity, uint16_t *codes)
{
    const RawTarget *target = frame->target;
    const SamplingPlan *plan = &frame->sampling[field_of(frame, y)];
    uint8_t *out = target->data + (y - target->area.y) * target->stride_bytes;
    const bool direct = target->packing != CODES_TOP_8 && (uintptr_t)out % sizeof *codes == 0;
    if (plan->is_ideal) {
        adc->pedestal += identity->row_noise_codes;
        adc->ceiling_e = adc->ceiling_e ? adc->ceiling_e + target->area.x : NULL;
        noise->first_place += (uint32_t)target->area.x;
        afe_kernels(frame->imager->instructions)
            ->digitise(direct ? (void *)out : codes, mean_e + target->area.x, adc, noise,
                       target->area.width);
    } else {
        sample_line(direct ? (void *)out : codes, frame, mean_e, adc, noise, identity, plan);
    }
    if (target->packing == CODES_TOP_8) {
        const int32_t width = target->area.width;
        for (int32_t x = 0; x < width; x++)
            out[x] = (uint8_t)(codes[x] >> 8);
    } else if (!direct) {
        memcpy(out, codes, (size_t)target->area.width * sizeof *codes);
    }
}

/* A guess at what the next line reads. It is right in the modes that read every row. */
static Prefetch rows_after(const Imager *imager, const ChargeCursor *cursor)
{
    if (imager->stride * imager->conditions.part->array->height < LEAST_PREFETCHED_PHOTOSITES)
        return (Prefetch){0};
    const float *still = cursor->next_still_line;
    if (still)
        return (Prefetch){{still, still}, {(const uint8_t *)still, (const uint8_t *)still}};
    const FixedPattern *fixed_pattern = &imager->fixed_pattern;
    const PhotocurrentMap *map = imager_map(imager, 0);
    const int32_t row = MIN(cursor->last_row + 1, imager->conditions.part->array->height - 1);
    return (Prefetch){
        {ROW(map->currents, row, imager->stride),
         map->sums.sums
             ? ROW(map->sums.sums, (row >> (catalogue_stage_rows(imager->conditions.part) - 1)) + 1,
                   imager->stride)
             : map->currents},
        {(const uint8_t *)ROW(fixed_pattern->gain_pattern, row, imager->stride),
         ROW(fixed_pattern->dark_pattern, row, imager->stride)}};
}

/* Overwrites `mean_e`. Returns the samples' own ceilings, if they need them. */
static const float *collect_line(const Frame *frame, Cursor *cursor, int32_t y, float *mean_e,
                                 float *scratch)
{
    const int32_t stride = frame->imager->stride;
    const int32_t field = field_of(frame, y);
    const int32_t index = index_of(frame, y);
    if (y >= frame->fields->charged_lines)
        memset(mean_e, 0, rows_bytes(1, stride));
    else if (frame->registers)
        return transfer_line(&frame->transfers[field], &cursor->transfer, &cursor->charge, index,
                             mean_e, ROW(scratch, CEILING_ROW, stride));
    else
        charge_of_line(&frame->plans[field], &cursor->charge, index, mean_e);
    return NULL;
}

/* A line that is not `wanted` is only for the clamp to see. */
static void render_line(const Frame *frame, Cursor *cursors, int32_t y, bool wanted, float *scratch)
{
    const Imager *imager = frame->imager;
    const Conditions *conditions = &imager->conditions;
    const int32_t stride = imager->stride;
    const int32_t field = field_of(frame, y);
    const int32_t index = index_of(frame, y);
    if (!frame->fields->records[field])
        return;

    Cursor *cursor = &cursors[field];
    AdcParameters adc = frame->adc;
    const bool keeps = frame->kept_e && !frame->digitises_kept;
    float *mean_e = keeps ? ROW(frame->kept_e, y, stride) : ROW(scratch, MEAN_ROW, stride);
    const int32_t columns = conditions->part->array->width;
    if (frame->kept_e && !keeps)
        memcpy(mean_e, ROW(frame->kept_e, y, stride), rows_bytes(1, stride));
    else
        adc.ceiling_e = collect_line(frame, cursor, y, mean_e, scratch);
    if (keeps)
        return;
    /* A column that only makes the width even is empty. */
    if (columns < stride)
        mean_e[columns] = 0;

    /* The sum saturates where one pixel would (assumed), so no pixel needs a ceiling of its own. */
    const int32_t summed = frame->fields->records[field]->summed_pixels;
    if (summed > 1) {
        rows_sum_neighbours(mean_e, stride, summed);
        adc.ceiling_e = NULL;
    }
    const AfeKernels *kernels = afe_kernels(imager->instructions);
    const float clamp_codes =
        conditions->analog_clamp
            ? clamp_take_line(&cursor->clamp, conditions, kernels, mean_e, MAX(summed, 1), adc)
            : 0;
    if (!wanted)
        return;

    const LineIdentity identity = {
        frame->fields->numbers[field], index,
        (uint32_t)(summed > 1 ? frame->skipped_columns / summed : frame->skipped_columns),
        adc.row_noise_codes > 0
            ? noise_normal(noise_bits(frame->row_keys[field], (uint32_t)index), adc.row_noise_codes)
            : 0};
    LineNoise noise = {noise_line_key(frame->temporal_seeds[field], index), identity.first_place,
                       rows_after(imager, &cursor->charge)};
    TappedLine *tap = frame->target->taps ? &frame->target->taps[y - frame->target->area.y] : NULL;
    adc.pedestal -= clamp_codes;
    /* Misplaced pulses scale shot noise and not read noise, so they need the two apart. */
    if (!frame->sampling[field].is_ideal)
        adc.magnitudes = NULL;
    if (tap) {
        kernels->amplify(tap->signal, mean_e, &adc, &noise, frame->target->area.width);
        *tap = (TappedLine){tap->signal, identity, clamp_codes};
    } else {
        store_codes(frame, y, mean_e, &adc, &noise, &identity,
                    (void *)ROW(scratch, CODES_ROW, stride));
    }
}

static int32_t transfer_rows(const Frame *frame)
{
    return frame->registers ? transfer_cursor_rows(frame->registers) : 0;
}

/* Prepares a field's cursor for the lines from `y` of the frame. */
static Cursor cursor_at(const Frame *frame, int32_t field, int32_t y, ComposedRows *composed,
                        float *scratch)
{
    const Fields *fields = frame->fields;
    const int32_t stride = frame->imager->stride;
    Cursor cursor = {.charge = {.composed = composed,
                                .smear_e = ROW(scratch, SMEAR_ROWS + field, stride),
                                .smear_line = NO_LINE}};
    if (frame->registers && field < fields->count && fields->records[field] &&
        y < fields->charged_lines)
        transfer_cursor_init(&cursor.transfer, &frame->transfers[field],
                             (y + fields->count - 1 - field) / fields->count,
                             ROW(scratch, TRANSFER_ROWS + field * transfer_rows(frame), stride));
    return cursor;
}

static void render_strip(const void *context, int32_t strip, void *scratch)
{
    const Frame *frame = context;
    const Rectangle area = frame->target->area;
    const int32_t first = area.y + strip * frame->strip_lines;
    const int32_t end = MIN(first + frame->strip_lines, area.y + area.height);
    const bool clamps =
        frame->imager->conditions.analog_clamp && (!frame->kept_e || frame->digitises_kept);
    const int32_t first_seen =
        MAX(first - (clamps ? CLAMP_MEMORY_LINES * frame->fields->count : 0), 0);
    ComposedRows composed = {.scratch = ROW((float *)scratch, CHARGE_ROWS, frame->imager->stride)};
    /* The first strip follows all packets above the area, since any of them may overflow. */
    Cursor cursors[MOST_FIELDS];
    for (int32_t i = 0; i < MOST_FIELDS; i++)
        cursors[i] = cursor_at(frame, i, strip == 0 ? 0 : first_seen, &composed, scratch);
    const bool alone = frame->strip_lines >= area.height;
    for (int32_t y = first_seen; y < end && (alone || !atomic_load(frame->overflowed)); y++) {
        if (y % STRIP_LINES == 0 && workers_are_cancelled(frame->imager->workers))
            return;
        render_line(frame, cursors, y, y >= first, scratch);
        if (!alone && (cursors[0].transfer.overflowed || cursors[1].transfer.overflowed))
            atomic_store(frame->overflowed, true);
    }
}

/* False if an overflow spoilt the result: it may run on for any distance, so it needs one strip. */
static bool render_in_strips(Frame *frame, int32_t strip_lines)
{
    atomic_bool overflowed = false;
    frame->overflowed = &overflowed;
    if (workers_threads(frame->imager->workers) == 1)
        strip_lines = MAX(frame->target->area.height, 1);
    frame->strip_lines = strip_lines;
    workers_run(
        frame->imager->workers, render_strip, frame,
        (frame->target->area.height + strip_lines - 1) / strip_lines,
        rows_bytes(TRANSFER_ROWS + MOST_FIELDS * transfer_rows(frame), frame->imager->stride));
    frame->overflowed = NULL;
    return !atomic_load(&overflowed);
}

static void render_separate_lines(Frame *frame, const Light *light, Leakage leakage)
{
    const Fields *fields = frame->fields;
    for (int32_t i = 0; i < fields->count; i++) {
        if (!fields->records[i])
            continue;
        charge_plan_init(&frame->plans[i], frame->imager, light, leakage, fields->records[i]);
        still_charge_recall(fields->still[i], &frame->plans[i], leakage, light);
    }
    render_in_strips(frame,
                     frame->imager->conditions.analog_clamp ? CLAMPED_STRIP_LINES : STRIP_LINES);
    for (int32_t i = 0; i < fields->count; i++)
        charge_plan_clear(&frame->plans[i]);
}

static void render_through_registers(Frame *frame, const Light *light, Leakage leakage)
{
    const Fields *fields = frame->fields;
    Registers registers;
    registers_init(&registers, frame->imager);
    frame->registers = &registers;
    for (int32_t i = 0; i < fields->count; i++) {
        if (!fields->records[i])
            continue;
        transfer_plan_init(&frame->transfers[i], &registers, light, leakage, fields->records[i]);
        still_charge_recall(fields->still[i], &frame->transfers[i].charge, leakage, light);
    }
    const int32_t strip_lines = STRIP_LINES + STRIP_LINES_PER_REACH * registers.vertical.reach;
    if (!render_in_strips(frame, strip_lines))
        render_in_strips(frame, MAX(frame->target->area.height, 1));
    for (int32_t i = 0; i < fields->count; i++)
        transfer_plan_clear(&frame->transfers[i]);
    frame->registers = NULL;
    registers_clear(&registers);
}

static void render_lines(Frame *frame, const Light *light, Leakage leakage)
{
    if (registers_move_charge(&frame->imager->conditions))
        render_through_registers(frame, light, leakage);
    else
        render_separate_lines(frame, light, leakage);
}

static bool has_line_errors(const FieldRecord *record)
{
    return record && record->line_errors->len > 0;
}

static void render_with_line_errors(Frame *frame, const Light *light, Leakage leakage)
{
    const Fields *fields = frame->fields;
    const RawTarget *target = frame->target;
    const int32_t stride = frame->imager->stride;
    const int32_t lines = (int32_t)fields->records[fields->records[0] ? 0 : 1]->lines->len;
    const RawTarget whole = {.area.height = fields->count * lines};
    frame->kept_e = rows_new(whole.area.height, stride);
    frame->target = &whole;
    render_lines(frame, light, leakage);
    for (int32_t i = 0; i < fields->count; i++) {
        const FieldCharge field = {ROW(frame->kept_e, i, stride), (ptrdiff_t)fields->count * stride,
                                   lines};
        if (has_line_errors(fields->records[i]))
            line_errors_apply(&field, fields->records[i], &frame->imager->conditions);
    }
    frame->target = target;
    frame->digitises_kept = true;
    render_in_strips(frame, STRIP_LINES);
    g_aligned_free(frame->kept_e);
}

/* For how long a line's packets gathered dark charge, in their photosites and in the register. */
static Ticks dark_ticks(const SensorPart *part, const FieldRecord *record, guint index)
{
    const OutputLine line = g_array_index(record->lines, OutputLine, index);
    const Readout *readout = field_record_readout(record);
    Ticks total = 0;
    for (int64_t packet = line.first_packet; packet < line.first_packet + line.packets; packet++) {
        total += field_record_transfer_time(record, packet) -
                 field_record_transfer_time(record, packet - catalogue_stages(part));
        for (int32_t i = 0;
             readout && packet >= readout->first_packet && i < catalogue_stage_rows(part); i++) {
            const int64_t row = 2 * (packet - readout->first_packet) - readout->pairing + i;
            const int32_t gate = catalogue_gate_of_row(part, (int32_t)MAX(row, 0));
            if (readout->open_gates >> gate & 1)
                total += readout->exposure[gate].end - readout->exposure[gate].start;
        }
    }
    return total * record->summed_pixels;
}

double render_most_black_e(const Conditions *conditions, const Light *light, const Fields *fields)
{
    /* Assumed: it covers the scatter of dark current between the lines' optical black. */
    const double margin = 1.15;
    Ticks longest = 0;
    for (int32_t i = 0; i < fields->count; i++) {
        for (guint j = 0; j < fields->records[i]->lines->len; j++)
            longest = MAX(longest, dark_ticks(conditions->part, fields->records[i], j));
    }
    return conditions->effects & EFFECT_DARK_CURRENT
               ? margin * conditions_dark_e_per_s(conditions) *
                     clock_duration_s(light->timebase.rate, longest)
               : 0;
}

void render_raw(const Imager *imager, const Light *light, const Fields *fields,
                const RawTarget *target)
{
    Frame frame = {.imager = imager,
                   .fields = fields,
                   .target = target,
                   .skipped_columns = catalogue_excerpt(imager->conditions.part).skipped_columns,
                   .adc = adc_parameters(&imager->conditions, target->packing != CODES_LOW_16)};
    for (int32_t i = 0; i < fields->count; i++) {
        frame.row_keys[i] = noise_key(imager->conditions.seed, NOISE_ROW, fields->numbers[i], 0);
        frame.temporal_seeds[i] =
            noise_field_seed(imager->conditions.seed, NOISE_TEMPORAL, fields->numbers[i]);
        if (fields->records[i])
            frame.sampling[i] =
                sampling_plan(&imager->conditions.front_end, fields->records[i]->summed_pixels,
                              fields->adc_phases[i]);
    }
    const Leakage leakage =
        smear_prepare(imager, light, fields->records[fields->records[0] ? 0 : 1]);
    if (has_line_errors(fields->records[0]) || has_line_errors(fields->records[1]))
        render_with_line_errors(&frame, light, leakage);
    else
        render_lines(&frame, light, leakage);
}
