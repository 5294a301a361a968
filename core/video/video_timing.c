#include "core/video/video_timing.h"

/* The widths are from the data sheet. XSUB's place in the line is assumed. */
enum { XSUB_END_CK = 170, XSUB_WIDTH_CK = 47, XSG_WIDTH_CK = 71 };
enum { XSG1 = 1, XSG2 = 2 };
/* The line counters stop here while VD stays away. */
enum { MOST_LINES = 1 << 20 };
/* Pins that are set together can be this far apart in a capture (assumed). */
enum { SKEW_NS = 1000 };

/* Lines from this field's readout to the next field's. */
static int32_t field_lines(const VideoTiming *timing)
{
    return video_standard(timing->standard)->frame_lines / 2 + timing->parity;
}

/* The odd field reads the even rows, and the even field has the dummy line. NTSC's odd field starts
 * where VD falls with HD, and PAL's where it falls in mid-line. */
static bool is_odd_field(const VideoTiming *timing)
{
    return timing->vd_in_mid_line == video_odd_field_starts_in_mid_line(timing->standard);
}

/* An odd field has the lesser half of a frame's lines, so PAL's even field reads a line earlier. */
static int32_t readout_line(const VideoTiming *timing)
{
    return timing->places->readout_line -
           (video_odd_field_starts_in_mid_line(timing->standard) && !timing->vd_in_mid_line);
}

void video_timing_start(VideoTiming *timing, const VideoChip *chip, Standard standard,
                        VideoShutter shutter, bool frame_readout, Ticks frame_start)
{
    *timing = (VideoTiming){
        .chip = chip,
        .standard = standard,
        .places = &chip->places[standard],
        .shutter = shutter,
        .frame_readout = frame_readout,
        .line_start = frame_start,
        .vd_time = frame_start,
        .parity = 1,
        .period_end = frame_start,
        .forbidden_from_ns = NEVER,
    };
    pins_init(&timing->pins, chip->resting_high | (frame_readout ? PIN_BIT(PIN_D2) : 0));
    if (video_odd_field_starts_in_mid_line(standard))
        timing->lines_since_vd = video_standard(standard)->frame_lines / 2;
    timing->port.shifted = timing->port.latched = video_shutter_to_word(shutter);
    timing->request = chip->request(&timing->pins, shutter, standard);
    timing->lines_since_readout = field_lines(timing) - timing->places->readout_line;
}

static void report_forbidden(VideoTiming *timing, int64_t now_ns, const TimingChecker *checker)
{
    if (timing->forbidden_from_ns >= now_ns - SKEW_NS)
        return;
    timing_checker_report(checker, timing->forbidden_from_ns, "%s", timing->chip->forbidden.text);
    timing->forbidden_from_ns = NEVER;
}

static void check_levels(VideoTiming *timing, const Input *change, const TimingChecker *checker)
{
    const VideoChip *chip = timing->chip;
    if (!(PIN_BIT(change->pin) & chip->forbidden.pins))
        return;
    report_forbidden(timing, change->time_ns, checker);
    const bool forbidden = (timing->pins.levels & chip->forbidden.pins) == chip->forbidden.high;
    timing->forbidden_from_ns = forbidden ? change->time_ns : NEVER;
}

/* Returns the half lines since the VD before, or 0 if the chip has lost count. */
static int32_t take_vd(VideoTiming *timing, Ticks time, Ticks line_end)
{
    /* A VD that comes a little before HD belongs to the line which that HD starts. */
    const int32_t line_ck = video_standard(timing->standard)->line_ck;
    const Ticks to_hd = line_end - time;
    const int32_t line = to_hd > line_ck / 4 ? 0 : -1;
    const bool in_mid_line = to_hd > line_ck / 4 && to_hd < 3 * line_ck / 4;
    const int32_t halves =
        timing->lines_since_vd < MOST_LINES
            ? 2 * (timing->lines_since_vd - line) + in_mid_line - timing->vd_in_mid_line
            : 0;
    timing->vd_time = time;
    timing->vd_in_mid_line = in_mid_line;
    timing->lines_since_vd = line;
    return halves;
}

static void take_sync(VideoTiming *timing, const Input *input, Ticks line_end,
                      const TimingChecker *checker)
{
    const int32_t halves =
        input->pin == PIN_VD && !input->high ? take_vd(timing, input->time, line_end) : 0;
    /* Only the user's HD and VD are checked; our sync generator's have no `time_ns`. With EXT high
     * they may jump at a reset, and HR and VR are checked instead. */
    if (input->time_ns != NEVER && !timing->request.standby &&
        !pins_is_high(&timing->pins, PIN_EXT))
        sync_rules_check_video(&timing->sync_rules, input, halves, timing->standard, checker);
}

static void take_input(VideoTiming *timing, const Input *input, Ticks line_end,
                       const TimingChecker *checker)
{
    /* Most lines get only our sync generator's HD, which has already set the line's end. */
    if (input->pin == PIN_HD && input->time_ns == NEVER)
        return;
    if (input->pin == PIN_HD || input->pin == PIN_VD) {
        take_sync(timing, input, line_end, checker);
        return;
    }
    /* VINT, standby and external resets may move or stop HD and VD, so restart their checks. */
    if ((input->pin == PIN_VINT && !input->high) || timing->request.standby ||
        pins_is_high(&timing->pins, PIN_EXT))
        timing->sync_rules = (SyncRules){0};
    if (!pins_apply(&timing->pins, input))
        return;

    check_levels(timing, input, checker);
    video_port_take(&timing->port, &timing->pins, input, timing->standard, checker);
    timing->request = timing->chip->request(
        &timing->pins, video_shutter_from_word(timing->port.latched), timing->standard);
    timing->triggered |= input->pin == PIN_TRIG && !input->high;
    if (timing->request.standby)
        timing->halted_from = MIN(timing->halted_from, MAX(input->time, timing->line_start));
}

static inline void take_inputs(VideoTiming *timing, InputQueue *inputs, Ticks limit, Ticks line_end,
                               const TimingChecker *checker)
{
    Input input;
    while (input_queue_pop(inputs, MIN(limit, line_end), &input))
        take_input(timing, &input, line_end, checker);
}

static void load(VideoTiming *timing, Ticks time, const TimingChecker *checker)
{
    /* The readout mode waits for a new frame, since a frame cannot hold one field of each. */
    const bool was_illegal =
        timing->frame_readout && timing->shutter.mode == VIDEO_SHUTTER_LOW_SPEED;
    if (timing->parity == 0)
        timing->frame_readout = pins_is_high(&timing->pins, PIN_D2);
    timing->shutter = timing->request.shutter;
    timing->fields_to_skip = video_shutter_fields(timing->shutter) - 1;
    if (timing->frame_readout && timing->shutter.mode == VIDEO_SHUTTER_LOW_SPEED && !was_illegal)
        timing_checker_report(
            checker, timebase_ns(&checker->timebase, time),
            "low speed does not work with frame readout: half of the rows are never read");
}

uint8_t video_open_gates(bool frame_readout, uint8_t parity)
{
    if (!frame_readout)
        return XSG1 | XSG2;
    return parity ? XSG2 : XSG1;
}

static void begin_field(VideoTiming *timing, DriveLine *line, Pulse xsg,
                        const TimingChecker *checker)
{
    timing->has_field = true;
    timing->parity = !is_odd_field(timing);
    timing->period_end = timing->vd_time + video_frame_ticks(timing->standard) / 2;
    /* A frame ends with a whole line. */
    if (video_odd_field_starts_in_mid_line(timing->standard))
        timing->period_end -= video_standard(timing->standard)->line_ck / 2;
    timing->lines_since_readout = 0;
    timing->triggered = timing->wen = false;
    if (timing->fields_to_skip > 0) {
        timing->fields_to_skip--;
        return;
    }
    load(timing, xsg.start, checker);
    if (!timing->request.xsg_enabled)
        return;

    timing->wen = true;
    line->readout = xsg;
    line->pairing = timing->parity;
    line->open_gates = video_open_gates(timing->frame_readout, timing->parity);
}

static bool xsub_fires(const VideoTiming *timing)
{
    const int32_t exposure_lines = video_shutter_lines(timing->shutter, timing->standard);
    return exposure_lines != NO_XSUB && timing->request.xsub_enabled && !timing->triggered &&
           field_lines(timing) - timing->lines_since_readout >= exposure_lines;
}

static void drive(VideoTiming *timing, InputQueue *inputs, const TimingChecker *checker,
                  DriveLine *line)
{
    const Ticks start = line->start;
    const Ticks end = start + line->length;
    line->transfers = (Transfers){.first = start + VIDEO_TRANSFER_CK, .count = 1};
    line->clocks_out = true;

    const Pulse xsub = {start + XSUB_END_CK - XSUB_WIDTH_CK, start + XSUB_END_CK};
    take_inputs(timing, inputs, xsub.start, end, checker);
    if (xsub_fires(timing))
        line->sub = xsub;

    const Ticks xsg_end = xsub.end + timing->places->fixed_exposure_ck;
    const Pulse xsg = {xsg_end - XSG_WIDTH_CK, xsg_end};
    take_inputs(timing, inputs, xsg.start, end, checker);
    if (timing->lines_since_vd == readout_line(timing) && xsg.end <= MIN(end, timing->halted_from))
        begin_field(timing, line, xsg, checker);
    if (line->transfers.first > end)
        drive_line_halt(line, end, false);
}

static void place_line(const VideoTiming *timing, DriveLine *line, Framing *framing)
{
    /* The field of odd rows begins with a dummy line, which holds row 0 alone. */
    const int32_t image_line =
        timing->has_field ? timing->lines_since_readout - 1 - timing->parity : NO_IMAGE_LINE;
    const int32_t image_lines = timing->places->image_lines;
    *framing = (Framing){
        .image_line = image_line >= 0 && image_line < image_lines ? image_line : NO_IMAGE_LINE,
        .ends_image = image_line == image_lines - 1,
        .parity = timing->parity,
        .period_end = timing->period_end,
        .halted = timing->halted_from != NEVER,
    };
    line->id = (timing->lines_since_readout & 1) != 0;
    line->wen = timing->wen;
}

void video_timing_next_line(VideoTiming *timing, InputQueue *inputs, const TimingChecker *checker,
                            DriveLine *line, Framing *framing)
{
    const Ticks start = timing->line_start;
    const int32_t line_ck = video_standard(timing->standard)->line_ck;
    const Input *hd = input_queue_next_low(inputs, PIN_HD, start, start + 2 * (Ticks)line_ck);
    const Ticks end = hd ? hd->time : start + line_ck;
    *line = (DriveLine){.start = start, .length = (int32_t)(end - start)};

    /* After standby the chip waits for the next HD (assumed). */
    timing->halted_from = timing->request.standby ? start : NEVER;
    const bool runs = !timing->awaits_hd && !timing->request.standby;
    if (runs)
        drive(timing, inputs, checker, line);
    take_inputs(timing, inputs, end, end, checker);
    if (timing->forbidden_from_ns != NEVER)
        report_forbidden(timing, timebase_ns(&checker->timebase, end), checker);
    /* Standby holds XSUB low, so the photosites drain. */
    if (timing->halted_from != NEVER)
        drive_line_halt(line, timing->halted_from, true);
    timing->has_field &= runs && timing->halted_from == NEVER;
    place_line(timing, line, framing);
    framing->halted |= !runs;

    timing->line_start = end;
    timing->awaits_hd = !hd;
    timing->lines_since_vd =
        framing->halted ? MOST_LINES : MIN(timing->lines_since_vd + 1, MOST_LINES);
    timing->lines_since_readout = MIN(timing->lines_since_readout + 1, MOST_LINES);
}

Ticks video_timing_requested_exposure(const VideoTiming *timing)
{
    const VideoStandard *video = video_standard(timing->standard);
    const VideoShutter shutter = timing->request.shutter;
    const int32_t lines = video_shutter_lines(shutter, timing->standard);
    if (lines != NO_XSUB && timing->request.xsub_enabled && lines < video->frame_lines / 2)
        return (Ticks)lines * video->line_ck + timing->places->fixed_exposure_ck;
    const int32_t fields =
        MAX(video_shutter_fields(shutter), 1 + pins_is_high(&timing->pins, PIN_D2));
    return fields * video_frame_ticks(timing->standard) / 2;
}
