#include "camera/probe.h"

#include <math.h>

/* Two lines of the slowest clock: a chip looks that far ahead for an external HD. */
static const int64_t LOOK_AHEAD_NS = 400000;

const Wire *chipset_wire(const ChipsetKind *kind, size_t index, const char **chip)
{
    for (size_t i = 0; i < MOST_CHIPS && kind->chips[i]; i++) {
        if (chip)
            *chip = kind->chips[i]->chip;
        if (index < (size_t)kind->chips[i]->count)
            return &kind->chips[i]->wires[index];
        index -= (size_t)kind->chips[i]->count;
    }
    return NULL;
}

Probe *probe_attach(Chipset *chipset, const CcdtgProbe *calls)
{
    int32_t count = 0;
    while (chipset_wire(chipset->kind, (size_t)count, NULL))
        count++;
    Probe *probe = g_new(Probe, 1);
    *probe = (Probe){
        .calls = *calls,
        .kind = chipset->kind,
        .from = INT64_MIN,
        .wire_count = count,
        .wanted = g_new0(bool, count),
        .levels = g_new0(bool, count),
        .told = g_new0(bool, count),
        .input_levels = chipset->kind->input_levels(chipset),
        .changes = g_array_new(FALSE, FALSE, sizeof(Change)),
        .taken = g_array_new(FALSE, FALSE, sizeof(Input)),
        .faults = g_array_new(FALSE, FALSE, sizeof(Fault)),
    };
    for (int32_t i = 0; calls->edge && i < count; i++)
        probe->wanted[i] =
            calls->wires ? calls->wires[i]
                         : !(chipset_wire(chipset->kind, (size_t)i, NULL)->flags & WIRE_PIXEL_RATE);
    chipset->inputs.taken = chipset->sync_inputs.taken = probe->taken;
    chipset->witness.faults = probe->faults;
    return probe;
}

void probe_detach(Probe *probe, Chipset *chipset)
{
    chipset->inputs.taken = chipset->sync_inputs.taken = chipset->witness.faults = NULL;
    g_array_unref(probe->changes);
    g_array_unref(probe->taken);
    g_array_unref(probe->faults);
    g_free(probe->wanted);
    g_free(probe->levels);
    g_free(probe->told);
    g_free(probe);
}

void probe_before_line(const Probe *probe, const Chipset *chipset)
{
    if (probe->calls.feed)
        probe->calls.feed(probe->calls.user,
                          timebase_ns(&chipset->witness.timebase, chipset->now) + LOOK_AHEAD_NS);
}

static void draw_inputs(const Probe *probe, const Chipset *chipset, const Wave *wave,
                        int64_t start_ns, double tick_ns)
{
    for (int32_t wire = 0; wire < probe->wire_count; wire++) {
        const Pin pin = chipset_wire(probe->kind, (size_t)wire, NULL)->pin;
        if (pin == PIN_NONE || probe->kind->drives(chipset, pin))
            continue;
        wave_level(wave, wire, (probe->input_levels & PIN_BIT(pin)) != 0);
        for (guint i = 0; i < probe->taken->len; i++) {
            const Input *input = &g_array_index(probe->taken, Input, i);
            if (input->pin == pin && input->time_ns != NEVER)
                wave_set(wave, wire, (double)(input->time_ns - start_ns) / tick_ns, input->high);
        }
    }
}

static gint compare_places(gconstpointer first, gconstpointer second)
{
    const Change *a = first;
    const Change *b = second;
    return (a->place > b->place) - (a->place < b->place);
}

static void tell_levels(Probe *probe, int64_t time_ns)
{
    for (int32_t wire = 0; wire < probe->wire_count; wire++) {
        if (probe->wanted[wire] && (!probe->has_told || probe->levels[wire] != probe->told[wire]))
            probe->calls.edge(probe->calls.user, time_ns, (size_t)wire, probe->levels[wire]);
        probe->told[wire] = probe->levels[wire];
    }
    probe->has_told = true;
}

static void tell_edges(Probe *probe, const Chipset *chipset, const ChipsetLine *line,
                       int64_t start_ns)
{
    const Timebase *timebase = &chipset->witness.timebase;
    const double tick_ns = clock_duration_s(timebase->rate, 1) * 1e9;
    const Wave wave = {probe->changes, probe->wanted, 0, line->drive.start, 0, line->drive.length};
    g_array_set_size(probe->changes, 0);
    probe->kind->draw(chipset, line, &wave);
    draw_inputs(probe, chipset, &wave, start_ns, tick_ns);
    g_array_sort(probe->changes, compare_places);

    /* Whole ticks have the same times as in the frames' facts. */
    int64_t time_ns = start_ns;
    for (guint i = 0; i < probe->changes->len; i++) {
        const Change *change = &g_array_index(probe->changes, Change, i);
        const double whole = floor(change->place + 1e-6);
        const int64_t change_ns = timebase_ns(timebase, line->drive.start + (Ticks)whole) +
                                  llround((change->place - whole) * tick_ns);
        if (change_ns > time_ns) {
            tell_levels(probe, time_ns);
            time_ns = change_ns;
        }
        probe->levels[change->wire] = change->high;
    }
    tell_levels(probe, time_ns);
}

static gint compare_times(gconstpointer first, gconstpointer second)
{
    const Fault *a = first;
    const Fault *b = second;
    return (a->time_ns > b->time_ns) - (a->time_ns < b->time_ns);
}

void probe_after_line(Probe *probe, const Chipset *chipset, const ChipsetLine *line)
{
    const CcdtgProbe *calls = &probe->calls;
    const int64_t start_ns = timebase_ns(&chipset->witness.timebase, line->drive.start);
    const bool drawn =
        line->drive.start >= probe->from &&
        (!calls->line ||
         calls->line(calls->user, start_ns, timebase_ns(&chipset->witness.timebase, chipset->now)));
    if (drawn && calls->edge)
        tell_edges(probe, chipset, line, start_ns);

    for (guint i = 0; i < probe->taken->len; i++) {
        const Input *input = &g_array_index(probe->taken, Input, i);
        if (input->time_ns != NEVER)
            probe->input_levels = (probe->input_levels & ~PIN_BIT(input->pin)) |
                                  (input->high ? PIN_BIT(input->pin) : 0);
    }
    g_array_set_size(probe->taken, 0);

    g_array_sort(probe->faults, compare_times);
    for (guint i = 0; i < probe->faults->len; i++) {
        const Fault *fault = &g_array_index(probe->faults, Fault, i);
        if (calls->fault)
            calls->fault(calls->user, fault->time_ns, fault->text);
        g_free(fault->text);
    }
    g_array_set_size(probe->faults, 0);
}
