/* The board with a CXD2492R. Its firmware can also take a still with a mechanical shutter: it
 * exposes during periods of draft mode, closes the blades, and then reads the A and B fields. */
#include "core/board/firmware.h"
#include "core/cxd2492r/cxd2492r_shutter.h"
#include "core/cxd2492r/cxd2492r_wave.h"

enum { WORD_CK = (CXD2492R_WORD_BITS + 1) * SERIAL_BIT_CK + 1 };

static const Cxd2492rMode CHIP_MODES[] = {
    [MODE_FRAME] = CXD2492R_FRAME,     [MODE_FRAME_A] = CXD2492R_FRAME_A,
    [MODE_FRAME_B] = CXD2492R_FRAME_B, [MODE_DRAFT] = CXD2492R_DRAFT,
    [MODE_AF1] = CXD2492R_AF1,         [MODE_AF2] = CXD2492R_AF2,
};

/* The register values that a plan's two words write. */
static Cxd2492rRegisters planned_values(const DrivePlan *plan)
{
    Cxd2492rRegisters values = {0};
    cxd2492r_apply_word(&values, plan->registers.words[0]);
    cxd2492r_apply_word(&values, plan->registers.words[1]);
    return values;
}

static void *start(const Board *board)
{
    const Cxd2492rRegisters values = planned_values(&board->running);
    Cxd2492r *chip = g_new(Cxd2492r, 1);
    cxd2492r_start(chip, &values, board->now);
    return chip;
}

static void next_line(Board *board, BoardLine *line)
{
    cxd2492r_next_line(board->chips, &board->inputs, &board->checker, &line->drive, &line->framing);
}

static Scan scan(const Board *board, bool written)
{
    const Cxd2492r *chip = board->chips;
    const Cxd2492rRegisters *registers = written ? &chip->written : &chip->loaded;
    Mode mode = MODE_FRAME;
    while (CHIP_MODES[mode] != registers->mode)
        mode++;
    return (Scan){.mode = mode,
                  .standard = registers->ptsg,
                  .af_shift = mode == MODE_AF1 || mode == MODE_AF2 ? registers->cdat : -1,
                  .still_periods = board->running.scan.still_periods};
}

static double adc_phase(const Board *board)
{
    return ((const Cxd2492r *)board->chips)->loaded.ldad / 4.0;
}

static int64_t skip_idle_frames(Board *board, int64_t most, int32_t kept)
{
    const int64_t periods = scan_fields(board->scan);
    const int64_t frames = CLAMP(cxd2492r_idle_periods(board->chips) / periods - kept, 0, most);
    cxd2492r_skip_periods(board->chips, (int32_t)(frames * periods));
    return frames;
}

static const BoardWiring WIRING = {.word_bits = CXD2492R_WORD_BITS,
                                   .word_ck = WORD_CK,
                                   .start = start,
                                   .next_line = next_line,
                                   .send_input = board_queue_input,
                                   .send_word = board_clock_word_in,
                                   .scan = scan,
                                   .adc_phase = adc_phase,
                                   .skip_idle_frames = skip_idle_frames};

static void add_control(CcdtgRegisters *registers, const Cxd2492rRegisters *values)
{
    board_add_field(registers, "MODE", values->mode);
    board_add_field(registers, "SMD", values->smd);
    board_add_field(registers, "PTSG", values->ptsg == STANDARD_PAL);
    board_add_field(registers, "CDAT", values->cdat);
    board_add_field(registers, "LDAD", values->ldad);
}

static void add_shutter(CcdtgRegisters *registers, const Cxd2492rRegisters *values)
{
    board_add_field(registers, "SVD", values->svd);
    board_add_field(registers, "SHD", values->shd);
    board_add_field(registers, "SPL", values->spl);
}

static CcdtgRegisters describe(const Cxd2492rRegisters *values)
{
    CcdtgRegisters registers = board_registers(&CXD2492R_BOARD, cxd2492r_control_word(values));
    registers.words[registers.word_count++] = cxd2492r_shutter_word(values);
    add_control(&registers, values);
    add_shutter(&registers, values);
    return registers;
}

static DrivePlan plan(G_GNUC_UNUSED const BoardType *type, const DriveRequest *request)
{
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
        .registers = describe(&shutter.registers),
    };
}

static Ticks frame_ticks(G_GNUC_UNUSED const BoardType *type, Scan scan)
{
    return scan_fields(scan) * cxd2492r_pattern(CHIP_MODES[scan.mode], scan.standard).period_ck +
           scan.still_periods * cxd2492r_pattern(CXD2492R_DRAFT, scan.standard).period_ck;
}

static ScanLayout layout(G_GNUC_UNUSED const BoardType *type, Scan scan)
{
    const Cxd2492rMode mode = CHIP_MODES[scan.mode];
    const Cxd2492rPattern pattern = cxd2492r_pattern(mode, scan.standard);
    return (ScanLayout){
        .line_ck = CXD2492R_LINE_CK,
        .pixel_ck = 1,
        .h_stop_ck = CXD2492R_H_STOP_CK,
        .h_start_ck = CXD2492R_H_START_CK,
        .dummy_pixels = CXD2492R_DUMMY_END_CK - CXD2492R_H_START_CK,
        .image_lines = pattern.image_lines,
        .line_transfers = pattern.packets_per_stage,
        .first_image_line = {pattern.first_image_line, pattern.first_image_line},
        .skipped_lines =
            pattern.shift_lines > 0 ? pattern.first_image_line - pattern.readout_line - 1 : 0,
        .fields = scan_fields(scan),
        .open_gates = {cxd2492r_open_gates(mode, mode != CXD2492R_FRAME_B),
                       cxd2492r_open_gates(mode, false)},
        .sampling = CXD2492R_SAMPLING,
    };
}

static Ticks written_exposure(const Board *board)
{
    return cxd2492r_exposure(&((const Cxd2492r *)board->chips)->written);
}

static void move_blades(BoardLine *line, BladeMove move, Ticks time)
{
    line->blades = move;
    line->blades_time = time;
}

static bool is_due(const Board *board, const DrivePlan *wanted, bool ends_frame)
{
    /* A still counts its periods, so it cannot begin while a slow exposure locks the registers. */
    if (wanted->scan.still_periods > 0)
        return ends_frame && !cxd2492r_is_locked(board->chips);
    /* A new speed loads at the B field's readout, and so holds for the whole next frame. A new mode
     * would cut this frame short, and a slow exposure should count from an A field. */
    return ends_frame || (scan_equal(wanted->scan, board->scan) && wanted->cycle_frames == 1);
}

static void write_registers(Board *board, BoardLine *line)
{
    const bool ends_still = line->ends_frame && board->running.scan.still_periods > 0;
    const DrivePlan wanted =
        firmware_has_request(board) ? firmware_wanted_plan(board) : board->running;
    const bool takes_request =
        firmware_has_request(board) && is_due(board, &wanted, line->ends_frame);
    if (!takes_request && !ends_still)
        return;

    const DrivePlan *next = takes_request ? &wanted : &board->running;
    Cxd2492rRegisters registers = planned_values(next);
    registers.ldad = ((const Cxd2492r *)board->chips)->written.ldad;
    board_send_word(board, cxd2492r_control_word(&registers));
    board_send_word(board, cxd2492r_shutter_word(&registers));
    board->still_periods_left = next->scan.still_periods;
    if (ends_still != (next->scan.still_periods > 0))
        move_blades(line, ends_still ? BLADES_OPEN : BLADES_CLOSE, line->framing.period_end);
    if (takes_request)
        firmware_plan_sent(board, &wanted);
}

/* The blades open at the first draft readout. Later periods have no readout, so the exposure goes
 * on. The last one closes the blades and selects frame mode. Draft's images are dropped. */
static void expose_still(Board *board, BoardLine *line)
{
    if (drive_pulse_fires(line->drive.readout))
        move_blades(line, BLADES_OPEN, line->drive.readout.end);

    if (line->framing.ends_image) {
        Cxd2492rRegisters next = planned_values(&board->running);
        next.smd = CXD2492R_SHUTTER_HTSG;
        if (--board->still_periods_left == 0) {
            next.mode = CXD2492R_FRAME;
            next.smd = CXD2492R_SHUTTER_STOPPED;
            move_blades(line, BLADES_CLOSE, line->framing.period_end);
        }
        board_send_word(board, cxd2492r_control_word(&next));
    }
    line->framing.image_line = NO_IMAGE_LINE;
    line->framing.ends_image = false;
}

static const BoardFirmware FIRMWARE = {.plan = plan,
                                       .frame_ticks = frame_ticks,
                                       .layout = layout,
                                       .written_exposure = written_exposure,
                                       .write_registers = write_registers,
                                       .expose_still = expose_still};

static void draw(const Board *board, const BoardLine *line, const Wave *wave)
{
    cxd2492r_draw(wave, board->chips, &line->drive, &line->framing);
}

static bool drives(const Board *board, Pin pin)
{
    return cxd2492r_drives(board->chips, pin);
}

static uint32_t input_levels(const Board *board)
{
    return ((const Cxd2492r *)board->chips)->pins.levels;
}

static CcdtgRegisters loaded_registers(const Board *board)
{
    return describe(&((const Cxd2492r *)board->chips)->loaded);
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
    board_add_field(registers, "STB", values.stb);
    return g_strdup_printf("control: %s, %s, %s%s", MODES[values.mode], SHUTTERS[values.smd],
                           values.ptsg == STANDARD_PAL ? "PAL" : "NTSC", STATES[values.stb]);
}

static const BoardTracing TRACING = {.draw = draw,
                                     .drives = drives,
                                     .input_levels = input_levels,
                                     .loaded_registers = loaded_registers,
                                     .decode_word = decode_word};

static const SensorWire SENSOR_WIRES[] = {
    {"V1A", SENSOR_V1A, true}, {"V1B", SENSOR_V1B, true},    {"V2", SENSOR_V2, true},
    {"V3A", SENSOR_V3A, true}, {"V3B", SENSOR_V3B, true},    {"V4", SENSOR_V4, true},
    {"V1A_VH", 1 << 0, true},  {"V3A_VH", 1 << 1, true},     {"V1B_VH", 1 << 2, true},
    {"V3B_VH", 1 << 3, true},  {"SUB", SENSOR_SUB, true},    {"H1", SENSOR_H1, true},
    {"H2", SENSOR_H2, true},   {"RG", SENSOR_RG, true},      {"HD", SENSOR_HD, false},
    {"VD", SENSOR_VD, false},  {"PBLK", SENSOR_PBLK, false}, {0},
};

const BoardType CXD2492R_BOARD = {
    .pinouts = {&CXD2492R_PINOUT},
    .sensor_wires = SENSOR_WIRES,
    .wiring = &WIRING,
    .firmware = &FIRMWARE,
    .tracing = &TRACING,
};
