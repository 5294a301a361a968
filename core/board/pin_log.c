#include "core/board/pin_log.h"

#include <math.h>

/* The subcarriers keep their phase through a line, so a cycle or two near the burst tells it. */
enum { CARRIER_FROM_CK = 200, CARRIER_UNTIL_CK = 210 };

void pin_log_init(PinLog *log)
{
    *log = (PinLog){.lines = g_array_new(FALSE, FALSE, sizeof(LoggedLine)),
                    .edges = g_array_new(FALSE, FALSE, sizeof(LoggedEdge)),
                    .changes = g_array_new(FALSE, FALSE, sizeof(Change))};
}

void pin_log_clear(PinLog *log)
{
    g_array_unref(log->lines);
    g_array_unref(log->edges);
    g_array_unref(log->changes);
}

void pin_log_restart(PinLog *log, const BoardType *type)
{
    static const char *const NAMES[LOGGED_PINS] = {"SYNC", "BLK", "BFO", "RG", "H1", "SHP", "SHD"};
    static const char *const CARRIER_NAMES[CARRIERS] = {"SC1", "SC2", "BSC"};
    g_array_set_size(log->lines, 0);
    g_array_set_size(log->edges, 0);
    log->active = 1U << LOGGED_BLANKING;
    if (log->type == type)
        return;
    log->type = type;
    for (LoggedPin pin = 0; pin < LOGGED_PINS; pin++)
        log->wires[pin] = board_find_wire(type, NAMES[pin]);
    if (log->wires[LOGGED_BLANKING] < 0)
        log->wires[LOGGED_BLANKING] = board_find_wire(type, "CBLK");
    for (Carrier carrier = 0; carrier < CARRIERS; carrier++)
        log->carrier_wires[carrier] = board_find_wire(type, CARRIER_NAMES[carrier]);
}

void pin_log_trim(PinLog *log, Ticks time)
{
    guint lines = 0;
    while (lines + 1 < log->lines->len && pin_log_line(log, lines + 1)->start < time)
        lines++;
    if (lines == 0)
        return;
    const guint edges = pin_log_line(log, lines)->first_edge;
    g_array_remove_range(log->lines, 0, lines);
    g_array_remove_range(log->edges, 0, edges);
    for (guint i = 0; i < log->lines->len; i++) {
        g_array_index(log->lines, LoggedLine, i).first_edge -= edges;
        g_array_index(log->lines, LoggedLine, i).end_edge -= edges;
    }
}

static void want(bool wanted[MOST_WIRES], const int32_t *wires, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        if (wires[i] >= 0)
            wanted[wires[i]] = true;
    }
}

static void draw(const PinLog *log, const Board *board, const BoardLine *line, Wave wave)
{
    wave.changes = g_array_set_size(log->changes, 0);
    wave.start = line->drive.start;
    board_draw(board, line, &wave);
    wave_sort(&wave);
}

/* Whether a later change of that wire has the same place, and so overrules this one. */
static bool is_overruled(const GArray *changes, guint index)
{
    const Change *all = (const Change *)(void *)changes->data;
    for (guint i = index + 1; i < changes->len && all[i].place == all[index].place; i++) {
        if (all[i].wire == all[index].wire)
            return true;
    }
    return false;
}

/* The sync generator's pins are all active low, and of the others those that start with X. */
static bool is_active(const PinLog *log, LoggedPin pin, bool high)
{
    return high == (pin >= LOGGED_RG &&
                    board_wire(log->type, (size_t)log->wires[pin])->info.name[0] != 'X');
}

static void take_edges(PinLog *log)
{
    for (guint i = 0; i < log->changes->len; i++) {
        const Change *change = &g_array_index(log->changes, Change, i);
        LoggedPin pin = 0;
        while (pin < LOGGED_PINS && log->wires[pin] != change->wire)
            pin++;
        if (pin == LOGGED_PINS || is_overruled(log->changes, i) ||
            is_active(log, pin, change->high) == (log->active >> pin & 1))
            continue;
        log->active ^= 1U << pin;
        g_array_append_vals(log->edges, &(LoggedEdge){change->place, pin, log->active >> pin & 1},
                            1);
    }
}

/* Changes at the first place only give the wire its level. */
static double find_rise(const PinLog *log, Carrier carrier, double after)
{
    double rise = NAN;
    for (guint i = 0; i < log->changes->len; i++) {
        const Change *change = &g_array_index(log->changes, Change, i);
        if (change->wire == log->carrier_wires[carrier] && change->high && change->place > after)
            rise = change->place;
    }
    return rise;
}

void pin_log_add_line(PinLog *log, const Board *board, const BoardLine *line, bool is_traced)
{
    LoggedLine logged = {.start = line->drive.start,
                         .length = line->drive.length,
                         .active_at_start = log->active,
                         .first_edge = log->edges->len,
                         .is_traced = is_traced,
                         .rises = {NAN, NAN, NAN}};
    bool wanted[MOST_WIRES] = {false};
    if (log->logs_sync) {
        want(wanted, log->wires, LOGGED_RG);
        want(wanted, &log->carrier_wires[CARRIER_BURST], 1);
    }
    if (log->logs_pixels && is_traced)
        want(wanted, log->wires + LOGGED_RG, LOGGED_PINS - LOGGED_RG);
    draw(log, board, line, (Wave){.wanted = wanted, .until = line->drive.length});
    take_edges(log);
    logged.end_edge = log->edges->len;
    logged.rises[CARRIER_BURST] = find_rise(log, CARRIER_BURST, 0);

    if (log->logs_sync && log->carrier_wires[CARRIER_U] >= 0) {
        bool carriers[MOST_WIRES] = {false};
        want(carriers, log->carrier_wires, CARRIER_BURST);
        draw(log, board, line,
             (Wave){.wanted = carriers, .from = CARRIER_FROM_CK, .until = CARRIER_UNTIL_CK});
        logged.rises[CARRIER_U] = find_rise(log, CARRIER_U, CARRIER_FROM_CK);
        logged.rises[CARRIER_V] = find_rise(log, CARRIER_V, CARRIER_FROM_CK);
    }
    g_array_append_val(log->lines, logged);
}

guint pin_log_find_line(const PinLog *log, Ticks start)
{
    guint index = 0;
    while (index < log->lines->len && pin_log_line(log, index)->start != start)
        index++;
    return index;
}
