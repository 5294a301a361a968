#include "core/board/probe.h"

#include <math.h>

/* Two lines of the Sony chips' slowest clock: a chip looks that far ahead for an external HD. */
static const int64_t LOOK_AHEAD_NS = 400000;

Probe *probe_attach(Board *board, const CcdtgProbe *calls, const ProbeListeners *listeners)
{
    Probe *probe = g_new(Probe, 1);
    *probe = (Probe){
        .calls = *calls,
        .listeners = listeners,
        .from = INT64_MIN,
        .input_levels = board->type->tracing->input_levels(board),
        .changes = g_array_new(FALSE, FALSE, sizeof(Change)),
        .line_inputs = g_array_new(FALSE, FALSE, sizeof(Input)),
        .notes = g_array_new(FALSE, FALSE, sizeof(Note)),
    };
    const Wire *wire = NULL;
    for (size_t i = 0; (wire = board_wire(board->type, i)); i++) {
        g_assert(i < MOST_WIRES);
        probe->wanted[probe->wire_count++] =
            calls->edge && (calls->wires ? calls->wires[i] : !wire->info.pixel_rate);
    }
    board->traced_inputs = calls->edge ? &probe->inputs : NULL;
    board->checker.notes = probe->notes;
    return probe;
}

void probe_detach(Probe *probe, Board *board)
{
    board->traced_inputs = NULL;
    board->checker.notes = NULL;
    input_queue_clear(&probe->inputs);
    g_array_unref(probe->changes);
    g_array_unref(probe->line_inputs);
    g_array_unref(probe->notes);
    g_free(probe);
}

void probe_before_line(const Probe *probe, const Board *board)
{
    if (probe->calls.feed)
        probe->calls.feed(probe->calls.user,
                          timebase_ns(&board->checker.timebase, board->now) +
                              MAX(LOOK_AHEAD_NS, clock_duration_ns(board->checker.timebase.rate,
                                                                   board->longest_line_ck)));
}

/* An input edge's place in its line. report_edges() turns the place back into nanoseconds, and must
 * get the user's own time exactly, so it is measured from the tick before the edge. The firmware's
 * edges are measured from the line's start, which gives the rounding that stored traces have. */
static double place_of(const Input *edge, Ticks line_start, const Timebase *timebase,
                       double tick_ns)
{
    const Ticks from = edge->on_tick ? line_start : timebase_ticks(timebase, edge->time_ns + 1) - 1;
    return (double)(from - line_start) +
           (double)(edge->time_ns - timebase_ns(timebase, from)) / tick_ns;
}

static void draw_inputs(const Probe *probe, const Board *board, const Wave *wave, double tick_ns)
{
    for (int32_t wire = 0; wire < probe->wire_count; wire++) {
        const Pin pin = board_wire(board->type, (size_t)wire)->pin;
        if (pin == PIN_NONE || board->type->tracing->drives(board, pin))
            continue;
        wave_level(wave, wire, (probe->input_levels & PIN_BIT(pin)) != 0);
        for (guint i = 0; i < probe->line_inputs->len; i++) {
            const Input *input = &g_array_index(probe->line_inputs, Input, i);
            if (input->pin == pin)
                wave_set(wave, wire,
                         place_of(input, wave->start, &board->checker.timebase, tick_ns),
                         input->high);
        }
    }
}

static void report_levels(Probe *probe, int64_t time_ns)
{
    for (int32_t wire = 0; wire < probe->wire_count; wire++) {
        if (probe->wanted[wire] &&
            (!probe->has_reported || probe->levels[wire] != probe->reported[wire]))
            probe->calls.edge(probe->calls.user, time_ns, (size_t)wire, probe->levels[wire]);
        probe->reported[wire] = probe->levels[wire];
    }
    probe->has_reported = true;
}

static void report_edges(Probe *probe, const Board *board, const BoardLine *line, int64_t start_ns)
{
    const Timebase *timebase = &board->checker.timebase;
    const double tick_ns = clock_duration_s(timebase->rate, 1) * 1e9;
    const Wave wave = {.changes = probe->changes,
                       .wanted = probe->wanted,
                       .start = line->drive.start,
                       .until = line->drive.length};
    g_array_set_size(probe->changes, 0);
    board_draw(board, line, &wave);
    draw_inputs(probe, board, &wave, tick_ns);
    wave_sort(&wave);

    int64_t time_ns = start_ns;
    for (guint i = 0; i < probe->changes->len; i++) {
        const Change *change = &g_array_index(probe->changes, Change, i);
        const int64_t change_ns = wave_place_ns(timebase, line->drive.start, change->place);
        if (change_ns > time_ns) {
            report_levels(probe, time_ns);
            time_ns = change_ns;
        }
        probe->levels[change->wire] = change->high;
    }
    report_levels(probe, time_ns);
}

static gint compare_times(gconstpointer first, gconstpointer second)
{
    const Note *a = first;
    const Note *b = second;
    return (a->time_ns > b->time_ns) - (a->time_ns < b->time_ns);
}

static void report_note(const Probe *probe, const BoardType *type, const Note *note)
{
    void *user = probe->calls.user;
    if (note->kind == NOTE_FAULT && probe->calls.fault)
        probe->calls.fault(user, note->time_ns, note->text);
    if (note->kind == NOTE_WARNING && probe->listeners->warning)
        probe->listeners->warning(user, note->time_ns, note->text);
    if (note->kind == NOTE_WORD && probe->listeners->word) {
        CcdtgRegisters decoded = board_registers(type, note->word);
        g_autofree char *meaning = type->tracing->decode_word(note->word, &decoded);
        probe->listeners->word(user, note->time_ns, &decoded, meaning);
    }
}

bool probe_after_line(Probe *probe, const Board *board, const BoardLine *line)
{
    const CcdtgProbe *calls = &probe->calls;
    const int64_t start_ns = timebase_ns(&board->checker.timebase, line->drive.start);
    const int64_t end_ns = timebase_ns(&board->checker.timebase, board->now);
    /* An input after the line's last tick belongs to it, though the chip sees it in the next. */
    uint32_t end_levels = probe->input_levels;
    g_array_set_size(probe->line_inputs, 0);
    for (Input input; input_queue_pop(&probe->inputs, end_ns, &input);) {
        g_array_append_val(probe->line_inputs, input);
        end_levels = (end_levels & ~PIN_BIT(input.pin)) | (input.high ? PIN_BIT(input.pin) : 0);
    }
    const bool drawn = line->drive.start >= probe->from &&
                       (!calls->line || calls->line(calls->user, start_ns, end_ns));
    if (drawn && calls->edge)
        report_edges(probe, board, line, start_ns);
    probe->input_levels = end_levels;

    g_array_sort(probe->notes, compare_times);
    for (guint i = 0; i < probe->notes->len; i++) {
        const Note *note = &g_array_index(probe->notes, Note, i);
        report_note(probe, board->type, note);
        g_free(note->text);
    }
    g_array_set_size(probe->notes, 0);
    return drawn;
}
