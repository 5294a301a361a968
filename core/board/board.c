#include "core/board/board.h"

#include <string.h>

/* That of the CXD2492R. Words are booked as far ahead on the boards with shorter lines. */
enum { LONG_LINE_CK = 2288 };

void board_start(Board *board, const BoardType *type, const DrivePlan *plan, Timebase timebase,
                 Ticks time)
{
    board_clear(board);
    *board = (Board){.type = type,
                     .checker.timebase = timebase,
                     .longest_line_ck =
                         2 * MAX(LONG_LINE_CK, type->firmware->layout(type, plan->scan).line_ck),
                     .port_free = time,
                     .now = time,
                     .running = *plan,
                     .running_from = time,
                     .still_periods_left = plan->scan.still_periods,
                     .scan = plan->scan};
    board->chips = type->wiring->start(board);
    for (const SensorWire *wire = type->sensor_wires; wire->name; wire++) {
        size_t index = 0;
        while (strcmp(board_wire(type, index)->info.name, wire->name) != 0)
            index++;
        board->to_sensor[index] = wire;
    }
}

void board_clear(Board *board)
{
    g_clear_pointer(&board->chips, g_free);
    input_queue_clear(&board->inputs);
    input_queue_clear(&board->sync_inputs);
    input_queue_clear(&board->scheduled_words);
    input_queue_clear(&board->booked_words);
}

void board_send_input(Board *board, Input input)
{
    board->type->wiring->send_input(board, input);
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

void board_queue_input(Board *board, Input input)
{
    input_queue_push(&board->inputs, input);
}

void board_clock_word_in(Board *board, uint64_t word, Ticks time)
{
    board_send_level(board, PIN_SEN, false, time++);
    for (int32_t bit = 0; bit < board->type->wiring->word_bits; bit++, time += SERIAL_BIT_CK) {
        board_send_level(board, PIN_SCK, false, time);
        board_send_level(board, PIN_SSI, word >> bit & 1, time);
        board_send_level(board, PIN_SCK, true, time + SERIAL_BIT_CK / 2);
    }
    board_send_level(board, PIN_SEN, true, time);
}

/* A word is expanded into its many pin edges only just before the chip needs them. */
static void send_booked_words(Board *board)
{
    Input word;
    while (input_queue_pop(&board->booked_words, board->now + board->longest_line_ck, &word))
        board->type->wiring->send_word(board, word.word, word.time);
}

static void book_port(Board *board, uint64_t word, Ticks time)
{
    const Ticks start = MAX(MAX(time, board->now), board->port_free);
    board->port_free = start + board->type->wiring->word_ck;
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
    const Ticks limit = board->now + board->longest_line_ck;
    Input word;
    if (board->port_free > board->now)
        send_booked_words(board);
    while (board->port_free < limit && input_queue_pop(&board->scheduled_words, limit, &word))
        book_port(board, word.word, word.time);
}

const Wire *board_wire(const BoardType *type, size_t index)
{
    for (size_t i = 0; i < MOST_CHIPS && type->pinouts[i]; i++) {
        if (index < type->pinouts[i]->count)
            return &type->pinouts[i]->wires[index];
        index -= type->pinouts[i]->count;
    }
    return NULL;
}

int32_t board_find_wire(const BoardType *type, const char *name)
{
    const Wire *wire = NULL;
    for (int32_t i = 0; (wire = board_wire(type, (size_t)i)); i++) {
        if (strcmp(wire->info.name + (wire->info.name[0] == 'X'), name) == 0)
            return i;
    }
    return -1;
}

void board_draw(const Board *board, const BoardLine *line, const Wave *wave)
{
    Wave whole = *wave;
    for (SampledLevel level = 0; level < SAMPLED_LEVELS; level++)
        whole.sampling_delays[level] =
            board->sampling_delays_ns[level] / 1e9 / clock_duration_s(board->running.rate, 1);
    if (!board->faults) {
        board->type->tracing->draw(board, line, &whole);
        return;
    }
    /* A fault can move one phase's pulses to another's wire, so all of them are drawn. */
    bool wanted[MOST_WIRES];
    for (size_t i = 0; i < MOST_WIRES; i++)
        wanted[i] =
            wave->wanted[i] || (board->to_sensor[i] && board->to_sensor[i]->pins & SENSOR_PHASES);
    whole.wanted = wanted;
    board->type->tracing->draw(board, line, &whole);
    const ScanLayout layout = board->type->firmware->layout(board->type, board->scan);
    drive_faults_spoil(board->faults, wave, board->to_sensor, &layout, &line->drive);
}

CcdtgRegisters board_registers(const BoardType *type, uint64_t word)
{
    return (CcdtgRegisters){.chip = board_wire(type, 0)->info.chip,
                            .word_bits = type->wiring->word_bits,
                            .word_count = 1,
                            .words = {word}};
}

void board_add_field(CcdtgRegisters *registers, const char *name, uint32_t value)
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

int64_t board_skip_idle_frames(Board *board, int64_t most, int32_t kept)
{
    const BoardWiring *wiring = board->type->wiring;
    const int64_t frames =
        wiring->skip_idle_frames && most > 0 ? wiring->skip_idle_frames(board, most, kept) : 0;
    board->now += frames * board_frame_ticks(board->type, board->scan);
    return frames;
}

void board_next_line(Board *board, BoardLine *line)
{
    send_due_words(board);
    line->blades = BLADES_UNCHANGED;
    board->type->wiring->next_line(board, line);
    if (board->still_periods_left > 0)
        board->type->firmware->expose_still(board, line);
    board->now = line->drive.start + line->drive.length;
    follow_image(board, &line->framing);
    if (!line->framing.ends_image)
        return;

    /* A change of scan between two fields abandons the first. An interlaced frame cannot begin
     * with the field of odd rows, so that one is dropped. */
    const Scan scan = board->type->wiring->scan(board, false);
    line->slot = scan_equal(scan, board->scan) ? board->next_slot : 0;
    if (board->type->wiring->interlaced && line->slot != line->framing.parity) {
        line->slot = 0;
        line->framing.ends_image = line->framing.parity == 0;
    }
    line->ends_frame = line->slot + 1 == scan_fields(scan);
    board->scan = scan;
    board->next_slot = line->ends_frame || !line->framing.ends_image ? 0 : line->slot + 1;
    board->type->firmware->write_registers(board, line);
}
