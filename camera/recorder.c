#include "camera/recorder.h"

/* A held field can be a cycle old, and lag reaches one readout of its rows further back. */
enum { SETTLING_CYCLES = 3 };

void recorder_init(Recorder *recorder)
{
    *recorder = (Recorder){0};
    for (int32_t i = 0; i < MOST_FIELDS; i++) {
        page_init(&recorder->fields[i].page);
        page_init(&recorder->held[i].page);
    }
}

void recorder_clear(Recorder *recorder)
{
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
    chipset_start(&recorder->chipset, kind, plan, time);
    ledger_clear(&recorder->ledger);
    ledger_init(&recorder->ledger, sensor_stages(start->part), time);
    light_clear(&recorder->light);
    light_init(&recorder->light, (Timebase){plan->rate, start->origin_ns}, start->light);
    recorder->scan = plan->scan;
    recorder->scan_start = INT64_MIN;
    recorder->sequence = start->origin_sequence + first_frame - 1;
    recorder->time = (Window){time, time};
    recorder->held[0].valid = recorder->held[1].valid = false;
    while (recorder->sequence + 1 < sequence)
        recorder_run_frame(recorder);
}

static void move_blades(Recorder *recorder, const ChipsetLine *line)
{
    LightState state = light_latest_state(&recorder->light);
    state.blocked = line->blades == BLADES_CLOSE;
    light_change(&recorder->light, line->blades_time, state);
}

static void run_image(Recorder *recorder, ChipsetLine *line)
{
    do {
        chipset_next_line(&recorder->chipset, line);
        ledger_drive(&recorder->ledger, &line->drive);
        if (line->blades != BLADES_STAY)
            move_blades(recorder, line);
        if (line->framing.image_line != NO_IMAGE_LINE)
            ledger_keep_line(&recorder->ledger);
    } while (!line->framing.ends_image);
}

static void judge(const Recorder *recorder, Field *field, const DrivePlan *plan)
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
        const Ticks error = field->exposure.end - field->exposure.start - plan->exposure;
        field->valid = even && ABS(error) <= plan->exposure / 50 &&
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
    recorder->scan_start = recorder->time.start;
    recorder->held[0].valid = recorder->held[1].valid = false;
}

void recorder_run_frame(Recorder *recorder)
{
    const DrivePlan plan = recorder->chipset.running;
    recorder->sequence++;
    recorder->time.start = recorder->time.end;

    ChipsetLine line;
    bool odd_first = false;
    do {
        run_image(recorder, &line);
        Field *field = &recorder->fields[line.slot];
        ledger_turn_page(&recorder->ledger, &field->page);
        field->number = 2 * recorder->sequence + line.slot;
        if (line.slot == 0 || page_readout(&field->page))
            odd_first = line.framing.parity != line.slot;
    } while (!line.ends_frame);
    recorder->time.end = line.framing.period_end;
    note_scan(recorder);

    /* In the ICX252's slow shutter, the B field can come in a frame's first period. */
    if (odd_first && scan_fields(recorder->scan) == 2) {
        const Field first = recorder->fields[0];
        recorder->fields[0] = recorder->fields[1];
        recorder->fields[1] = first;
    }
    for (int32_t i = 0; i < scan_fields(recorder->scan); i++)
        judge(recorder, &recorder->fields[i], &plan);
    hold_valid_fields(recorder);
}

Ticks recorder_exposures_end(const Recorder *recorder)
{
    const Readout *last = NULL;
    for (int32_t i = 0; i < scan_fields(recorder->scan); i++) {
        if (recorder->fields[i].number % 2 != 0 || scan_fields(recorder->scan) == 1)
            last = page_readout(&recorder->fields[i].page);
    }
    return last ? last->time : recorder->time.end;
}
