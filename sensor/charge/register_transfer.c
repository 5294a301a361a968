#include "sensor/charge/register_transfer.h"

#include <math.h>
#include <string.h>

/* No draw of shot noise is this many times its sigma above its mean. */
static const float FARTHEST_DRAW_SIGMAS = 8;

/* A cursor's rows. The last are as many as the vertical trail is long. */
enum { PACKET_ROW, SMEAR_ROW, ARRIVED_ROW, SPILL_ROW, LATE_ROWS };

bool registers_move_charge(const Conditions *conditions)
{
    const SensorFlaws *flaws = &conditions->flaws;
    return flaws->v_inefficiency > 0 || flaws->h_inefficiency > 0 ||
           flaws->register_capacity_mv > 0;
}

void registers_init(Registers *registers, const Imager *imager)
{
    const Conditions *conditions = &imager->conditions;
    *registers = (Registers){
        .imager = imager,
        .kernels = charge_kernels(imager->instructions),
        .stages = catalogue_stages(conditions->part),
        .saturation_e = (float)conditions_saturation_e(conditions),
        .capacity_e =
            (float)conditions_charge_e(conditions, conditions->flaws.register_capacity_mv),
        .limit_e = (float)conditions_charge_e(conditions, conditions_limit_mv(conditions)),
    };
    registers->safe_e = registers->limit_e - FARTHEST_DRAW_SIGMAS * sqrtf(registers->limit_e);
    trail_init(&registers->vertical, conditions->flaws.v_inefficiency, 0, registers->stages);
    trail_init(&registers->horizontal, conditions->flaws.h_inefficiency,
               catalogue_excerpt(conditions->part).skipped_columns, imager->stride);
}

void registers_clear(Registers *registers)
{
    trail_clear(&registers->vertical);
    trail_clear(&registers->horizontal);
}

static OutputLine line_at(const FieldRecord *record, int32_t line)
{
    return g_array_index(record->lines, OutputLine, line);
}

static int64_t packet_after(const FieldRecord *record, int32_t line)
{
    return line_at(record, line).first_packet + line_at(record, line).packets;
}

/* Whether the lines add up the same few packets each, as in draft mode. Each packet then
 * waits longest at every few stages, and so all of a line's collect nearly the same smear. */
static bool has_like_sums(const FieldRecord *record)
{
    bool alike = record->lines->len > 2 && line_at(record, 1).packets > 1;
    for (int32_t i = 2; alike && i < (int32_t)record->lines->len; i++)
        alike = line_at(record, i).packets == line_at(record, 1).packets;
    return alike;
}

/* The record's lines, and more like them for the packets from `first` on that are in none. */
static GArray *lines_of_all_packets(const FieldRecord *record, int64_t first)
{
    GArray *lines = g_array_sized_new(FALSE, FALSE, sizeof(OutputLine), record->lines->len);
    for (int32_t i = 0; i < (int32_t)record->lines->len; i++) {
        const int32_t usual = MAX(line_at(record, i).packets, 1);
        for (int64_t left = 0; (left = packet_after(record, i) - first) > 0;) {
            const OutputLine line = {first, (int32_t)((left - 1) % usual) + 1};
            g_array_append_val(lines, line);
            first += line.packets;
        }
    }
    return lines;
}

/* Whether a packet that left before the first line can have overflowed. At worst it was saturated,
 * and spent the whole record beside the brightest photosites. Only a bright sprite outshines those.
 */
static bool may_overflow_early(const Registers *registers, const Light *light, Leakage leakage,
                               const FieldRecord *record)
{
    const Imager *imager = registers->imager;
    float peak = 0;
    for (guint i = 0; i < imager->maps->len; i++)
        peak = MAX(peak, imager_map(imager, i)->peak_current);
    for (int32_t i = 0; i < imager->sprite_count; i++) {
        if (imager->sprites[i].bright)
            return true;
    }
    const Window window = {field_record_transfer_time(record, record->first_transfer),
                           field_record_transfer_time(record, line_at(record, 0).first_packet - 1)};
    const double smear_e = 2 * leakage_current(leakage, peak) * light_exposure(light, window) +
                           conditions_register_dark_e_per_s(&imager->conditions) *
                               clock_duration_s(light->timebase.rate, window.end - window.start);
    return registers->saturation_e + smear_e > registers->capacity_e;
}

/* A trail comes from a few packets before the first line, and an overflow from as far as the
 * readout's first, but only from those that were in the register together with that line. Packets
 * that left with the field before are no longer in the record. */
static int64_t first_to_follow(const Registers *registers, const Light *light, Leakage leakage,
                               const FieldRecord *record)
{
    int64_t first = line_at(record, 0).first_packet - registers->vertical.reach;
    if (registers->capacity_e > 0 && field_record_readout(record) &&
        may_overflow_early(registers, light, leakage, record))
        first = MIN(
            first, g_array_index(record->readouts, Readout, record->earlier_readouts).first_packet);
    first = MAX(first, line_at(record, 0).first_packet - registers->stages);
    /* Whole lines are the quickest to plan. */
    first -= clock_floor_mod(first - line_at(record, 0).first_packet,
                             MAX(line_at(record, 0).packets, 1));
    return MAX(first, record->first_transfer + registers->stages);
}

void transfer_plan_init(TransferPlan *plan, const Registers *registers, const Light *light,
                        Leakage leakage, const FieldRecord *record)
{
    *plan = (TransferPlan){.registers = registers, .record = record, .packets = *record};
    guint count = 0;
    if (record->lines->len > 0) {
        plan->first_packet = first_to_follow(registers, light, leakage, record);
        count = (guint)(packet_after(record, (int32_t)record->lines->len - 1) - plan->first_packet);
    }
    GArray *lines = g_array_sized_new(FALSE, FALSE, sizeof(OutputLine), count);
    plan->packets.lines = g_array_set_size(lines, count);
    for (guint i = 0; i < count; i++)
        g_array_index(lines, OutputLine, i) = (OutputLine){plan->first_packet + i, 1};
    if (!has_like_sums(record)) {
        charge_plan_init(&plan->charge, registers->imager, light, leakage, &plan->packets);
        return;
    }
    g_autoptr(GArray) whole_lines = lines_of_all_packets(record, plan->first_packet);
    FieldRecord whole = *record;
    whole.lines = whole_lines;
    charge_plan_init(&plan->charge, registers->imager, light, leakage, &whole);
    smear_share_out(&plan->charge.smear, whole_lines);
    plan->charge.exposures.record = &plan->packets;
}

void transfer_plan_clear(TransferPlan *plan)
{
    charge_plan_clear(&plan->charge);
    g_clear_pointer(&plan->packets.lines, g_array_unref);
}

int32_t transfer_cursor_rows(const Registers *registers)
{
    return LATE_ROWS + registers->vertical.reach;
}

void transfer_cursor_init(TransferCursor *cursor, const TransferPlan *plan, int32_t line,
                          float *rows)
{
    const int32_t reach = plan->registers->vertical.reach;
    const int32_t stride = plan->registers->imager->stride;
    *cursor =
        (TransferCursor){.next_packet = plan->first_packet, .rows = rows, .smear_line = NO_LINE};
    if (line > 0)
        cursor->next_packet = MAX(plan->first_packet, packet_after(plan->record, line - 1) - reach);
    memset(ROW(rows, SPILL_ROW, stride), 0, rows_bytes(1 + reach, stride));
}

/* The next packet's unclipped charge, with what the one before spilt into it. */
static void fill_packet(const TransferPlan *plan, const TransferCursor *cursor,
                        ChargeCursor *charge, float *packet_e)
{
    const Imager *imager = plan->registers->imager;
    charge_of_line(&plan->charge, charge, (int32_t)(cursor->next_packet - plan->first_packet),
                   packet_e);
    if (cursor->spills)
        imager->kernels->add_row(packet_e,
                                 (WeightedRow){ROW(cursor->rows, SPILL_ROW, imager->stride), 1},
                                 imager->stride);
}

/* Finds what that packet spills, and takes the cursor past it. */
static void finish_packet(const TransferPlan *plan, TransferCursor *cursor, const float *packet_e,
                          float peak_e)
{
    const Registers *registers = plan->registers;
    const int32_t stride = registers->imager->stride;
    const int32_t index = (int32_t)(cursor->next_packet++ - plan->first_packet);
    if (!cursor->spills && (registers->capacity_e == 0 || peak_e <= registers->capacity_e))
        return;

    float *smear_e = ROW(cursor->rows, SMEAR_ROW, stride);
    const int32_t same_as = plan->charge.smear.lines[index].same_as;
    if (cursor->smear_line != same_as) {
        smear_of_maps(&plan->charge.smear, registers->imager, index, smear_e);
        smear_add_sprites(&plan->charge.smear, registers->imager, index, smear_e);
    }
    cursor->smear_line = same_as;
    cursor->spills =
        registers->kernels->overflow(ROW(cursor->rows, SPILL_ROW, stride), packet_e, smear_e,
                                     registers->saturation_e, registers->capacity_e, stride);
    cursor->overflowed |= cursor->spills;
}

/* Where the last readout to fill the packet found it, or -1 if it only gathers smear. */
static int32_t stage_at_readout(const TransferPlan *plan, int64_t packet)
{
    const GArray *readouts = plan->record->readouts;
    for (guint i = readouts->len; i-- > 0;) {
        const int64_t stage = packet - g_array_index(readouts, Readout, i).first_packet;
        if (stage >= 0)
            return stage < plan->registers->stages ? (int32_t)stage : -1;
    }
    return -1;
}

/* That of the cursor's next packet. `shares` is room for the result to point to. */
static VerticalTransfer next_transfer(const TransferPlan *plan, const TransferCursor *cursor,
                                      float shares[MOST_TRAIL_REACH + 1])
{
    const Registers *registers = plan->registers;
    const Trail *trail = &registers->vertical;
    const int32_t stage = stage_at_readout(plan, cursor->next_packet);
    for (int32_t delay = 0; delay <= trail->reach; delay++)
        shares[delay] = stage < 0 ? 0 : ROW(trail->shares, delay, trail->stride)[stage];
    return (VerticalTransfer){registers->limit_e, trail->reach, shares,
                              ROW(cursor->rows, LATE_ROWS, registers->imager->stride)};
}

/* Moves packets out up to `end`. Overwrites `sum_e` with the sum of their unclipped charges, and
 * the cursor's ARRIVED_ROW with what they deliver. No sum is higher than the result. */
static float move_packets(const TransferPlan *plan, TransferCursor *cursor, ChargeCursor *charge,
                          int64_t end, float *sum_e)
{
    const Imager *imager = plan->registers->imager;
    float *packet_e = ROW(cursor->rows, PACKET_ROW, imager->stride);
    float *arrived_e = ROW(cursor->rows, ARRIVED_ROW, imager->stride);
    memset(sum_e, 0, rows_bytes(1, imager->stride));
    memset(arrived_e, 0, rows_bytes(1, imager->stride));
    float most_e = 0;
    while (cursor->next_packet < end) {
        float shares[MOST_TRAIL_REACH + 1];
        const VerticalTransfer transfer = next_transfer(plan, cursor, shares);
        fill_packet(plan, cursor, charge, packet_e);
        const float peak_e =
            plan->registers->kernels->move_down(arrived_e, packet_e, &transfer, imager->stride);
        finish_packet(plan, cursor, packet_e, peak_e);
        imager->kernels->add_row(sum_e, (WeightedRow){packet_e, 1}, imager->stride);
        most_e += peak_e;
    }
    return most_e;
}

/* The same and the move along, more quickly, for trails that reach one packet. `sum_e` lacks the
 * last packet, unless that is the only one or the result is not safe. */
static float move_with_short_trails(const TransferPlan *plan, TransferCursor *cursor,
                                    ChargeCursor *charge, int64_t end, float *sum_e, float *mean_e)
{
    const Registers *registers = plan->registers;
    const int32_t stride = registers->imager->stride;
    const HorizontalTransfer horizontal = {registers->limit_e, 1, registers->horizontal.shares};
    float most_e = 0;
    for (float *packet_e = sum_e; cursor->next_packet < end;
         packet_e = ROW(cursor->rows, PACKET_ROW, stride)) {
        const bool is_last = cursor->next_packet == end - 1;
        float peak_e = 0;
        fill_packet(plan, cursor, charge, packet_e);
        if (is_last) {
            float shares[MOST_TRAIL_REACH + 1];
            const VerticalTransfer vertical = next_transfer(plan, cursor, shares);
            peak_e = registers->kernels->move_out(mean_e, packet_e, &vertical, &horizontal, stride);
        } else {
            peak_e = registers->kernels->move_within_line(ROW(cursor->rows, LATE_ROWS, stride),
                                                          packet_e, registers->limit_e, stride);
        }
        finish_packet(plan, cursor, packet_e, peak_e);
        most_e += peak_e;
        if (packet_e != sum_e && (!is_last || most_e >= registers->safe_e))
            registers->imager->kernels->add_row(sum_e, (WeightedRow){packet_e, 1}, stride);
    }
    return most_e;
}

const float *transfer_line(const TransferPlan *plan, TransferCursor *cursor, ChargeCursor *charge,
                           int32_t line, float *mean_e, float *spare_row)
{
    const Registers *registers = plan->registers;
    const int32_t stride = registers->imager->stride;
    const OutputLine output = line_at(plan->record, line);
    float *unmoved_e = spare_row;
    if (cursor->next_packet < output.first_packet)
        move_packets(plan, cursor, charge, output.first_packet, unmoved_e);

    const int64_t end = packet_after(plan->record, line);
    float most_e = 0;
    if (output.packets > 0 && registers->vertical.reach == 1 && registers->horizontal.reach == 1) {
        most_e = move_with_short_trails(plan, cursor, charge, end, unmoved_e, mean_e);
    } else {
        const HorizontalTransfer horizontal = {registers->limit_e, registers->horizontal.reach,
                                               registers->horizontal.shares};
        most_e = move_packets(plan, cursor, charge, end, unmoved_e);
        registers->kernels->move_along(mean_e, ROW(cursor->rows, ARRIVED_ROW, stride), &horizontal,
                                       stride);
    }
    if (most_e < registers->safe_e)
        return NULL;
    registers->kernels->unclip(mean_e, unmoved_e, registers->limit_e, stride);
    return spare_row;
}
