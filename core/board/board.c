#include "core/board/board.h"

/* No chip's line is longer, even with external sync. */
enum { LONGEST_LINE = 2 * CXD2492R_LINE_CK };

bool scan_equal(Scan a, Scan b)
{
    return a.mode == b.mode && a.standard == b.standard && a.af_shift == b.af_shift &&
           a.still_periods == b.still_periods;
}

int32_t scan_fields(Scan scan)
{
    return scan.mode == MODE_FIELD || scan.mode == MODE_FRAME ? 2 : 1;
}

void board_start(Board *board, const BoardType *kind, const DrivePlan *plan, Timebase timebase,
                 Ticks time)
{
    board_clear(board);
    *board = (Board){.kind = kind,
                     .checker.timebase = timebase,
                     .port_free = time,
                     .now = time,
                     .running = *plan,
                     .running_from = time,
                     .scan = plan->scan};
    kind->start(board);
}

void board_clear(Board *board)
{
    input_queue_clear(&board->inputs);
    input_queue_clear(&board->sync_inputs);
    input_queue_clear(&board->scheduled_words);
    input_queue_clear(&board->booked_words);
}

void board_request(Board *board, const DriveRequest *request, bool scan, bool exposure)
{
    board->request = *request;
    board->scan_requested |= scan;
    board->exposure_requested |= exposure;
}

bool board_has_request(const Board *board)
{
    return board->scan_requested || board->exposure_requested;
}

/* The registers lag behind the firmware while its words are on their way, and do not tell the
 * exposure of a mechanical shutter. */
static bool registers_tell(const Board *board)
{
    return board->now >= board->running_from && board->running.scan.still_periods == 0;
}

DrivePlan board_wanted_plan(const Board *board)
{
    const BoardType *kind = board->kind;
    DriveRequest request = board->request;
    if (!board->scan_requested && registers_tell(board))
        request.scan = kind->scan(board, true);
    if (!board->exposure_requested && registers_tell(board) &&
        kind->written_exposure(board) != board->running.exposure)
        request.exposure_ns =
            (uint64_t)clock_duration_ns(board->running.rate, kind->written_exposure(board));
    return kind->plan(kind, &request);
}

void board_now_runs(Board *board, const DrivePlan *plan)
{
    board->running = *plan;
    board->running_from = board->port_free;
    board->scan_requested = board->exposure_requested = false;
}

void board_flush_request(Board *board)
{
    /* The still sequence moves the blades as it goes, and cannot be hurried. */
    if (board_has_request(board) && !board->request.mechanical_shutter &&
        board->running.scan.still_periods == 0)
        board->kind->write_registers(board, &(BoardLine){.ends_frame = true});
}

Ticks board_exposure(const Board *board)
{
    if (board_has_request(board))
        return board_wanted_plan(board).exposure;
    return registers_tell(board) ? board->kind->written_exposure(board) : board->running.exposure;
}

void board_send_input(Board *board, Input input)
{
    board->kind->send_input(board, input);
    if (board->traced_inputs) {
        input.time = input.time_ns;
        input_queue_push(board->traced_inputs, input);
    }
}

void board_send_level(Board *board, Pin pin, bool high, Ticks time)
{
    board_send_input(board, (Input){.time = time,
                                    .time_ns = timebase_ns(&board->checker.timebase, time),
                                    .pin = pin,
                                    .high = high,
                                    .on_tick = true});
}

/* A word becomes its many edges only when the chip is about to see them. */
static void send_booked_words(Board *board)
{
    Input word;
    while (input_queue_pop(&board->booked_words, board->now + LONGEST_LINE, &word))
        board->kind->send_word(board, word.word, word.time);
}

static void book_port(Board *board, uint64_t word, Ticks time)
{
    const Ticks start = MAX(MAX(time, board->now), board->port_free);
    board->port_free = start + board->kind->word_ck;
    input_queue_push(&board->booked_words, (Input){.time = start, .word = word});
    send_booked_words(board);
}

void board_send_word(Board *board, uint64_t word)
{
    book_port(board, word, board->now);
}

void board_schedule_word(Board *board, uint64_t word, Ticks time)
{
    input_queue_push(&board->scheduled_words, (Input){.time = time, .word = word});
}

static void send_due_words(Board *board)
{
    const Ticks limit = board->now + LONGEST_LINE;
    Input word;
    if (board->port_free > board->now)
        send_booked_words(board);
    while (board->port_free < limit && input_queue_pop(&board->scheduled_words, limit, &word))
        book_port(board, word.word, word.time);
}

bool board_has_waiting_words(const Board *board)
{
    return !input_queue_is_empty(&board->scheduled_words) ||
           !input_queue_is_empty(&board->booked_words);
}

void registers_add(CcdtgRegisters *registers, const char *name, uint32_t value)
{
    registers->values[registers->value_count].name = name;
    registers->values[registers->value_count++].value = value;
}

bool board_in_frame(const Board *board)
{
    return board->next_slot > 0 || board->next_image_line > 0;
}

void board_abandon_frame(Board *board)
{
    board->next_slot = board->next_image_line = 0;
}

/* An image counts only if all of its lines came, one after another. */
static void follow_image(Board *board, Framing *framing)
{
    if (framing->halted)
        board_abandon_frame(board);
    if (framing->image_line != 0 && framing->image_line != board->next_image_line) {
        framing->image_line = NO_IMAGE_LINE;
        framing->ends_image = false;
    }
    board->next_image_line = framing->ends_image ? 0 : framing->image_line + 1;
}

void board_next_line(Board *board, BoardLine *line)
{
    send_due_words(board);
    line->blades = BLADES_STAY;
    board->kind->next_line(board, line);
    board->now = line->drive.start + line->drive.length;
    follow_image(board, &line->framing);
    if (!line->framing.ends_image)
        return;

    /* A change of scan between two fields abandons the first. A video frame starts at the top. */
    const Scan scan = board->kind->scan(board, false);
    line->slot = scan_equal(scan, board->scan) ? board->next_slot : 0;
    if (board->kind->video && line->slot != line->framing.parity) {
        line->slot = 0;
        line->framing.ends_image = line->framing.parity == 0;
    }
    line->ends_frame = line->slot + 1 == scan_fields(scan);
    board->scan = scan;
    board->next_slot = line->ends_frame || !line->framing.ends_image ? 0 : line->slot + 1;
    board->kind->write_registers(board, line);
}
