/* The CXD1257AR with HD and VD from a CXD1158M, and the CXD1261AR with its own. */
#include <math.h>

#include "core/board/board.h"
#include "core/video/cxd1158m.h"
#include "core/video/cxd1257ar.h"
#include "core/video/cxd1261ar.h"

enum { BIT_CK = 8, WORD_CK = (VIDEO_WORD_BITS + 1) * BIT_CK + 1 };

static DrivePlan plan(const BoardType *kind, const DriveRequest *request)
{
    const Standard standard = request->scan.standard;
    const VideoShutterPlan shutter =
        video_shutter_plan(standard, kind->video->places[standard].fixed_exposure_ck,
                           request->scan.mode == MODE_FRAME, request->exposure_ns);
    return (DrivePlan){
        .scan = request->scan,
        .rate = video_standard(standard)->ck,
        .exposure = shutter.exposure,
        .clamped = shutter.clamped,
        .cycle_frames = (video_shutter_fields(shutter.shutter) + 1) / 2,
        .registers.video = shutter.shutter,
    };
}

static void add_shutter(CcdtgRegisters *registers, VideoShutter shutter)
{
    registers_add(registers, "LOAD", shutter.load);
    registers_add(registers, "SMD1", shutter.mode & 1);
    registers_add(registers, "SMD2", shutter.mode >> 1);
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

static void describe(const BoardType *kind, VideoShutter shutter, bool frame_readout,
                     CcdtgRegisters *registers)
{
    *registers = (CcdtgRegisters){.chip = kind->video->name,
                                  .word_bits = VIDEO_WORD_BITS,
                                  .word_count = 1,
                                  .words = {video_shutter_to_word(shutter)}};
    add_shutter(registers, shutter);
    registers_add(registers, "D2", frame_readout);
}

static void describe_plan(const BoardType *kind, const DrivePlan *planned,
                          CcdtgRegisters *registers)
{
    describe(kind, planned->registers.video, planned->scan.mode == MODE_FRAME, registers);
}

static void describe_loaded(const Board *board, CcdtgRegisters *registers)
{
    describe(board->kind, board->video.timing.shutter, board->video.timing.frame_readout,
             registers);
}

static Ticks frame_ticks(Scan scan)
{
    return video_frame_ticks(scan.standard);
}

static void start(Board *board)
{
    const DrivePlan *running = &board->running;
    video_sync_start(&board->video.sync, board->kind->sync, running->scan.standard, board->now);
    video_timing_start(&board->video.timing, board->kind->video, running->scan.standard,
                       running->registers.video, running->scan.mode == MODE_FRAME, board->now);
    board->video.external_from = NEVER;
}

static bool is_external(const Board *board, Ticks line_start)
{
    return line_start + video_standard(board->video.timing.standard)->line_ck >
           board->video.external_from;
}

static void next_line(Board *board, BoardLine *line)
{
    VideoSync *sync = &board->video.sync;
    VideoTiming *timing = &board->video.timing;
    board->video.sync_ran = !is_external(board, board->now) && cxd1257ar_cl_runs(timing);
    if (board->video.sync_ran)
        video_sync_next_line(sync, &board->sync_inputs, &board->inputs, &board->checker);
    video_timing_next_line(timing, &board->inputs, &board->checker, &line->drive, &line->framing);
    if (!board->video.sync_ran)
        video_sync_rest(sync, &board->sync_inputs, timing->line_start);
}

static Scan scan(const Board *board, bool written)
{
    const VideoTiming *timing = &board->video.timing;
    const bool frame_readout = written ? pin_is_high(&timing->pins, PIN_D2) : timing->frame_readout;
    return (Scan){frame_readout ? MODE_FRAME : MODE_FIELD, timing->standard, -1, 0};
}

static Ticks written_exposure(const Board *board)
{
    return video_timing_requested_exposure(&board->video.timing);
}

static void send_input(Board *board, Input input)
{
    const uint32_t resets = PIN_BIT(PIN_HR) | PIN_BIT(PIN_VR) | PIN_BIT(PIN_LR);
    if (PIN_BIT(input.pin) & (resets | PIN_BIT(PIN_EXT) | PIN_BIT(PIN_VINT)))
        input_queue_push(&board->sync_inputs, input);
    if (!(PIN_BIT(input.pin) & resets))
        input_queue_push(&board->inputs, input);
    if (input.pin == PIN_HD || input.pin == PIN_VD)
        board->video.external_from = MIN(board->video.external_from, input.time);
}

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

static void write_registers(Board *board, BoardLine *line)
{
    if (!board_has_request(board))
        return;
    /* A value loads at one XSG and shows at the next, so it is written after a first field. But
     * low speed keeps its picture in the field where it loads, and that should be a first field. */
    const DrivePlan wanted = board_wanted_plan(board);
    if (wanted.registers.video.mode == VIDEO_SHUTTER_LOW_SPEED && !line->ends_frame)
        return;

    /* Someone may have turned to the parallel inputs meanwhile. */
    const Ticks time = MAX(board->now, board->port_free);
    board_send_level(board, PIN_ED0, true, time);
    board_send_level(board, PIN_ED1, true, time);
    board_send_level(board, PIN_PS, false, time);
    board_send_level(board, PIN_ENB, true, time);
    board_send_level(board, PIN_D2, wanted.scan.mode == MODE_FRAME, time);
    board_send_word(board, video_shutter_to_word(wanted.registers.video));
    board_now_runs(board, &wanted);
}

static uint32_t input_levels(const Board *board)
{
    return board->video.timing.pins.levels | board->video.sync.pins.levels | PIN_BIT(PIN_HD) |
           PIN_BIT(PIN_VD);
}

static void draw_cxd1257ar(const Board *board, const BoardLine *line, const Wave *wave)
{
    const VideoTiming *timing = &board->video.timing;
    cxd1257ar_draw(wave, timing, &line->drive, &line->framing);
    if (!board->video.sync_ran)
        return;
    Wave clocked = wave_part(
        wave, 0,
        cxd1257ar_cl_runs(timing) ? INFINITY : (double)(timing->halted_from - wave->start));
    cxd1257ar_draw_sync_inputs(&clocked, &board->video.sync);
    clocked.first_wire = CXD1257AR_WIRES.count;
    cxd1158m_draw(&clocked, &board->video.sync);
}

static bool cxd1257ar_set_drives(const Board *board, Pin pin)
{
    const VideoTiming *timing = &board->video.timing;
    if (pin == PIN_HD || pin == PIN_VD)
        return board->video.sync_ran || !is_external(board, timing->line_start);
    return cxd1257ar_drives(timing, pin);
}

static void draw_cxd1261ar(const Board *board, const BoardLine *line, const Wave *wave)
{
    cxd1261ar_draw(wave, &board->video.timing, &board->video.sync, &line->drive, &line->framing);
}

static bool cxd1261ar_set_drives(const Board *board, Pin pin)
{
    return cxd1261ar_drives(&board->video.timing, pin);
}

#define VIDEO_BOARD                                                                                \
    .modes = 1 << MODE_FIELD | 1 << MODE_FRAME, .usual_mode = MODE_FIELD,                          \
    .word_bits = VIDEO_WORD_BITS, .word_ck = WORD_CK, .plan = plan,                                \
    .describe_plan = describe_plan, .frame_ticks = frame_ticks, .start = start,                    \
    .next_line = next_line, .scan = scan, .written_exposure = written_exposure,                    \
    .describe_loaded = describe_loaded, .decode_word = decode_word,                                \
    .write_registers = write_registers, .send_word = send_word, .send_input = send_input,          \
    .input_levels = input_levels

const BoardType CXD1257AR_BOARD = {
    VIDEO_BOARD,
    .chips = {&CXD1257AR_WIRES, &CXD1158M_WIRES},
    .video = &CXD1257AR,
    .sync = &CXD1158M,
    .draw = draw_cxd1257ar,
    .drives = cxd1257ar_set_drives,
};

const BoardType CXD1261AR_BOARD = {
    VIDEO_BOARD,
    .chips = {&CXD1261AR_WIRES},
    .video = &CXD1261AR,
    .sync = &CXD1261AR_SYNC,
    .draw = draw_cxd1261ar,
    .drives = cxd1261ar_set_drives,
};
