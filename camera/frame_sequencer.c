#include "camera/frame_sequencer.h"

/* A held field can be a cycle old, and lag reaches one readout of its rows further back. */
enum { SETTLING_CYCLES = 3 };
/* A frame that has begun is given up after this many times its length. */
enum { PATIENCE_FRAMES = 3 };

void recorder_init(Recorder *recorder)
{
    *recorder = (Recorder){0};
    for (int32_t i = 0; i < MOST_FIELDS; i++) {
        page_init(&recorder->fields[i].page);
        page_init(&recorder->held[i].page);
    }
}

static void set_probe(Recorder *recorder, const CcdtgProbe *calls)
{
    if (recorder->probe)
        probe_detach(recorder->probe, &recorder->chipset);
    recorder->probe = calls ? probe_attach(&recorder->chipset, calls, &recorder->listeners) : NULL;
}

void recorder_clear(Recorder *recorder)
{
    set_probe(recorder, NULL);
    for (int32_t i = 0; i < MOST_FIELDS; i++) {
        page_clear(&recorder->fields[i].page);
        page_clear(&recorder->held[i].page);
    }
    chipset_clear(&recorder->chipset);
    ledger_clear(&recorder->ledger);
    light_clear(&recorder->light);
}

void recorder_start(Recorder *recorder, const RecorderStart *start, int64_t sequence)
{
    const ChipsetKind *kind = chipset_kind(start->part);
    const DrivePlan *plan = start->plan;
    const int64_t cycles = floor_divide(sequence - start->origin_sequence, plan->cycle_frames);
    const int64_t first_frame = (cycles - SETTLING_CYCLES) * plan->cycle_frames;
    const Ticks time = first_frame * kind->frame_ticks(plan->scan);

    recorder->part = start->part;
    const Timebase timebase = {plan->rate, start->origin_ns};
    set_probe(recorder, NULL);
    chipset_start(&recorder->chipset, kind, plan, timebase, time);
    ledger_clear(&recorder->ledger);
    ledger_init(&recorder->ledger, sensor_stages(start->part), time);
    light_clear(&recorder->light);
    light_init(&recorder->light, timebase, start->light);
    recorder->scan = plan->scan;
    recorder->scan_start = INT64_MIN;
    recorder->sequence = start->origin_sequence + first_frame - 1;
    recorder->time = (Window){time, time};
    recorder->held[0].valid = recorder->held[1].valid = false;
    while (recorder->sequence + 2 < sequence)
        recorder_run_frame(recorder);

    /* A video frame's last lines come out after the next frame's VD, and a probe must see those. */
    set_probe(recorder, start->probe);
    if (recorder->probe)
        recorder->probe->from = (sequence - start->origin_sequence) * kind->frame_ticks(plan->scan);
    recorder_run_frame(recorder);
}

static void move_blades(Recorder *recorder, const ChipsetLine *line)
{
    LightState state = light_latest_state(&recorder->light);
    state.blocked = line->blades == BLADES_CLOSE;
    light_change(&recorder->light, line->blades_time, state);
}

static void run_line(Recorder *recorder, ChipsetLine *line)
{
    if (recorder->probe)
        probe_before_line(recorder->probe, &recorder->chipset);
    chipset_next_line(&recorder->chipset, line);
    if (recorder->probe)
        probe_after_line(recorder->probe, &recorder->chipset, line);

    ledger_drive(&recorder->ledger, &line->drive);
    if (line->blades != BLADES_STAY)
        move_blades(recorder, line);
    if (line->framing.halted)
        recorder->scan_start = recorder->chipset.now;
    if (line->framing.image_line == 0)
        ledger_drop_lines(&recorder->ledger);
    if (line->framing.image_line != NO_IMAGE_LINE)
        ledger_keep_line(&recorder->ledger);
}

static bool is_overdue(const Recorder *recorder)
{
    const Chipset *chipset = &recorder->chipset;
    Ticks length = chipset->kind->frame_ticks(chipset->kind->scan(chipset, false));
    /* The frame may have begun with a field of a slower scan. */
    if (chipset_in_frame(chipset))
        length = PATIENCE_FRAMES * MAX(length, chipset->kind->frame_ticks(chipset->scan));
    return chipset->now - recorder->time.start >= length;
}

/* False if the frame's time passes with no image. */
static bool run_image(Recorder *recorder, ChipsetLine *line, Ticks usual_end)
{
    do {
        run_line(recorder, line);
        if (!line->framing.ends_image && recorder->chipset.now >= usual_end && is_overdue(recorder))
            return false;
    } while (!line->framing.ends_image);
    return true;
}

static void leave_gap(Recorder *recorder, Ticks end)
{
    chipset_abandon_frame(&recorder->chipset);
    ledger_drop_lines(&recorder->ledger);
    ledger_turn_page(&recorder->ledger, &recorder->fields[0].page);
    recorder->time.end = end;
}

static void tell_field(const Recorder *recorder, const Field *field, const CcdtgRegisters *loaded)
{
    const CcdtgFieldFacts facts = recorder_field_facts(recorder, field);
    const CcdtgFieldReport report = {(uint64_t)recorder->sequence, field == &recorder->fields[1],
                                     facts, *loaded};
    recorder->probe->calls.field(recorder->probe->calls.user, &report);
}

static void judge(const Recorder *recorder, Field *field, Ticks intended)
{
    const Readout *readout = page_readout(&field->page);
    field->valid = readout != NULL;
    field->exposure = (Window){recorder->time.start, recorder->time.start};
    if (!readout)
        return;

    bool even = true;
    bool first = true;
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        if (!(readout->open_gates >> gate & 1))
            continue;
        const Window window = light_unblocked(&recorder->light, readout->exposure[gate]);
        if (first)
            field->exposure = window;
        even &= window.start == field->exposure.start;
        first = false;
    }

    /* An exposure that began under another scan counts only if it came out as if it had not. */
    if (field->exposure.start <= recorder->scan_start) {
        const Ticks error = field->exposure.end - field->exposure.start - intended;
        field->valid = even && ABS(error) <= intended / 50 &&
                       !page_has_leftovers(&field->page, recorder->ledger.stages);
    }
}

static void hold_valid_fields(Recorder *recorder)
{
    const bool interlaced = recorder->part->array->made_for != MADE_FOR_BOTH;
    for (int32_t i = 0; i < scan_fields(recorder->scan); i++) {
        const Field *field = &recorder->fields[i];
        Field *held = &recorder->held[i];
        if (field->valid) {
            page_copy(&held->page, &field->page);
            *held = (Field){held->page, field->number, field->exposure, true};
        } else if (interlaced && recorder->fields[1 - i].valid) {
            held->valid = false;
        }
    }
}

static void note_scan(Recorder *recorder)
{
    const Scan scan = recorder->chipset.scan;
    if (scan_equal(scan, recorder->scan))
        return;
    recorder->scan = scan;
    recorder->scan_start = MAX(recorder->scan_start, recorder->time.start);
    recorder->held[0].valid = recorder->held[1].valid = false;
}

void recorder_run_frame(Recorder *recorder)
{
    const Chipset *chipset = &recorder->chipset;
    const Ticks intended =
        chipset_has_request(chipset) ? chipset->running.exposure : chipset_exposure(chipset);
    recorder->sequence++;
    recorder->time.start = recorder->time.end;
    light_forget_old_flashes(&recorder->light, recorder->time.start);
    const Ticks usual_end = recorder->time.start + chipset->kind->frame_ticks(recorder->scan);

    ChipsetLine line;
    CcdtgRegisters loaded[MOST_FIELDS];
    bool odd_first = false;
    do {
        recorder->gap = !run_image(recorder, &line, usual_end);
        if (recorder->gap) {
            leave_gap(recorder, usual_end);
            return;
        }
        Field *field = &recorder->fields[line.slot];
        ledger_turn_page(&recorder->ledger, &field->page);
        field->number = 2 * recorder->sequence + line.slot;
        chipset->kind->describe_loaded(chipset, &loaded[line.slot]);
        if (line.slot == 0 || page_readout(&field->page))
            odd_first = line.framing.parity != line.slot;
    } while (!line.ends_frame);
    /* External sync can be faster than the chip's own. */
    recorder->time.end = MAX(line.framing.period_end, recorder->time.start + 1);
    note_scan(recorder);

    /* In the ICX252's slow shutter, the B field can come in a frame's first period. */
    if (odd_first && scan_fields(recorder->scan) == 2) {
        const Field first = recorder->fields[0];
        recorder->fields[0] = recorder->fields[1];
        recorder->fields[1] = first;
    }
    for (int32_t i = 0; i < scan_fields(recorder->scan); i++)
        judge(recorder, &recorder->fields[i], intended);
    const Probe *probe = recorder->probe;
    const bool told = probe && probe->calls.field && recorder->time.start >= probe->from;
    for (int32_t slot = 0; told && slot <= line.slot; slot++)
        tell_field(recorder, &recorder->fields[line.slot > 0 && slot != odd_first], &loaded[slot]);
    hold_valid_fields(recorder);
}

Ticks recorder_exposures_end(const Recorder *recorder)
{
    const Readout *last = NULL;
    for (int32_t i = 0; !recorder->gap && i < scan_fields(recorder->scan); i++) {
        if (recorder->fields[i].number % 2 != 0 || scan_fields(recorder->scan) == 1)
            last = page_readout(&recorder->fields[i].page);
    }
    return last ? last->time : recorder->time.end;
}

CcdtgFieldFacts recorder_field_facts(const Recorder *recorder, const Field *field)
{
    const Timebase *timebase = &recorder->light.timebase;
    return (CcdtgFieldFacts){
        .exposure_ns = (uint64_t)clock_duration_ns(timebase->rate,
                                                   field->exposure.end - field->exposure.start),
        .exposure_start_ns = timebase_ns(timebase, field->exposure.start),
        .valid = field->valid,
    };
}
