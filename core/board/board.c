#include "core/board/board.h"

/* No chip's line is longer, even with external sync. */
enum { LONGEST_LINE = 2 * CXD2492R_LINE_CK };

const ChipsetKind *chipset_kind(const SensorPart *part)
{
    static const ChipsetKind *const KINDS[] = {
        [TIMING_CXD1257AR] = &CXD1257AR_CHIPSET,
        [TIMING_CXD1261AR] = &CXD1261AR_CHIPSET,
        [TIMING_CXD2492R] = &CXD2492R_CHIPSET,
    };
    return KINDS[part->timing_chip];
}

bool scan_equal(Scan a, Scan b)
{
    return a.mode == b.mode && a.standard == b.standard && a.af_shift == b.af_shift &&
           a.still_periods == b.still_periods;
}

int32_t scan_fields(Scan scan)
{
    return scan.mode == MODE_FIELD || scan.mode == MODE_FRAME ? 2 : 1;
}

void chipset_start(Chipset *chipset, const ChipsetKind *kind, const DrivePlan *plan,
                   Timebase timebase, Ticks time)
{
    chipset_clear(chipset);
    *chipset = (Chipset){.kind = kind,
                         .checker.timebase = timebase,
                         .port_free = time,
                         .now = time,
                         .running = *plan,
                         .running_from = time,
                         .scan = plan->scan};
    kind->start(chipset);
}

void chipset_clear(Chipset *chipset)
{
    input_queue_clear(&chipset->inputs);
    input_queue_clear(&chipset->sync_inputs);
    input_queue_clear(&chipset->scheduled_words);
    input_queue_clear(&chipset->booked_words);
}

void chipset_request(Chipset *chipset, const DriveRequest *request, bool scan, bool exposure)
{
    chipset->request = *request;
    chipset->scan_requested |= scan;
    chipset->exposure_requested |= exposure;
}

bool chipset_has_request(const Chipset *chipset)
{
    return chipset->scan_requested || chipset->exposure_requested;
}

/* The registers lag behind the firmware while its words are on their way, and do not tell the
 * exposure of a mechanical shutter. */
static bool registers_tell(const Chipset *chipset)
{
    return chipset->now >= chipset->running_from && chipset->running.scan.still_periods == 0;
}

DrivePlan chipset_wanted_plan(const Chipset *chipset)
{
    const ChipsetKind *kind = chipset->kind;
    DriveRequest request = chipset->request;
    if (!chipset->scan_requested && registers_tell(chipset))
        request.scan = kind->scan(chipset, true);
    if (!chipset->exposure_requested && registers_tell(chipset) &&
        kind->written_exposure(chipset) != chipset->running.exposure)
        request.exposure_ns =
            (uint64_t)clock_duration_ns(chipset->running.rate, kind->written_exposure(chipset));
    return kind->plan(kind, &request);
}

void chipset_now_runs(Chipset *chipset, const DrivePlan *plan)
{
    chipset->running = *plan;
    chipset->running_from = chipset->port_free;
    chipset->scan_requested = chipset->exposure_requested = false;
}

void chipset_flush_request(Chipset *chipset)
{
    /* The still sequence moves the blades as it goes, and cannot be hurried. */
    if (chipset_has_request(chipset) && !chipset->request.mechanical_shutter &&
        chipset->running.scan.still_periods == 0)
        chipset->kind->write_registers(chipset, &(ChipsetLine){.ends_frame = true});
}

Ticks chipset_exposure(const Chipset *chipset)
{
    if (chipset_has_request(chipset))
        return chipset_wanted_plan(chipset).exposure;
    return registers_tell(chipset) ? chipset->kind->written_exposure(chipset)
                                   : chipset->running.exposure;
}

void chipset_send_input(Chipset *chipset, Input input)
{
    chipset->kind->send_input(chipset, input);
    if (chipset->traced_inputs) {
        input.time = input.time_ns;
        input_queue_push(chipset->traced_inputs, input);
    }
}

void chipset_send_level(Chipset *chipset, Pin pin, bool high, Ticks time)
{
    chipset_send_input(chipset, (Input){.time = time,
                                        .time_ns = timebase_ns(&chipset->checker.timebase, time),
                                        .pin = pin,
                                        .high = high,
                                        .on_tick = true});
}

/* A word becomes its many edges only when the chip is about to see them. */
static void send_booked_words(Chipset *chipset)
{
    Input word;
    while (input_queue_pop(&chipset->booked_words, chipset->now + LONGEST_LINE, &word))
        chipset->kind->send_word(chipset, word.word, word.time);
}

static void book_port(Chipset *chipset, uint64_t word, Ticks time)
{
    const Ticks start = MAX(MAX(time, chipset->now), chipset->port_free);
    chipset->port_free = start + chipset->kind->word_ck;
    input_queue_push(&chipset->booked_words, (Input){.time = start, .word = word});
    send_booked_words(chipset);
}

void chipset_send_word(Chipset *chipset, uint64_t word)
{
    book_port(chipset, word, chipset->now);
}

void chipset_schedule_word(Chipset *chipset, uint64_t word, Ticks time)
{
    input_queue_push(&chipset->scheduled_words, (Input){.time = time, .word = word});
}

static void send_due_words(Chipset *chipset)
{
    const Ticks limit = chipset->now + LONGEST_LINE;
    Input word;
    if (chipset->port_free > chipset->now)
        send_booked_words(chipset);
    while (chipset->port_free < limit && input_queue_pop(&chipset->scheduled_words, limit, &word))
        book_port(chipset, word.word, word.time);
}

bool chipset_has_waiting_words(const Chipset *chipset)
{
    return !input_queue_is_empty(&chipset->scheduled_words) ||
           !input_queue_is_empty(&chipset->booked_words);
}

void registers_add(CcdtgRegisters *registers, const char *name, uint32_t value)
{
    registers->values[registers->value_count].name = name;
    registers->values[registers->value_count++].value = value;
}

bool chipset_in_frame(const Chipset *chipset)
{
    return chipset->next_slot > 0 || chipset->next_image_line > 0;
}

void chipset_abandon_frame(Chipset *chipset)
{
    chipset->next_slot = chipset->next_image_line = 0;
}

/* An image counts only if all of its lines came, one after another. */
static void follow_image(Chipset *chipset, Framing *framing)
{
    if (framing->halted)
        chipset_abandon_frame(chipset);
    if (framing->image_line != 0 && framing->image_line != chipset->next_image_line) {
        framing->image_line = NO_IMAGE_LINE;
        framing->ends_image = false;
    }
    chipset->next_image_line = framing->ends_image ? 0 : framing->image_line + 1;
}

void chipset_next_line(Chipset *chipset, ChipsetLine *line)
{
    send_due_words(chipset);
    line->blades = BLADES_STAY;
    chipset->kind->next_line(chipset, line);
    chipset->now = line->drive.start + line->drive.length;
    follow_image(chipset, &line->framing);
    if (!line->framing.ends_image)
        return;

    /* A change of scan between two fields abandons the first. A video frame starts at the top. */
    const Scan scan = chipset->kind->scan(chipset, false);
    line->slot = scan_equal(scan, chipset->scan) ? chipset->next_slot : 0;
    if (chipset->kind->video && line->slot != line->framing.parity) {
        line->slot = 0;
        line->framing.ends_image = line->framing.parity == 0;
    }
    line->ends_frame = line->slot + 1 == scan_fields(scan);
    chipset->scan = scan;
    chipset->next_slot = line->ends_frame || !line->framing.ends_image ? 0 : line->slot + 1;
    chipset->kind->write_registers(chipset, line);
}
