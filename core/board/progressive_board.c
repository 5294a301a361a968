#include "core/board/progressive_board.h"

#include <math.h>

#include "core/board/firmware.h"
#include "core/progressive/ptg_wave.h"

enum { WORD_CK = (PTG_WORD_BITS + 1) * SERIAL_BIT_CK + 1 };

static const char *const NAMES[PTG_REGISTERS] = {"SHUTTER", "BINNING", "FIRST", "ROWS"};

static PtgRegisters registers_of(Scan scan)
{
    return (PtgRegisters){{0, scan.binning, scan.first_row, scan.rows}};
}

static PtgRegisters planned_values(const DrivePlan *plan)
{
    PtgRegisters registers;
    for (int32_t i = 0; i < PTG_REGISTERS; i++)
        registers.values[i] = (int32_t)plan->registers.values[i].value;
    return registers;
}

static void *start(const Board *board)
{
    const PtgRegisters registers = planned_values(&board->running);
    Ptg *chip = g_new(Ptg, 1);
    ptg_start(chip, board->type->variant, &registers, board->now);
    return chip;
}

static void next_line(Board *board, BoardLine *line)
{
    ptg_next_line(board->chips, &board->inputs, &board->checker, &line->drive, &line->framing);
}

static Scan scan_of(const PtgDesign *design, const PtgRegisters *registers)
{
    const PtgFrame frame = ptg_frame(design, registers);
    const bool is_partial = registers->values[PTG_FIRST_ROW] > 0 || registers->values[PTG_ROWS] > 0;
    return (Scan){.mode = MODE_FRAME,
                  .af_shift = -1,
                  .binning = frame.binning,
                  .first_row = frame.first_row,
                  .rows = is_partial ? frame.image_lines * frame.binning : 0};
}

static Scan scan(const Board *board, bool written)
{
    const Ptg *chip = board->chips;
    return scan_of(chip->design, written ? &chip->written : &chip->loaded);
}

static int64_t skip_idle_frames(Board *board, int64_t most, int32_t kept)
{
    const int64_t frames = CLAMP(ptg_idle_frames(board->chips) - kept, 0, most);
    ptg_skip_frames(board->chips, (int32_t)frames);
    return frames;
}

static const BoardWiring WIRING = {.word_bits = PTG_WORD_BITS,
                                   .word_ck = WORD_CK,
                                   .start = start,
                                   .next_line = next_line,
                                   .send_input = board_queue_input,
                                   .send_word = board_clock_word_in,
                                   .scan = scan,
                                   .skip_idle_frames = skip_idle_frames};

static CcdtgRegisters describe(const BoardType *type, const PtgRegisters *values)
{
    CcdtgRegisters registers = board_registers(type, 0);
    registers.word_count = PTG_REGISTERS;
    for (uint32_t i = 0; i < PTG_REGISTERS; i++) {
        registers.words[i] = (uint64_t)values->values[i] << PTG_ADDRESS_BITS | i;
        board_add_field(&registers, NAMES[i], (uint32_t)values->values[i]);
    }
    return registers;
}

static DrivePlan plan(const BoardType *type, const DriveRequest *request)
{
    const PtgDesign *design = type->variant;
    PtgRegisters values = registers_of(request->scan);
    const PtgFrame frame = ptg_frame(design, &values);
    const double lines =
        round((double)request->exposure_ns / 1e9 / clock_duration_s(design->rate, design->line_ck));
    if (request->exposure_ns > 0)
        values.values[PTG_SHUTTER] = (int32_t)CLAMP(lines, 1, PTG_MOST_FRAMES * frame.lines);
    return (DrivePlan){
        .scan = scan_of(design, &values),
        .rate = design->rate,
        .exposure = ptg_exposure(design, &values),
        .clamped = lines != values.values[PTG_SHUTTER],
        .cycle_frames = ptg_cycle_frames(&frame, values.values[PTG_SHUTTER]),
        .registers = describe(type, &values),
    };
}

static Ticks frame_ticks(const BoardType *type, Scan scan)
{
    const PtgDesign *design = type->variant;
    const PtgRegisters values = registers_of(scan);
    return (Ticks)ptg_frame(design, &values).lines * design->line_ck;
}

static ScanLayout layout(const BoardType *type, Scan scan)
{
    const PtgDesign *design = type->variant;
    const PtgRegisters values = registers_of(scan);
    const PtgFrame frame = ptg_frame(design, &values);
    return (ScanLayout){.line_ck = design->line_ck,
                        .pixel_ck = 1,
                        .h_start_ck = design->blanking_ck,
                        .dummy_pixels = PTG_DUMMY_PIXELS,
                        .image_lines = frame.image_lines,
                        .line_transfers = frame.binning,
                        .summed_pixels = (uint8_t)frame.binning,
                        .first_image_line = {1 + frame.lines_above},
                        .skipped_lines = frame.lines_above,
                        .fields = 1,
                        .open_gates = {1, 1},
                        .sampling = PTG_SAMPLING};
}

static Ticks written_exposure(const Board *board)
{
    const Ptg *chip = board->chips;
    return ptg_exposure(chip->design, &chip->written);
}

static void write_registers(Board *board, G_GNUC_UNUSED BoardLine *line)
{
    if (!firmware_has_request(board))
        return;
    const DrivePlan wanted = firmware_wanted_plan(board);
    for (int32_t i = 0; i < wanted.registers.word_count; i++)
        board_send_word(board, wanted.registers.words[i]);
    firmware_plan_sent(board, &wanted);
}

static const BoardFirmware FIRMWARE = {.plan = plan,
                                       .frame_ticks = frame_ticks,
                                       .layout = layout,
                                       .written_exposure = written_exposure,
                                       .write_registers = write_registers};

static void draw(const Board *board, const BoardLine *line, const Wave *wave)
{
    ptg_draw(wave, board->chips, &line->drive, &line->framing);
}

static bool drives(G_GNUC_UNUSED const Board *board, G_GNUC_UNUSED Pin pin)
{
    return false;
}

static uint32_t input_levels(const Board *board)
{
    return ((const Ptg *)board->chips)->pins.levels;
}

static CcdtgRegisters loaded_registers(const Board *board)
{
    return describe(board->type, &((const Ptg *)board->chips)->loaded);
}

static char *decode_word(uint64_t word, CcdtgRegisters *registers)
{
    const uint64_t address = word % PTG_REGISTERS;
    board_add_field(registers, NAMES[address], (uint32_t)(word >> PTG_ADDRESS_BITS));
    return g_strdup(address == PTG_SHUTTER ? "shutter" : "scan");
}

static const BoardTracing TRACING = {.draw = draw,
                                     .drives = drives,
                                     .input_levels = input_levels,
                                     .loaded_registers = loaded_registers,
                                     .decode_word = decode_word};

static const SensorWire SENSOR_WIRES[] = {
    {"XV1", SENSOR_V1, false},
    {"XV2", SENSOR_V2, false},
    {"XV3", SENSOR_V3, false},
    {"XV4", SENSOR_V4, false},
    {"XSG", 1 << 0, false},
    {"XSUB", SENSOR_SUB, false},
    {"H1", SENSOR_H1, true},
    {"H2", SENSOR_H2, true},
    {"RG", SENSOR_RG, true},
    {"HD", SENSOR_HD, false},
    {"VD", SENSOR_VD, false},
    {"PBLK", SENSOR_PBLK, false},
    {0},
};

BoardType progressive_board(const PtgDesign *design)
{
    return (BoardType){.pinouts = {&PTG_PINOUT},
                       .sensor_wires = SENSOR_WIRES,
                       .wiring = &WIRING,
                       .firmware = &FIRMWARE,
                       .tracing = &TRACING,
                       .variant = design};
}
