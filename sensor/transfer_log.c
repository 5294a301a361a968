#include "sensor/transfer_log.h"

void field_record_init(FieldRecord *record)
{
    *record = (FieldRecord){
        .lines = g_array_new(FALSE, FALSE, sizeof(OutputLine)),
        .line_errors = g_array_new(FALSE, FALSE, sizeof(LineError)),
        .readouts = g_array_new(FALSE, FALSE, sizeof(Readout)),
        .transfer_times = g_array_new(FALSE, FALSE, sizeof(Ticks)),
        .summed_pixels = 1,
    };
}

void field_record_clear(FieldRecord *record)
{
    g_clear_pointer(&record->lines, g_array_unref);
    g_clear_pointer(&record->line_errors, g_array_unref);
    g_clear_pointer(&record->readouts, g_array_unref);
    g_clear_pointer(&record->transfer_times, g_array_unref);
}

static void copy_array(GArray *to, const GArray *from)
{
    g_array_set_size(to, 0);
    g_array_append_vals(to, from->data, from->len);
}

void field_record_copy(FieldRecord *to, const FieldRecord *from)
{
    copy_array(to->lines, from->lines);
    copy_array(to->line_errors, from->line_errors);
    copy_array(to->readouts, from->readouts);
    copy_array(to->transfer_times, from->transfer_times);
    to->earlier_readouts = from->earlier_readouts;
    to->first_transfer = from->first_transfer;
    to->summed_pixels = from->summed_pixels;
}

const Readout *field_record_readout(const FieldRecord *record)
{
    if (record->readouts->len == record->earlier_readouts)
        return NULL;
    return &g_array_index(record->readouts, Readout, record->readouts->len - 1);
}

bool field_record_has_leftovers(const FieldRecord *record, int32_t stages)
{
    const guint earlier = MAX(record->earlier_readouts + 1, record->readouts->len) - 1;
    if (earlier == 0 || record->lines->len == 0)
        return false;
    return g_array_index(record->readouts, Readout, earlier - 1).first_packet + stages >
           g_array_index(record->lines, OutputLine, 0).first_packet;
}

void transfer_log_init(TransferLog *log, int32_t stages, Ticks start)
{
    *log = (TransferLog){.stages = stages};
    field_record_init(&log->record);
    /* Transfers before the start are taken to be at the start, so they add no smear. */
    log->record.first_transfer = -stages;
    for (int32_t i = 0; i < stages; i++)
        g_array_append_val(log->record.transfer_times, start);
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        log->emptied[gate] = start;
        log->last_read[gate] = (Window){start, start};
    }
}

void transfer_log_clear(TransferLog *log)
{
    field_record_clear(&log->record);
}

static int64_t transfers_so_far(const TransferLog *log)
{
    return log->record.first_transfer + log->record.transfer_times->len;
}

static void empty_all_rows(TransferLog *log, Ticks time)
{
    for (int32_t gate = 0; gate < READOUT_GATES; gate++)
        log->emptied[gate] = time;
}

static void read_out(TransferLog *log, const DriveLine *line)
{
    Readout readout = {
        .time = line->readout.end,
        .first_packet = transfers_so_far(log),
        .open_gates = line->open_gates,
        .pairing = line->pairing,
    };
    const Transfers *transfers = &line->transfers;
    for (int32_t i = 0; i < transfers->count; i++)
        readout.first_packet +=
            transfers->first + (Ticks)i * transfers->spacing < line->readout.end;

    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        if (!(line->open_gates >> gate & 1))
            continue;
        readout.exposure[gate] = (Window){log->emptied[gate], line->readout.end};
        readout.previous[gate] = log->last_read[gate];
        log->last_read[gate] = readout.exposure[gate];
        log->emptied[gate] = line->readout.end;
    }
    g_array_append_val(log->record.readouts, readout);
}

static void move_packets(TransferLog *log, const DriveLine *line)
{
    for (int32_t i = 0; i < line->transfers.count; i++) {
        const Ticks time = line->transfers.first + (Ticks)i * line->transfers.spacing;
        g_array_append_val(log->record.transfer_times, time);
    }

    log->last_output = (OutputLine){.first_packet = log->next_packet_out};
    if (line->clocks_out) {
        log->record.summed_pixels = MAX(line->summed_pixels, 1);
        log->last_output.packets = (int32_t)(transfers_so_far(log) - log->next_packet_out);
        log->next_packet_out = transfers_so_far(log);
    }
}

void transfer_log_drive(TransferLog *log, const DriveLine *line)
{
    const bool reads = drive_pulse_fires(line->readout) && line->open_gates != 0;
    const bool drains = drive_pulse_fires(line->sub);
    const bool drains_first = drains && (!reads || line->sub.end < line->readout.end);
    if (drains_first)
        empty_all_rows(log, line->sub.end);
    if (reads)
        read_out(log, line);
    if (drains && !drains_first)
        empty_all_rows(log, line->sub.end);
    move_packets(log, line);
}

static Readout *readout_at(const FieldRecord *record, guint index)
{
    return &g_array_index(record->readouts, Readout, index);
}

static void remove_readout(FieldRecord *record, guint index)
{
    g_array_remove_index(record->readouts, index);
    record->earlier_readouts -= index < record->earlier_readouts;
}

/* Gates that open one after another into the same packets are one readout. The pairing is the odd
 * rows', since it moves no even row. */
static void join_last_readouts(FieldRecord *record)
{
    enum { ODD_ROW_GATES = 0xA };
    if (record->readouts->len < record->earlier_readouts + 2)
        return;
    Readout *last = readout_at(record, record->readouts->len - 1);
    const Readout *before = last - 1;
    const bool both_read_odd_rows =
        before->open_gates & ODD_ROW_GATES && last->open_gates & ODD_ROW_GATES;
    if (before->first_packet != last->first_packet || before->open_gates & last->open_gates ||
        (both_read_odd_rows && before->pairing != last->pairing))
        return;
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        if (!(before->open_gates >> gate & 1))
            continue;
        last->exposure[gate] = before->exposure[gate];
        last->previous[gate] = before->previous[gate];
        last->unread[gate] = before->unread[gate];
        last->carried[gate] = before->carried[gate];
    }
    last->pairing = before->open_gates & ODD_ROW_GATES ? before->pairing : last->pairing;
    last->open_gates |= before->open_gates;
    remove_readout(record, record->readouts->len - 2);
}

/* Readouts pile up in a register that does not move. A few saturate it, so older ones are dropped.
 */
static void limit_readouts(FieldRecord *record, bool ran_backwards)
{
    enum { MOST_PILED_READOUTS = 4, MOST_READOUTS = 64 };
    const int64_t first_packet = readout_at(record, record->readouts->len - 1)->first_packet;
    int32_t room = ran_backwards ? 0 : MOST_PILED_READOUTS - 1;
    for (guint i = record->readouts->len - 1; i-- > 0;) {
        if (readout_at(record, i)->first_packet >= first_packet - 1 && room-- <= 0)
            remove_readout(record, i);
    }
    if (record->readouts->len > MOST_READOUTS)
        remove_readout(record, 0);
}

static void correct_readout(TransferLog *log, const DriveError *error)
{
    Readout *readout = readout_at(&log->record, log->record.readouts->len - 1);
    readout->first_packet += error->packets_ahead;
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        if (!(readout->open_gates >> gate & 1))
            continue;
        const Window own = readout->exposure[gate];
        if (error->repeats_after > 0)
            readout->previous[gate] =
                (Window){own.start - error->repeats_after, own.end - error->repeats_after};
        readout->carried[gate] = log->unread[gate];
        readout->unread[gate] = log->unread[gate] = error->unread;
    }
    join_last_readouts(&log->record);
    limit_readouts(&log->record, error->ran_backwards);
}

static void forget_unread(TransferLog *log)
{
    for (int32_t gate = 0; gate < READOUT_GATES; gate++)
        log->unread[gate] = 0;
}

void transfer_log_drive_decoded(TransferLog *log, const DriveLine *line, const DriveError *error)
{
    if (drive_pulse_fires(line->sub)) {
        empty_all_rows(log, line->sub.end);
        forget_unread(log);
    }
    if (drive_pulse_fires(line->readout)) {
        read_out(log, line);
        correct_readout(log, error);
    }
    move_packets(log, line);
    log->last_error.is_merged = error->merges || (log->last_error.is_merged && !line->open_gates);
    log->last_error.horizontal = error->horizontal;
}

void transfer_log_end_errors(TransferLog *log)
{
    log->last_error = (LineError){0};
    forget_unread(log);
}

void transfer_log_keep_line(TransferLog *log)
{
    LineError *error = &log->last_error;
    if (error->is_merged || error->horizontal.lead || error->horizontal.surplus < 0 ||
        error->horizontal.unreset) {
        error->line = (int32_t)log->record.lines->len;
        g_array_append_val(log->record.line_errors, *error);
    }
    g_array_append_val(log->record.lines, log->last_output);
}

void transfer_log_drop_lines(TransferLog *log)
{
    g_array_set_size(log->record.lines, 0);
    g_array_set_size(log->record.line_errors, 0);
}

void transfer_log_finish_field(TransferLog *log, FieldRecord *finished)
{
    FieldRecord *record = &log->record;
    field_record_copy(finished, record);
    transfer_log_drop_lines(log);

    const int64_t oldest_transfer = log->next_packet_out - log->stages;
    g_array_remove_range(record->transfer_times, 0,
                         (guint)(oldest_transfer - record->first_transfer));
    record->first_transfer = oldest_transfer;

    guint gone = 0;
    while (gone < record->readouts->len &&
           g_array_index(record->readouts, Readout, gone).first_packet <= oldest_transfer)
        gone++;
    g_array_remove_range(record->readouts, 0, gone);
    record->earlier_readouts = record->readouts->len;
}
