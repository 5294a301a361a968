#include "core/progressive/ptg.h"

/* A transfer takes a thirty-second of the line's pixels, and has eight steps. */
enum { PULSES_PER_LINE = 32, SHORTEST_PULSE_CK = 40 };
/* The firmware writes every register between an image's end and the next frame. */
enum { FEWEST_IDLE_LINES = 2, FEWEST_IDLE_CK = 700, MOST_PADDING_LINES = 64 };
enum { FEWEST_IMAGE_LINES = 4 };

static int32_t round_up(int64_t value, int64_t step)
{
    return (int32_t)((value + step - 1) / step * step);
}

static int32_t common_divisor(int32_t a, int32_t b)
{
    while (b != 0) {
        const int32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

bool ptg_design(PtgDesign *design, int32_t columns, int32_t rows, CcdtgFraction frame_rate)
{
    const int32_t pulse_ck = MAX(round_up(columns / PULSES_PER_LINE, 8), SHORTEST_PULSE_CK);
    const int32_t pixels = PTG_DUMMY_PIXELS + columns;
    const int32_t shortest_ck = (PTG_MOST_BINNING + 1) * pulse_ck + pixels;
    const int32_t fewest_lines = 1 + rows + FEWEST_IDLE_LINES + FEWEST_IDLE_CK / shortest_ck;

    /* Lines and their length are padded as little as makes the clock a whole number of hertz. */
    int64_t frame_ck = INT64_MAX;
    for (int32_t lines = fewest_lines; lines < fewest_lines + MOST_PADDING_LINES; lines++) {
        const int32_t line_ck = round_up(
            shortest_ck, frame_rate.denominator / common_divisor(frame_rate.denominator, lines));
        if ((int64_t)lines * line_ck >= frame_ck)
            continue;
        frame_ck = (int64_t)lines * line_ck;
        *design =
            (PtgDesign){.columns = columns,
                        .rows = rows,
                        .pulse_ck = pulse_ck,
                        .line_ck = line_ck,
                        .blanking_ck = line_ck - pixels,
                        .idle_lines = lines - 1 - rows,
                        .rate = {frame_ck / frame_rate.denominator * frame_rate.numerator, 1}};
    }
    return design->rate.hz_numerator <= PTG_FASTEST_HZ;
}

static int32_t dumps_per_line(const PtgDesign *design)
{
    return design->line_ck / design->pulse_ck - 1;
}

PtgFrame ptg_frame(const PtgDesign *design, const PtgRegisters *registers)
{
    const int32_t *values = registers->values;
    PtgFrame frame = {.binning = values[PTG_BINNING] >= 4 ? 4 : CLAMP(values[PTG_BINNING], 1, 2)};
    const int32_t fewest_rows = FEWEST_IMAGE_LINES * frame.binning;
    frame.first_row = MIN(values[PTG_FIRST_ROW], design->rows - fewest_rows);
    const int32_t left = design->rows - frame.first_row;
    const int32_t rows = values[PTG_ROWS] > 0 ? CLAMP(values[PTG_ROWS], fewest_rows, left) : left;
    frame.image_lines = rows / frame.binning / 2 * 2;

    const int32_t dumps = dumps_per_line(design);
    frame.lines_above = (frame.first_row + dumps - 1) / dumps;
    frame.lines_below = (left - frame.image_lines * frame.binning + dumps - 1) / dumps;
    frame.lines =
        1 + frame.lines_above + frame.image_lines + frame.lines_below + design->idle_lines;
    return frame;
}

int32_t ptg_cycle_frames(const PtgFrame *frame, int32_t shutter_lines)
{
    return CLAMP((shutter_lines + frame->lines - 1) / frame->lines, 1, PTG_MOST_FRAMES);
}

Ticks ptg_exposure(const PtgDesign *design, const PtgRegisters *registers)
{
    const PtgFrame frame = ptg_frame(design, registers);
    const int32_t lines = registers->values[PTG_SHUTTER];
    return (Ticks)(lines > 0 ? MIN(lines, PTG_MOST_FRAMES * frame.lines) : frame.lines) *
           design->line_ck;
}

void ptg_start(Ptg *chip, const PtgDesign *design, const PtgRegisters *registers, Ticks time)
{
    *chip =
        (Ptg){.design = design, .written = *registers, .loaded = *registers, .line_start = time};
    pins_init(&chip->pins, PIN_BIT(PIN_SEN) | PIN_BIT(PIN_SCK));
}

static void write_word(Ptg *chip, int64_t time_ns, const TimingChecker *checker)
{
    const uint32_t address = chip->shifted & ((1U << PTG_ADDRESS_BITS) - 1);
    const int32_t value = (int32_t)(chip->shifted >> PTG_ADDRESS_BITS);
    if (chip->shifted_bits != PTG_WORD_BITS) {
        timing_checker_report(checker, time_ns, "a word of %d bits is ignored; it must have %d",
                              chip->shifted_bits, PTG_WORD_BITS);
    } else if (address >= PTG_REGISTERS) {
        timing_checker_report(checker, time_ns, "a word for address %u is ignored; the last is %d",
                              address, PTG_REGISTERS - 1);
    } else if (address == PTG_BINNING && value != 1 && value != 2 && value != 4) {
        timing_checker_report(checker, time_ns, "a binning of %d is ignored; it must be 1, 2 or 4",
                              value);
    } else {
        chip->written.values[address] = value;
        timing_checker_word(checker, time_ns, chip->shifted);
    }
}

static void take_input(Ptg *chip, const Input *input, const TimingChecker *checker)
{
    if (!pins_apply(&chip->pins, input) || !input->high)
        return;
    if (input->pin == PIN_SCK && !pins_is_high(&chip->pins, PIN_SEN)) {
        if (chip->shifted_bits < PTG_WORD_BITS)
            chip->shifted |= (uint64_t)pins_is_high(&chip->pins, PIN_SSI) << chip->shifted_bits;
        chip->shifted_bits += chip->shifted_bits < INT32_MAX;
    }
    if (input->pin == PIN_SEN && chip->shifted_bits > 0) {
        write_word(chip, input->time_ns, checker);
        chip->shifted = 0;
        chip->shifted_bits = 0;
    }
}

static void set_transfers(const Ptg *chip, DriveLine *line, Framing *framing)
{
    const PtgFrame *frame = &chip->frame;
    const int32_t dumps = dumps_per_line(chip->design);
    const int32_t image_line = chip->line - 1 - frame->lines_above;
    const int32_t below = image_line - frame->image_lines;
    const int32_t rows_below =
        chip->design->rows - frame->first_row - frame->image_lines * frame->binning;
    int32_t count = frame->binning;
    if (image_line < 0)
        count = chip->line == 0 ? 0 : MIN(dumps, frame->first_row - (chip->line - 1) * dumps);
    else if (below >= 0 && below < frame->lines_below)
        count = MIN(dumps, rows_below - below * dumps);
    line->transfers =
        (Transfers){line->start + chip->design->pulse_ck + 2, chip->design->pulse_ck, count};
    line->clocks_out = true;
    line->summed_pixels = (uint8_t)frame->binning;
    *framing =
        (Framing){.image_line = image_line >= 0 && below < 0 ? image_line : NO_IMAGE_LINE,
                  .ends_image = below == -1,
                  .period_end = chip->frame_start + (Ticks)frame->lines * chip->design->line_ck};
}

void ptg_next_line(Ptg *chip, InputQueue *inputs, const TimingChecker *checker, DriveLine *line,
                   Framing *framing)
{
    const PtgDesign *design = chip->design;
    const Ticks start = chip->line_start;
    *line = (DriveLine){.start = start, .length = design->line_ck};
    /* The readout and the shutter end at one place in the line, so an exposure is whole lines. */
    const Pulse pulse = {start + 2 * (Ticks)design->pulse_ck, start + 3 * (Ticks)design->pulse_ck};
    if (chip->line == chip->frame.lines || chip->lines_to_readout == 0) {
        chip->line = 0;
        chip->frame_start = start;
    }
    if (chip->lines_to_readout == 0) {
        chip->loaded = chip->written;
        chip->frame = ptg_frame(design, &chip->loaded);
        chip->lines_to_readout =
            chip->frame.lines * ptg_cycle_frames(&chip->frame, chip->loaded.values[PTG_SHUTTER]);
        line->readout = pulse;
        line->open_gates = 1;
    } else if (chip->loaded.values[PTG_SHUTTER] > 0 &&
               chip->lines_to_readout >= chip->loaded.values[PTG_SHUTTER]) {
        line->sub = pulse;
    }
    set_transfers(chip, line, framing);

    chip->line++;
    chip->lines_to_readout--;
    chip->line_start = start + design->line_ck;
    for (Input input; input_queue_pop(inputs, chip->line_start, &input);)
        take_input(chip, &input, checker);
}

int32_t ptg_idle_frames(const Ptg *chip)
{
    return chip->lines_to_readout < chip->loaded.values[PTG_SHUTTER]
               ? chip->lines_to_readout / chip->frame.lines
               : 0;
}

void ptg_skip_frames(Ptg *chip, int32_t frames)
{
    const int32_t lines = frames * chip->frame.lines;
    chip->lines_to_readout -= lines;
    chip->line_start += (Ticks)lines * chip->design->line_ck;
    chip->frame_start += (Ticks)lines * chip->design->line_ck;
}
