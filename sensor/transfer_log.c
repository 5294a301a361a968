#include "sensor/transfer_log.h"

void field_record_init(FieldRecord *record)
{
    *record = (FieldRecord){
        .lines = g_array_new(FALSE, FALSE, sizeof(OutputLine)),
        .readouts = g_array_new(FALSE, FALSE, sizeof(Readout)),
        .transfer_times = g_array_new(FALSE, FALSE, sizeof(Ticks)),
    };
}

void field_record_clear(FieldRecord *record)
{
    g_clear_pointer(&record->lines, g_array_unref);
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
    copy_array(to->readouts, from->readouts);
    copy_array(to->transfer_times, from->transfer_times);
    to->earlier_readouts = from->earlier_readouts;
    to->first_transfer = from->first_transfer;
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

void transfer_log_init(TransferLog *transfer_log, int32_t stages, Ticks start)
{
    *transfer_log = (TransferLog){.stages = stages};
    field_record_init(&transfer_log->record);
    /* As if the first packets had rushed to their stages in no time. */
    transfer_log->record.first_transfer = -stages;
    for (int32_t i = 0; i < stages; i++)
        g_array_append_val(transfer_log->record.transfer_times, start);
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        transfer_log->emptied[gate] = start;
        transfer_log->last_read[gate] = (Window){start, start};
    }
}

void transfer_log_clear(TransferLog *transfer_log)
{
    field_record_clear(&transfer_log->record);
}

static int64_t transfers_so_far(const TransferLog *transfer_log)
{
    return transfer_log->record.first_transfer + transfer_log->record.transfer_times->len;
}

static void empty_all_rows(TransferLog *transfer_log, Ticks time)
{
    for (int32_t gate = 0; gate < READOUT_GATES; gate++)
        transfer_log->emptied[gate] = time;
}

static void read_out(TransferLog *transfer_log, const DriveLine *line)
{
    Readout readout = {
        .time = line->readout.end,
        .first_packet = transfers_so_far(transfer_log),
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
        readout.exposure[gate] = (Window){transfer_log->emptied[gate], line->readout.end};
        readout.previous[gate] = transfer_log->last_read[gate];
        transfer_log->last_read[gate] = readout.exposure[gate];
        transfer_log->emptied[gate] = line->readout.end;
    }
    g_array_append_val(transfer_log->record.readouts, readout);
}

void transfer_log_drive(TransferLog *transfer_log, const DriveLine *line)
{
    const bool reads = pulse_fires(line->readout) && line->open_gates != 0;
    const bool drains = pulse_fires(line->sub);
    const bool drains_first = drains && (!reads || line->sub.end < line->readout.end);
    if (drains_first)
        empty_all_rows(transfer_log, line->sub.end);
    if (reads)
        read_out(transfer_log, line);
    if (drains && !drains_first)
        empty_all_rows(transfer_log, line->sub.end);

    for (int32_t i = 0; i < line->transfers.count; i++) {
        const Ticks time = line->transfers.first + (Ticks)i * line->transfers.spacing;
        g_array_append_val(transfer_log->record.transfer_times, time);
    }

    transfer_log->last_output = (OutputLine){.first_packet = transfer_log->next_packet_out};
    if (line->clocks_out) {
        transfer_log->last_output.packets =
            (int32_t)(transfers_so_far(transfer_log) - transfer_log->next_packet_out);
        transfer_log->next_packet_out = transfers_so_far(transfer_log);
    }
}

void transfer_log_keep_line(TransferLog *transfer_log)
{
    g_array_append_val(transfer_log->record.lines, transfer_log->last_output);
}

void transfer_log_drop_lines(TransferLog *transfer_log)
{
    g_array_set_size(transfer_log->record.lines, 0);
}

void transfer_log_finish_field(TransferLog *transfer_log, FieldRecord *finished)
{
    FieldRecord *record = &transfer_log->record;
    field_record_copy(finished, record);
    transfer_log_drop_lines(transfer_log);

    const int64_t oldest_transfer = transfer_log->next_packet_out - transfer_log->stages;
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
