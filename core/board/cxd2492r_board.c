/* The CXD2492R, and the still sequence that a mechanical shutter needs: draft periods that hold
 * the exposure, the shutter's closing, then the A and B fields. */
#include "core/board/board.h"
#include "core/cxd2492r/cxd2492r_shutter.h"
#include "core/cxd2492r/cxd2492r_wave.h"

enum { BIT_CK = 4, WORD_CK = (CXD2492R_WORD_BITS + 1) * BIT_CK + 1 };

static const Cxd2492rMode CHIP_MODES[] = {
    [MODE_FRAME] = CXD2492R_FRAME,     [MODE_FRAME_A] = CXD2492R_FRAME_A,
    [MODE_FRAME_B] = CXD2492R_FRAME_B, [MODE_DRAFT] = CXD2492R_DRAFT,
    [MODE_AF1] = CXD2492R_AF1,         [MODE_AF2] = CXD2492R_AF2,
};

static DrivePlan plan(const BoardType *kind, const DriveRequest *request)
{
    (void)kind;
    Scan scan = request->scan;
    const ClockRate rate = {request->oscillator_hz, 2};
    const double wanted_ck = (double)request->exposure_ns / 1e9 / clock_duration_s(rate, 1);
    const Cxd2492rRegisters drive = {.mode = CHIP_MODES[scan.mode],
                                     .ptsg = scan.standard,
                                     .cdat = (uint8_t)MAX(scan.af_shift, 0)};
    const Cxd2492rShutterPlan shutter = request->mechanical_shutter && scan.mode == MODE_FRAME
                                            ? cxd2492r_still_plan(scan.standard, wanted_ck)
                                            : cxd2492r_shutter_plan(&drive, wanted_ck);
    scan.still_periods = shutter.draft_periods;
    return (DrivePlan){
        .scan = scan,
        .rate = rate,
        .exposure = shutter.exposure,
        .clamped = shutter.clamped,
        .cycle_frames = shutter.registers.svd + 1,
        .registers.still = shutter.registers,
    };
}

static Ticks frame_ticks(Scan scan)
{
    return scan_fields(scan) * cxd2492r_pattern(CHIP_MODES[scan.mode], scan.standard).period_ck +
           scan.still_periods * cxd2492r_pattern(CXD2492R_DRAFT, scan.standard).period_ck;
}

static void add_control(CcdtgRegisters *registers, const Cxd2492rRegisters *values)
{
    registers_add(registers, "MODE", values->mode);
    registers_add(registers, "SMD", values->smd);
    registers_add(registers, "PTSG", values->ptsg == STANDARD_PAL);
    registers_add(registers, "CDAT", values->cdat);
    registers_add(registers, "LDAD", values->ldad);
}

static void add_shutter(CcdtgRegisters *registers, const Cxd2492rRegisters *values)
{
    registers_add(registers, "SVD", values->svd);
    registers_add(registers, "SHD", values->shd);
    registers_add(registers, "SPL", values->spl);
}

static char *decode_word(uint64_t word, CcdtgRegisters *registers)
{
    static const char *const MODES[] = {
        [CXD2492R_DRAFT] = "draft", [CXD2492R_FRAME_A] = "A field", [CXD2492R_FRAME_B] = "B field",
        [CXD2492R_FRAME] = "frame", [CXD2492R_AF1] = "AF1",         [CXD2492R_AF2] = "AF2"};
    static const char *const SHUTTERS[] = {[CXD2492R_SHUTTER_STOPPED] = "shutter stopped",
                                           [CXD2492R_SHUTTER_ON] = "shutter on",
                                           [CXD2492R_SHUTTER_HTSG] = "no readout"};
    static const char *const STATES[] = {
        [CXD2492R_CAM] = "", [CXD2492R_SLP] = ", sleep", [CXD2492R_STB] = ", standby"};
    Cxd2492rRegisters values = {0};
    cxd2492r_apply_word(&values, word);
    if (!cxd2492r_is_control_word(word)) {
        add_shutter(registers, &values);
        return g_strdup("shutter");
    }
    add_control(registers, &values);
    registers_add(registers, "STB", values.stb);
    return g_strdup_printf("control: %s, %s, %s%s", MODES[values.mode], SHUTTERS[values.smd],
                           values.ptsg == STANDARD_PAL ? "PAL" : "NTSC", STATES[values.stb]);
}

static void describe(const Cxd2492rRegisters *values, CcdtgRegisters *registers)
{
    *registers =
        (CcdtgRegisters){.chip = CXD2492R_WIRES.chip,
                         .word_bits = CXD2492R_WORD_BITS,
                         .word_count = 2,
                         .words = {cxd2492r_control_word(values), cxd2492r_shutter_word(values)}};
    add_control(registers, values);
    add_shutter(registers, values);
}

static void describe_plan(const BoardType *kind, const DrivePlan *planned,
                          CcdtgRegisters *registers)
{
    (void)kind;
    describe(&planned->registers.still, registers);
}

static void describe_loaded(const Board *board, CcdtgRegisters *registers)
{
    describe(&board->still.timing.loaded, registers);
}

static int32_t af_lines(Scan scan)
{
    return cxd2492r_pattern(CHIP_MODES[scan.mode], scan.standard).image_lines;
}

static void start(Board *board)
{
    cxd2492r_start(&board->still.timing, &board->running.registers.still, board->now);
    board->still.draft_periods_left = board->running.scan.still_periods;
}

static void move_blades(BoardLine *line, BladeMove move, Ticks time)
{
    line->blades = move;
    line->blades_time = time;
}

static void expose_still(Board *board, BoardLine *line)
{
    if (pulse_fires(line->drive.readout))
        move_blades(line, BLADES_OPEN, line->drive.readout.end);

    if (line->framing.ends_image) {
        Cxd2492rRegisters next = board->running.registers.still;
        next.smd = CXD2492R_SHUTTER_HTSG;
        if (--board->still.draft_periods_left == 0) {
            next.mode = CXD2492R_FRAME;
            next.smd = CXD2492R_SHUTTER_STOPPED;
            move_blades(line, BLADES_CLOSE, line->framing.period_end);
        }
        board_send_word(board, cxd2492r_control_word(&next));
    }
    line->framing.image_line = NO_IMAGE_LINE;
    line->framing.ends_image = false;
}

static void next_line(Board *board, BoardLine *line)
{
    cxd2492r_next_line(&board->still.timing, &board->inputs, &board->checker, &line->drive,
                       &line->framing);
    if (board->still.draft_periods_left > 0)
        expose_still(board, line);
}

static Scan scan(const Board *board, bool written)
{
    const Cxd2492r *chip = &board->still.timing;
    const Cxd2492rRegisters *registers = written ? &chip->written : &chip->loaded;
    Mode mode = MODE_FRAME;
    while (CHIP_MODES[mode] != registers->mode)
        mode++;
    return (Scan){mode, registers->ptsg,
                  mode == MODE_AF1 || mode == MODE_AF2 ? registers->cdat : -1,
                  board->running.scan.still_periods};
}

static Ticks written_exposure(const Board *board)
{
    return cxd2492r_exposure(&board->still.timing.written);
}

static bool is_due(const Board *board, const DrivePlan *wanted, bool ends_frame)
{
    /* The still sequence counts periods, so it cannot begin while the chip would ignore it. */
    if (wanted->scan.still_periods > 0)
        return ends_frame && !cxd2492r_is_locked(&board->still.timing);
    /* A new speed loads at the B field's readout, and so holds for the whole next frame. A new mode
     * would cut this frame short, and a slow exposure should count from an A field. */
    return ends_frame || (scan_equal(wanted->scan, board->scan) && wanted->cycle_frames == 1);
}

static void write_registers(Board *board, BoardLine *line)
{
    const bool ends_still = line->ends_frame && board->running.scan.still_periods > 0;
    const DrivePlan wanted = board_has_request(board) ? board_wanted_plan(board) : board->running;
    const bool takes_request = board_has_request(board) && is_due(board, &wanted, line->ends_frame);
    if (!takes_request && !ends_still)
        return;

    const DrivePlan *next = takes_request ? &wanted : &board->running;
    Cxd2492rRegisters registers = next->registers.still;
    registers.ldad = board->still.timing.written.ldad;
    board_send_word(board, cxd2492r_control_word(&registers));
    board_send_word(board, cxd2492r_shutter_word(&registers));
    board->still.draft_periods_left = next->scan.still_periods;
    if (ends_still != (next->scan.still_periods > 0))
        move_blades(line, ends_still ? BLADES_OPEN : BLADES_CLOSE, line->framing.period_end);
    if (takes_request)
        board_now_runs(board, &wanted);
}

static void send_word(Board *board, uint64_t word, Ticks time)
{
    board_send_level(board, PIN_SEN, false, time++);
    for (int32_t bit = 0; bit < CXD2492R_WORD_BITS; bit++, time += BIT_CK) {
        board_send_level(board, PIN_SCK, false, time);
        board_send_level(board, PIN_SSI, word >> bit & 1, time);
        board_send_level(board, PIN_SCK, true, time + BIT_CK / 2);
    }
    board_send_level(board, PIN_SEN, true, time);
}

static void send_input(Board *board, Input input)
{
    input_queue_push(&board->inputs, input);
}

static void draw(const Board *board, const BoardLine *line, const Wave *wave)
{
    cxd2492r_draw(wave, &board->still.timing, &line->drive, &line->framing);
}

static bool drives(const Board *board, Pin pin)
{
    return cxd2492r_drives(&board->still.timing, pin);
}

static uint32_t input_levels(const Board *board)
{
    return board->still.timing.pins.levels;
}

const BoardType CXD2492R_BOARD = {
    .chips = {&CXD2492R_WIRES},
    .modes = 1 << MODE_FRAME | 1 << MODE_FRAME_A | 1 << MODE_FRAME_B | 1 << MODE_DRAFT |
             1 << MODE_AF1 | 1 << MODE_AF2,
    .usual_mode = MODE_FRAME,
    .word_bits = CXD2492R_WORD_BITS,
    .word_ck = WORD_CK,
    .plan = plan,
    .describe_plan = describe_plan,
    .frame_ticks = frame_ticks,
    .af_lines = af_lines,
    .start = start,
    .next_line = next_line,
    .scan = scan,
    .written_exposure = written_exposure,
    .describe_loaded = describe_loaded,
    .decode_word = decode_word,
    .write_registers = write_registers,
    .send_word = send_word,
    .send_input = send_input,
    .draw = draw,
    .drives = drives,
    .input_levels = input_levels,
};
