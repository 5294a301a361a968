#include "camera/frame_sequencer.h"
#include <math.h>
#include <string.h>

/* Cycles to run before the first frame: a held field can be one cycle old, and its lag depends on
 * the readout before that. */
enum { SETTLING_CYCLES = 3 };
/* After so many frames, the register holds nothing from before them. */
enum { FLUSHING_FRAMES = 3 };
/* A frame that has begun is given up after this many times its length. */
enum { TIMEOUT_FRAMES = 3 };

void frame_sequencer_init(FrameSequencer *sequencer)
{
    *sequencer = (FrameSequencer){0};
    pin_log_init(&sequencer->pin_log);
    for (int32_t i = 0; i < MOST_FIELDS; i++) {
        field_record_init(&sequencer->fields[i].record);
        field_record_init(&sequencer->held[i].record);
    }
}

static void set_probe(FrameSequencer *sequencer, const CcdtgProbe *calls)
{
    if (sequencer->probe)
        probe_detach(sequencer->probe, &sequencer->board);
    sequencer->probe = calls ? probe_attach(&sequencer->board, calls, &sequencer->listeners) : NULL;
}

void frame_sequencer_clear(FrameSequencer *sequencer)
{
    set_probe(sequencer, NULL);
    for (int32_t i = 0; i < MOST_FIELDS; i++) {
        field_record_clear(&sequencer->fields[i].record);
        field_record_clear(&sequencer->held[i].record);
    }
    board_clear(&sequencer->board);
    g_clear_pointer(&sequencer->injector, fault_injector_free);
    transfer_log_clear(&sequencer->transfer_log);
    light_clear(&sequencer->light);
    pin_log_clear(&sequencer->pin_log);
}

/* Runs until that frame is the current one, and leaves out the middle of long exposures. */
static void run_up_to(FrameSequencer *sequencer, int64_t last)
{
    for (int32_t idle_frames = 0; sequencer->sequence < last;) {
        frame_sequencer_run_frame(sequencer);
        idle_frames++;
        for (int32_t i = 0; i < scan_fields(sequencer->scan); i++)
            idle_frames = field_record_readout(&sequencer->fields[i].record) ? 0 : idle_frames;
        /* A fault injector follows the pins, which would seem to stop. */
        if (idle_frames < FLUSHING_FRAMES || sequencer->injector)
            continue;
        const int64_t frames = board_skip_idle_frames(
            &sequencer->board, last - sequencer->sequence - FLUSHING_FRAMES, FLUSHING_FRAMES);
        sequencer->sequence += frames;
        sequencer->time.end += frames * board_frame_ticks(sequencer->board.type, sequencer->scan);
    }
}

void frame_sequencer_start(FrameSequencer *sequencer, const SequencerStart *start, int64_t sequence)
{
    const Ticks frame_ticks = board_frame_ticks(start->part->board, start->plan->scan);
    const DrivePlan *plan = start->plan;
    const int64_t cycles = clock_floor_div(sequence - start->origin_sequence, plan->cycle_frames);
    const int64_t first_frame = (cycles - SETTLING_CYCLES) * plan->cycle_frames;
    const Ticks time = first_frame * frame_ticks;

    sequencer->part = start->part;
    const Timebase timebase = {plan->rate, start->origin_ns};
    set_probe(sequencer, NULL);
    board_start(&sequencer->board, start->part->board, plan, timebase, time);
    memcpy(sequencer->board.sampling_delays_ns, start->sampling_delays_ns,
           sizeof sequencer->board.sampling_delays_ns);
    pin_log_restart(&sequencer->pin_log, start->part->board);
    transfer_log_clear(&sequencer->transfer_log);
    transfer_log_init(&sequencer->transfer_log, catalogue_stages(start->part), time);
    sequencer->playback = NULL;
    g_clear_pointer(&sequencer->injector, fault_injector_free);
    frame_sequencer_set_faults(sequencer, start->drive_faults);
    light_clear(&sequencer->light);
    light_init(&sequencer->light, timebase, start->light);
    sequencer->scan = plan->scan;
    sequencer->scan_start = INT64_MIN;
    sequencer->sequence = start->origin_sequence + first_frame - 1;
    sequencer->time = (Window){time, time};
    sequencer->held[0].valid = sequencer->held[1].valid = false;
    run_up_to(sequencer, sequence - 2);

    /* A video frame's last lines come out after the next frame's VD, and a probe must see those. */
    set_probe(sequencer, start->probe);
    if (sequencer->probe)
        sequencer->probe->from = (sequence - start->origin_sequence) * frame_ticks;
    frame_sequencer_run_frame(sequencer);
}

void frame_sequencer_set_faults(FrameSequencer *sequencer, uint32_t drive_faults)
{
    if (drive_faults == sequencer->board.faults)
        return;
    sequencer->board.faults = drive_faults;
    if (!sequencer->injector)
        sequencer->injector = fault_injector_new(&sequencer->board, sequencer->part->drive_limits,
                                                 sequencer->transfer_log.stages);
    if (drive_faults)
        return;
    g_clear_pointer(&sequencer->injector, fault_injector_free);
    transfer_log_end_errors(&sequencer->transfer_log);
}

static void drive_decoded(void *transfer_log, const DriveLine *line, const DriveError *error)
{
    transfer_log_drive_decoded(transfer_log, line, error);
}

void frame_sequencer_start_playback(FrameSequencer *sequencer, Playback *playback)
{
    TransferLog *log = &sequencer->transfer_log;
    transfer_log_clear(log);
    transfer_log_init(log, catalogue_stages(sequencer->part), playback_past_start(playback));
    playback_play_past(playback, drive_decoded, log);
    transfer_log_finish_field(log, &sequencer->fields[0].record);
    sequencer->playback = playback;
    sequencer->time.end = playback_first_frame_start(playback);
    sequencer->held[0].valid = sequencer->held[1].valid = false;
}

static void move_blades(FrameSequencer *sequencer, const BoardLine *line)
{
    LightState state = light_latest_state(&sequencer->light);
    state.blocked = line->blades == BLADES_CLOSE;
    light_change(&sequencer->light, line->blades_time, state);
}

static void keep_image_line(FrameSequencer *sequencer, const BoardLine *line)
{
    if (line->framing.image_line == 0) {
        transfer_log_drop_lines(&sequencer->transfer_log);
        sequencer->image_start = line->drive.start;
    }
    if (line->framing.image_line != NO_IMAGE_LINE)
        transfer_log_keep_line(&sequencer->transfer_log);
}

static void run_line(FrameSequencer *sequencer, BoardLine *line)
{
    if (sequencer->probe)
        probe_before_line(sequencer->probe, &sequencer->board);
    board_next_line(&sequencer->board, line);
    const bool is_traced =
        sequencer->probe && probe_after_line(sequencer->probe, &sequencer->board, line);
    if (sequencer->pin_log.logs_sync || sequencer->pin_log.logs_pixels)
        pin_log_add_line(&sequencer->pin_log, &sequencer->board, line, is_traced);

    if (sequencer->injector)
        fault_injector_run_line(sequencer->injector, &sequencer->board, line, drive_decoded,
                                &sequencer->transfer_log);
    else
        transfer_log_drive(&sequencer->transfer_log, &line->drive);
    if (line->blades != BLADES_UNCHANGED)
        move_blades(sequencer, line);
    if (line->framing.halted)
        sequencer->scan_start = sequencer->board.now;
    keep_image_line(sequencer, line);
}

static bool is_overdue(const FrameSequencer *sequencer)
{
    const Board *board = &sequencer->board;
    Ticks length = board_frame_ticks(board->type, board->type->wiring->scan(board, false));
    /* The frame may have begun with a field of a slower scan. */
    if (board_in_frame(board))
        length = TIMEOUT_FRAMES * MAX(length, board_frame_ticks(board->type, board->scan));
    return board->now - sequencer->time.start >= length;
}

/* False if the frame's time passes with no image. */
static bool run_image(FrameSequencer *sequencer, BoardLine *line, Ticks usual_end)
{
    do {
        run_line(sequencer, line);
        if (!line->framing.ends_image && sequencer->board.now >= usual_end && is_overdue(sequencer))
            return false;
    } while (!line->framing.ends_image);
    return true;
}

/* False at the end of a gap. */
static bool play_image(FrameSequencer *sequencer, BoardLine *line)
{
    bool goes_on = true;
    do {
        DriveError error;
        goes_on = playback_next_line(sequencer->playback, line, &error);
        transfer_log_drive_decoded(&sequencer->transfer_log, &line->drive, &error);
        keep_image_line(sequencer, line);
    } while (goes_on && !line->framing.ends_image);
    return goes_on;
}

/* Ends a frame that has no picture, and discards the lines that it has gathered. */
static void leave_gap(FrameSequencer *sequencer, Ticks end)
{
    board_abandon_frame(&sequencer->board);
    transfer_log_drop_lines(&sequencer->transfer_log);
    transfer_log_finish_field(&sequencer->transfer_log, &sequencer->fields[0].record);
    sequencer->time.end = end;
}

static void report_field(const FrameSequencer *sequencer, const Field *field,
                         const CcdtgRegisters *loaded)
{
    const CcdtgFieldFacts facts = frame_sequencer_field_facts(sequencer, field);
    const CcdtgFieldReport report = {(uint64_t)sequencer->sequence, field == &sequencer->fields[1],
                                     facts, *loaded};
    sequencer->probe->calls.field(sequencer->probe->calls.user, &report);
}

static void measure_exposure(const FrameSequencer *sequencer, Field *field, Ticks intended)
{
    const Readout *readout = field_record_readout(&field->record);
    field->valid = readout != NULL;
    field->exposure = (Window){sequencer->time.start, sequencer->time.start};
    if (!readout)
        return;

    bool even = true;
    bool first = true;
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        if (!(readout->open_gates >> gate & 1))
            continue;
        const Window window = light_unblocked(&sequencer->light, readout->exposure[gate]);
        if (first)
            field->exposure = window;
        even &= window.start == field->exposure.start;
        first = false;
    }

    /* An exposure that began under another scan is valid only if that left no trace: all its rows
     * began together, it is within 2 % of the intended time, and no old charge is mixed in. */
    if (field->exposure.start <= sequencer->scan_start) {
        const Ticks error = field->exposure.end - field->exposure.start - intended;
        field->valid = even && ABS(error) <= intended / 50 &&
                       !field_record_has_leftovers(&field->record, sequencer->transfer_log.stages);
    }
}

/* In interlaced video, an invalid field beside a valid one also invalidates its older copy. */
static void hold_valid_fields(FrameSequencer *sequencer)
{
    const bool interlaced = sequencer->part->array->made_for != MADE_FOR_BOTH;
    for (int32_t i = 0; i < scan_fields(sequencer->scan); i++) {
        const Field *field = &sequencer->fields[i];
        Field *held = &sequencer->held[i];
        if (field->valid) {
            field_record_copy(&held->record, &field->record);
            const FieldRecord copy = held->record;
            *held = *field;
            held->record = copy;
        } else if (interlaced && sequencer->fields[1 - i].valid) {
            held->valid = false;
        }
    }
}

static void note_scan(FrameSequencer *sequencer)
{
    const Scan scan = sequencer->board.scan;
    if (scan_equal(scan, sequencer->scan))
        return;
    sequencer->scan = scan;
    sequencer->scan_start = MAX(sequencer->scan_start, sequencer->time.start);
    sequencer->held[0].valid = sequencer->held[1].valid = false;
}

void frame_sequencer_run_frame(FrameSequencer *sequencer)
{
    const Board *board = &sequencer->board;
    const Ticks intended =
        firmware_has_request(board) ? board->running.exposure : firmware_exposure(board);
    sequencer->sequence++;
    sequencer->time.start = sequencer->time.end;
    pin_log_trim(&sequencer->pin_log, sequencer->time.start);
    light_forget_old_flashes(&sequencer->light, sequencer->time.start);
    const Ticks usual_end = sequencer->time.start + board_frame_ticks(board->type, sequencer->scan);

    BoardLine line;
    CcdtgRegisters loaded[MOST_FIELDS];
    bool odd_first = false;
    do {
        sequencer->gap = sequencer->playback ? !play_image(sequencer, &line)
                                             : !run_image(sequencer, &line, usual_end);
        if (sequencer->gap) {
            leave_gap(sequencer, sequencer->playback
                                     ? MAX(line.framing.period_end, sequencer->time.start + 1)
                                     : usual_end);
            return;
        }
        Field *field = &sequencer->fields[line.slot];
        transfer_log_finish_field(&sequencer->transfer_log, &field->record);
        field->number = 2 * sequencer->sequence + line.slot;
        field->first_line_start = sequencer->image_start;
        field->adc_phase = board->type->wiring->adc_phase && !sequencer->playback
                               ? board->type->wiring->adc_phase(board)
                               : NAN;
        loaded[line.slot] = board->type->tracing->loaded_registers(board);
        if (line.slot == 0 || field_record_readout(&field->record))
            odd_first = line.framing.parity != line.slot;
    } while (!line.ends_frame);
    /* External sync can be faster than the chip's own. */
    sequencer->time.end = MAX(line.framing.period_end, sequencer->time.start + 1);
    note_scan(sequencer);

    /* In the ICX252's slow shutter, the B field can come in a frame's first period. */
    if (odd_first && scan_fields(sequencer->scan) == 2) {
        const Field first = sequencer->fields[0];
        sequencer->fields[0] = sequencer->fields[1];
        sequencer->fields[1] = first;
    }
    for (int32_t i = 0; i < scan_fields(sequencer->scan); i++)
        measure_exposure(sequencer, &sequencer->fields[i], intended);
    const Probe *probe = sequencer->probe;
    const bool reports = probe && probe->calls.field && sequencer->time.start >= probe->from;
    for (int32_t slot = 0; reports && slot <= line.slot; slot++) {
        const bool is_second_field = line.slot > 0 && slot != odd_first;
        report_field(sequencer, &sequencer->fields[is_second_field], &loaded[slot]);
    }
    hold_valid_fields(sequencer);
}

Ticks frame_sequencer_exposures_end(const FrameSequencer *sequencer)
{
    const Readout *last = NULL;
    for (int32_t i = 0; !sequencer->gap && i < scan_fields(sequencer->scan); i++) {
        if (sequencer->fields[i].number % 2 != 0 || scan_fields(sequencer->scan) == 1)
            last = field_record_readout(&sequencer->fields[i].record);
    }
    return last ? last->time : sequencer->time.end;
}

CcdtgFieldFacts frame_sequencer_field_facts(const FrameSequencer *sequencer, const Field *field)
{
    const Timebase *timebase = &sequencer->light.timebase;
    return (CcdtgFieldFacts){
        .exposure_ns = (uint64_t)clock_duration_ns(timebase->rate,
                                                   field->exposure.end - field->exposure.start),
        .exposure_start_ns = timebase_ns(timebase, field->exposure.start),
        .valid = field->valid,
    };
}
