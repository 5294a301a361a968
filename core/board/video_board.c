/* The two video boards: a CXD1257AR that takes HD and VD from a CXD1158M, and a CXD1261AR, which
 * makes its own. */
#include <math.h>

#include "core/board/firmware.h"
#include "core/video/cxd1158m.h"
#include "core/video/cxd1257ar.h"
#include "core/video/cxd1261ar.h"

enum { BIT_CK = 8, WORD_CK = (VIDEO_WORD_BITS + 1) * BIT_CK + 1 };

typedef struct {
    const VideoChip *timing;
    const SyncChip *sync;
} VideoVariant;

typedef struct {
    VideoSync sync;
    VideoTiming timing;
    bool sync_ran;       /* in the last line */
    Ticks external_from; /* when HD and VD stop coming from the sync generator */
} VideoChips;

static void *start(const Board *board)
{
    const VideoVariant *variant = board->type->variant;
    const Scan scan = board->running.scan;
    VideoChips *chips = g_new0(VideoChips, 1);
    video_sync_start(&chips->sync, variant->sync, scan.standard, board->now);
    video_timing_start(&chips->timing, variant->timing, scan.standard,
                       video_shutter_from_word(board->running.registers.words[0]),
                       scan.mode == MODE_FRAME, board->now);
    chips->external_from = NEVER;
    return chips;
}

static bool is_external(const VideoChips *chips, Ticks line_start)
{
    return line_start + video_standard(chips->timing.standard)->line_ck > chips->external_from;
}

static void next_line(Board *board, BoardLine *line)
{
    VideoChips *chips = board->chips;
    chips->sync_ran = !is_external(chips, board->now) && cxd1257ar_cl_runs(&chips->timing);
    if (chips->sync_ran)
        video_sync_next_line(&chips->sync, &board->sync_inputs, &board->inputs, &board->checker);
    video_timing_next_line(&chips->timing, &board->inputs, &board->checker, &line->drive,
                           &line->framing);
    if (!chips->sync_ran)
        video_sync_rest(&chips->sync, &board->sync_inputs, chips->timing.line_start);
}

static void send_input(Board *board, Input input)
{
    VideoChips *chips = board->chips;
    const uint32_t resets = PIN_BIT(PIN_HR) | PIN_BIT(PIN_VR) | PIN_BIT(PIN_LR);
    if (PIN_BIT(input.pin) & (resets | PIN_BIT(PIN_EXT) | PIN_BIT(PIN_VINT)))
        input_queue_push(&board->sync_inputs, input);
    if (!(PIN_BIT(input.pin) & resets))
        input_queue_push(&board->inputs, input);
    if (input.pin == PIN_HD || input.pin == PIN_VD)
        chips->external_from = MIN(chips->external_from, input.time);
}

/* ED2 is the data, ED1 its clock and ED0 the strobe. Each bit starts 2 ticks into its slot. */
static void send_word(Board *board, uint64_t word, Ticks time)
{
    for (int32_t bit = 0; bit < VIDEO_WORD_BITS; bit++, time += BIT_CK) {
        board_send_level(board, PIN_ED1, false, time + 2);
        board_send_level(board, PIN_ED2, word >> bit & 1, time + 2);
        board_send_level(board, PIN_ED1, true, time + 2 + BIT_CK / 2);
    }
    board_send_level(board, PIN_ED0, false, time + 2);
    board_send_level(board, PIN_ED0, true, time + BIT_CK);
}

static Scan scan(const Board *board, bool written)
{
    const VideoTiming *timing = &((const VideoChips *)board->chips)->timing;
    const bool frame_readout =
        written ? pins_is_high(&timing->pins, PIN_D2) : timing->frame_readout;
    return (Scan){.mode = frame_readout ? MODE_FRAME : MODE_FIELD,
                  .standard = timing->standard,
                  .af_shift = -1};
}

static const BoardWiring WIRING = {.interlaced = true,
                                   .word_bits = VIDEO_WORD_BITS,
                                   .word_ck = WORD_CK,
                                   .start = start,
                                   .next_line = next_line,
                                   .send_input = send_input,
                                   .send_word = send_word,
                                   .scan = scan};

static void add_shutter(CcdtgRegisters *registers, VideoShutter shutter)
{
    board_add_field(registers, "LOAD", shutter.load);
    board_add_field(registers, "SMD1", shutter.mode & 1);
    board_add_field(registers, "SMD2", shutter.mode >> 1);
}

static CcdtgRegisters describe(const BoardType *type, VideoShutter shutter, bool frame_readout)
{
    CcdtgRegisters registers = board_registers(type, video_shutter_to_word(shutter));
    add_shutter(&registers, shutter);
    board_add_field(&registers, "D2", frame_readout);
    return registers;
}

static DrivePlan plan(const BoardType *type, const DriveRequest *request)
{
    const VideoVariant *variant = type->variant;
    const Standard standard = request->scan.standard;
    const VideoShutterPlan shutter =
        video_shutter_plan(standard, variant->timing->places[standard].fixed_exposure_ck,
                           request->scan.mode == MODE_FRAME, request->exposure_ns);
    return (DrivePlan){
        .scan = request->scan,
        .rate = video_standard(standard)->ck,
        .exposure = shutter.exposure,
        .clamped = shutter.clamped,
        .cycle_frames = (video_shutter_fields(shutter.shutter) + 1) / 2,
        .registers = describe(type, shutter.shutter, request->scan.mode == MODE_FRAME),
    };
}

static Ticks frame_ticks(G_GNUC_UNUSED const BoardType *type, Scan scan)
{
    return video_frame_ticks(scan.standard);
}

static ScanLayout layout(const BoardType *type, Scan scan)
{
    const VideoPlaces *places =
        &((const VideoVariant *)type->variant)->timing->places[scan.standard];
    const bool mid_line = video_odd_field_starts_in_mid_line(scan.standard);
    const bool by_rows = scan.mode == MODE_FRAME;
    return (ScanLayout){
        .line_ck = video_standard(scan.standard)->line_ck,
        .pixel_ck = places->pixel_ck,
        .h_stop_ck = places->h_stop_ck,
        .h_start_ck = places->h_start_ck,
        .dummy_pixels = (places->dummy_end_ck - places->h_start_ck) / places->pixel_ck,
        .image_lines = places->image_lines,
        .line_transfers = 1,
        .first_image_line = {places->readout_line + 1, places->readout_line + 2 - mid_line},
        .fields = 2,
        .interlaced = true,
        .first_vd_in_mid_line = mid_line,
        .open_gates = {video_open_gates(by_rows, 0), video_open_gates(by_rows, 1)},
        .sampling = video_sampling_pulses(places),
        .sync_start_ck =
            2 * ((const VideoVariant *)type->variant)->sync->edges[scan.standard].sync_start,
    };
}

static Ticks written_exposure(const Board *board)
{
    return video_timing_requested_exposure(&((const VideoChips *)board->chips)->timing);
}

static void write_registers(Board *board, BoardLine *line)
{
    if (!firmware_has_request(board))
        return;
    /* A value is loaded at one readout and first seen at the next, so a write after a first field
     * acts from the start of a frame. Low speed is written after a second field instead, since its
     * pictures come out in the field in which it was loaded, and that should be a first field. */
    const DrivePlan wanted = firmware_wanted_plan(board);
    const uint64_t word = wanted.registers.words[0];
    if (video_shutter_from_word(word).mode == VIDEO_SHUTTER_LOW_SPEED && !line->ends_frame)
        return;

    /* The user may have selected the parallel inputs, so select the serial port again. */
    const Ticks time = MAX(board->now, board->port_free);
    board_send_level(board, PIN_ED0, true, time);
    board_send_level(board, PIN_ED1, true, time);
    board_send_level(board, PIN_PS, false, time);
    board_send_level(board, PIN_ENB, true, time);
    board_send_level(board, PIN_D2, wanted.scan.mode == MODE_FRAME, time);
    board_send_word(board, word);
    firmware_plan_sent(board, &wanted);
}

static const BoardFirmware FIRMWARE = {.plan = plan,
                                       .frame_ticks = frame_ticks,
                                       .layout = layout,
                                       .written_exposure = written_exposure,
                                       .write_registers = write_registers};

static uint32_t input_levels(const Board *board)
{
    const VideoChips *chips = board->chips;
    return chips->timing.pins.levels | chips->sync.pins.levels | PIN_BIT(PIN_HD) | PIN_BIT(PIN_VD);
}

static CcdtgRegisters loaded_registers(const Board *board)
{
    const VideoChips *chips = board->chips;
    return describe(board->type, chips->timing.shutter, chips->timing.frame_readout);
}

static char *decode_word(uint64_t word, CcdtgRegisters *registers)
{
    static const char *const MODES[] = {[VIDEO_SHUTTER_FLICKERLESS] = "flickerless",
                                        [VIDEO_SHUTTER_LOW_SPEED] = "low speed",
                                        [VIDEO_SHUTTER_HIGH_SPEED] = "high speed",
                                        [VIDEO_SHUTTER_OFF] = "shutter off"};
    const VideoShutter shutter = video_shutter_from_word(word);
    add_shutter(registers, shutter);
    return g_strdup(MODES[shutter.mode]);
}

static void draw(const Board *board, const BoardLine *line, const Wave *wave)
{
    const VideoChips *chips = board->chips;
    const VideoTiming *timing = &chips->timing;
    if (timing->chip == &CXD1261AR) {
        cxd1261ar_draw(wave, timing, &chips->sync, &line->drive, &line->framing);
        return;
    }
    cxd1257ar_draw(wave, timing, &line->drive, &line->framing);
    if (!chips->sync_ran)
        return;
    Wave clocked = wave_part(
        wave, 0,
        cxd1257ar_cl_runs(timing) ? INFINITY : (double)(timing->halted_from - wave->start));
    video_wave_each_count(&clocked, &chips->sync, cxd1257ar_draw_hd_vd);
    clocked.first_wire = (int32_t)CXD1257AR_PINOUT.count;
    cxd1158m_draw(&clocked, &chips->sync);
}

static bool drives(const Board *board, Pin pin)
{
    const VideoChips *chips = board->chips;
    if (chips->timing.chip == &CXD1261AR)
        return cxd1261ar_drives(&chips->timing, pin);
    if (pin == PIN_HD || pin == PIN_VD)
        return chips->sync_ran || !is_external(chips, chips->timing.line_start);
    return cxd1257ar_drives(&chips->timing, pin);
}

static const BoardTracing TRACING = {.draw = draw,
                                     .drives = drives,
                                     .input_levels = input_levels,
                                     .loaded_registers = loaded_registers,
                                     .decode_word = decode_word};

/* The vertical driver inverts (assumed). That XSG1 goes with phase 1 is assumed too. */
static const SensorWire SENSOR_WIRES[] = {
    {"XV1", SENSOR_V1, false},    {"XV2", SENSOR_V2, false},
    {"XV3", SENSOR_V3, false},    {"XV4", SENSOR_V4, false},
    {"XSG1", 1 << 0, false},      {"XSG2", 1 << 1, false},
    {"XSUB", SENSOR_SUB, false},  {"H1", SENSOR_H1, true},
    {"H2", SENSOR_H2, true},      {"RG", SENSOR_RG, true},
    {"HD", SENSOR_HD, false},     {"VD", SENSOR_VD, false},
    {"PBLK", SENSOR_PBLK, false}, {0},
};

const BoardType CXD1257AR_BOARD = {
    .pinouts = {&CXD1257AR_PINOUT, &CXD1158M_PINOUT},
    .sensor_wires = SENSOR_WIRES,
    .wiring = &WIRING,
    .firmware = &FIRMWARE,
    .tracing = &TRACING,
    .variant = &(const VideoVariant){.timing = &CXD1257AR, .sync = &CXD1158M},
};

const BoardType CXD1261AR_BOARD = {
    .pinouts = {&CXD1261AR_PINOUT},
    .sensor_wires = SENSOR_WIRES,
    .wiring = &WIRING,
    .firmware = &FIRMWARE,
    .tracing = &TRACING,
    .variant = &(const VideoVariant){.timing = &CXD1261AR, .sync = &CXD1261AR_SYNC},
};
