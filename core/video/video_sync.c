#include "core/video/video_sync.h"

enum { SHORTEST_LR_NS = 32000 };

/* The count at which VD falls just before the first field: for PAL in the middle of line 623. */
static int32_t first_line(Standard standard)
{
    const int32_t frame_lines = video_standard(standard)->frame_lines;
    return video_odd_field_starts_in_mid_line(standard) ? frame_lines + frame_lines / 2 : 0;
}

void video_sync_start(VideoSync *sync, const SyncChip *chip, Standard standard, Ticks frame_start)
{
    const VideoStandard *video = video_standard(standard);
    const int64_t frame = clock_floor_div(frame_start, video_frame_ticks(standard));
    *sync = (VideoSync){.chip = chip, .standard = standard, .video = video, .end = frame_start};
    sync->after.line = (int32_t)clock_floor_mod(first_line(standard) + frame * video->frame_lines,
                                                2 * (int64_t)video->frame_lines) -
                       1;
    pins_init(&sync->pins, PIN_BIT(PIN_HR) | PIN_BIT(PIN_VR) | PIN_BIT(PIN_LR) | PIN_BIT(PIN_VINT));
}

int32_t video_sync_field_half(Standard standard, int32_t line, int32_t half)
{
    /* A constant divisor is much quicker, and this runs for every line. */
    return standard == STANDARD_PAL
               ? (2 * line + half) % video_standard(STANDARD_PAL)->frame_lines
               : (2 * line + half) % video_standard(STANDARD_NTSC)->frame_lines;
}

bool video_sync_lalt(Standard standard, int32_t line)
{
    return standard == STANDARD_PAL && line % 2 == 0;
}

static void set_line(VideoSync *sync, int32_t line, Ticks time)
{
    const int32_t wrapped = (int32_t)clock_floor_mod(line, 2 * (int64_t)sync->video->frame_lines);
    if (wrapped != sync->after.line)
        sync->reset_time = time;
    sync->after.line = wrapped;
}

static void reset_h(VideoSync *sync, Ticks time)
{
    const int32_t line_ck = sync->video->line_ck;
    const Ticks origin = time - sync->chip->hr_advance_ck;
    const bool for_next_line = origin - sync->after.line_origin > line_ck / 2;
    const Ticks error = origin - sync->after.line_origin - (for_next_line ? line_ck : 0);
    if (sync->h_locked && ABS(error) <= sync->chip->hr_dead_band_ck)
        return;
    sync->h_locked = true;
    sync->h_correction = error;
    sync->reset_time = time;
    /* However often HR comes, end the line within the two that the timing generator looks ahead. */
    sync->end =
        MIN(for_next_line ? origin : origin + line_ck, sync->start + 2 * (Ticks)line_ck - 1);
    if (!for_next_line)
        sync->after.line_origin = origin;
}

static void reset_v(VideoSync *sync, Ticks time)
{
    const int32_t half_ck = sync->video->line_ck / 2;
    /* Half lines from VD's fall to the start of this line. If that is odd, VD falls in mid-line. */
    const int32_t since_vd =
        sync->chip->vr_advance_halves[sync->standard] -
        (int32_t)clock_floor_div(time - sync->after.line_origin + half_ck / 2, half_ck);
    const int32_t line = (since_vd + (since_vd % 2 ? sync->video->frame_lines : 0)) / 2;
    const int32_t change =
        (int32_t)clock_floor_mod(line - sync->after.line, sync->video->frame_lines);
    /* That line occurs in both frames of the count. Take the one that keeps LALT's phase. */
    set_line(sync, sync->after.line + change + (change % 2 ? sync->video->frame_lines : 0), time);
}

static void reset_lalt(VideoSync *sync, Ticks time, bool high)
{
    const int32_t meant =
        sync->after.line + (time - sync->after.line_origin > sync->video->line_ck / 2);
    if (sync->standard == STANDARD_PAL && video_sync_lalt(sync->standard, meant) != high)
        set_line(sync, sync->after.line + sync->video->frame_lines, time);
}

static void initialise(VideoSync *sync, Ticks time)
{
    const bool mid_line = video_odd_field_starts_in_mid_line(sync->standard);
    set_line(sync, first_line(sync->standard) - !mid_line, time);
    sync->reset_time = time;
    sync->after.line_origin = time - (mid_line ? sync->video->line_ck / 2 : sync->video->line_ck);
    sync->end = CLAMP(sync->after.line_origin + sync->video->line_ck, sync->start + 1,
                      sync->start + 2 * (Ticks)sync->video->line_ck - 1);
}

static void take_reset(VideoSync *sync, const Input *input, const TimingChecker *checker)
{
    const Ticks time = MAX(input->time, sync->start);
    const int64_t held_ns = sync->pins.held_ns;
    if (input->pin == PIN_LR) {
        timing_checker_at_least(checker, input->time_ns, "the pulse width of LR", held_ns,
                                SHORTEST_LR_NS);
        reset_lalt(sync, time, input->high);
    } else if (input->pin == PIN_HR && input->high) {
        timing_checker_at_least(checker, input->time_ns, "the pulse width of HR", held_ns,
                                sync->chip->shortest_hr_ns);
    } else if (input->pin == PIN_VR && input->high) {
        timing_checker_at_least(checker, input->time_ns, "the pulse width of VR", held_ns,
                                sync->chip->shortest_vr_ns);
    } else if (input->pin == PIN_HR) {
        sync_rules_check_reset(&sync->hr_period, input, sync->standard, checker);
        reset_h(sync, time);
    } else if (input->pin == PIN_VR) {
        sync_rules_check_reset(&sync->vr_period, input, sync->standard, checker);
        reset_v(sync, time);
    }
}

static void send_fall(InputQueue *outputs, Pin pin, Ticks time)
{
    input_queue_push(outputs, (Input){.time = time, .time_ns = NEVER, .pin = pin});
}

/* Sends the fall of VD, if by this count there is one between the two times. */
static void send_vd(const VideoSync *sync, SyncCount count, Ticks from, Ticks until,
                    InputQueue *outputs)
{
    const int32_t second_half = video_sync_field_half(sync->standard, count.line, 1);
    const Ticks time = count.line_origin + (second_half == 0 ? sync->video->line_ck / 2 : 0);
    if (second_half <= 1 && time >= from && time < until)
        send_fall(outputs, PIN_VD, time);
}

void video_sync_next_line(VideoSync *sync, InputQueue *inputs, InputQueue *outputs,
                          const TimingChecker *checker)
{
    sync->start = sync->end;
    sync->end += sync->video->line_ck;
    sync->before.line_origin = sync->after.line_origin = sync->start;
    sync->before.line = sync->after.line =
        sync->after.line + 1 < 2 * sync->video->frame_lines ? sync->after.line + 1 : 0;
    sync->reset_time = NEVER;
    sync->h_correction = 0;

    Input input;
    while (input_queue_pop(inputs, sync->end, &input)) {
        if (!pins_apply(&sync->pins, &input))
            continue;
        sync->h_locked &= input.pin != PIN_EXT;
        if (pins_is_high(&sync->pins, PIN_EXT))
            take_reset(sync, &input, checker);
        else if (input.pin == PIN_VINT && !input.high)
            initialise(sync, MAX(input.time, sync->start));
    }

    send_vd(sync, sync->before, sync->start, MIN(sync->reset_time, sync->end), outputs);
    if (sync->reset_time != NEVER)
        send_vd(sync, sync->after, sync->reset_time, sync->end, outputs);
    send_fall(outputs, PIN_HD, sync->end);
}

void video_sync_rest(VideoSync *sync, InputQueue *inputs, Ticks until)
{
    Input input;
    while (input_queue_pop(inputs, until, &input))
        pins_apply(&sync->pins, &input);
    sync->end = until;
}
