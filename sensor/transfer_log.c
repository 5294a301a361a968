#include "sensor/transfer_log.h"

void page_init(Page *page)
{
    *page = (Page){
        .lines = g_array_new(FALSE, FALSE, sizeof(OutputLine)),
        .readouts = g_array_new(FALSE, FALSE, sizeof(Readout)),
        .transfer_times = g_array_new(FALSE, FALSE, sizeof(Ticks)),
    };
}

void page_clear(Page *page)
{
    g_clear_pointer(&page->lines, g_array_unref);
    g_clear_pointer(&page->readouts, g_array_unref);
    g_clear_pointer(&page->transfer_times, g_array_unref);
}

static void copy_array(GArray *to, const GArray *from)
{
    g_array_set_size(to, 0);
    g_array_append_vals(to, from->data, from->len);
}

void page_copy(Page *to, const Page *from)
{
    copy_array(to->lines, from->lines);
    copy_array(to->readouts, from->readouts);
    copy_array(to->transfer_times, from->transfer_times);
    to->earlier_readouts = from->earlier_readouts;
    to->first_transfer = from->first_transfer;
}

const Readout *page_readout(const Page *page)
{
    if (page->readouts->len == page->earlier_readouts)
        return NULL;
    return &g_array_index(page->readouts, Readout, page->readouts->len - 1);
}

bool page_has_leftovers(const Page *page, int32_t stages)
{
    const guint earlier = MAX(page->earlier_readouts + 1, page->readouts->len) - 1;
    if (earlier == 0 || page->lines->len == 0)
        return false;
    return g_array_index(page->readouts, Readout, earlier - 1).first_packet + stages >
           g_array_index(page->lines, OutputLine, 0).first_packet;
}

void ledger_init(Ledger *ledger, int32_t stages, Ticks start)
{
    *ledger = (Ledger){.stages = stages};
    page_init(&ledger->page);
    /* As if the first packets had rushed to their stages in no time. */
    ledger->page.first_transfer = -stages;
    for (int32_t i = 0; i < stages; i++)
        g_array_append_val(ledger->page.transfer_times, start);
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        ledger->emptied[gate] = start;
        ledger->last_read[gate] = (Window){start, start};
    }
}

void ledger_clear(Ledger *ledger)
{
    page_clear(&ledger->page);
}

static int64_t transfers_so_far(const Ledger *ledger)
{
    return ledger->page.first_transfer + ledger->page.transfer_times->len;
}

static void empty_all_rows(Ledger *ledger, Ticks time)
{
    for (int32_t gate = 0; gate < READOUT_GATES; gate++)
        ledger->emptied[gate] = time;
}

static void read_out(Ledger *ledger, const DriveLine *line)
{
    Readout readout = {
        .time = line->readout.end,
        .first_packet = transfers_so_far(ledger),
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
        readout.exposure[gate] = (Window){ledger->emptied[gate], line->readout.end};
        readout.previous[gate] = ledger->last_read[gate];
        ledger->last_read[gate] = readout.exposure[gate];
        ledger->emptied[gate] = line->readout.end;
    }
    g_array_append_val(ledger->page.readouts, readout);
}

void ledger_drive(Ledger *ledger, const DriveLine *line)
{
    const bool reads = pulse_fires(line->readout) && line->open_gates != 0;
    const bool drains = pulse_fires(line->sub);
    const bool drains_first = drains && (!reads || line->sub.end < line->readout.end);
    if (drains_first)
        empty_all_rows(ledger, line->sub.end);
    if (reads)
        read_out(ledger, line);
    if (drains && !drains_first)
        empty_all_rows(ledger, line->sub.end);

    for (int32_t i = 0; i < line->transfers.count; i++) {
        const Ticks time = line->transfers.first + (Ticks)i * line->transfers.spacing;
        g_array_append_val(ledger->page.transfer_times, time);
    }

    ledger->last_output = (OutputLine){.first_packet = ledger->next_packet_out};
    if (line->clocks_out) {
        ledger->last_output.packets = (int32_t)(transfers_so_far(ledger) - ledger->next_packet_out);
        ledger->next_packet_out = transfers_so_far(ledger);
    }
}

void ledger_keep_line(Ledger *ledger)
{
    g_array_append_val(ledger->page.lines, ledger->last_output);
}

void ledger_drop_lines(Ledger *ledger)
{
    g_array_set_size(ledger->page.lines, 0);
}

void ledger_turn_page(Ledger *ledger, Page *finished)
{
    Page *page = &ledger->page;
    page_copy(finished, page);
    ledger_drop_lines(ledger);

    const int64_t oldest_transfer = ledger->next_packet_out - ledger->stages;
    g_array_remove_range(page->transfer_times, 0, (guint)(oldest_transfer - page->first_transfer));
    page->first_transfer = oldest_transfer;

    guint gone = 0;
    while (gone < page->readouts->len &&
           g_array_index(page->readouts, Readout, gone).first_packet <= oldest_transfer)
        gone++;
    g_array_remove_range(page->readouts, 0, gone);
    page->earlier_readouts = page->readouts->len;
}
