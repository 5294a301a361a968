#include "core/decoder/playback.h"

/* An exposure can last a frame, its lag comes from the one before, and a field is shown after both.
 */
enum { PAST_FRAMES = 3 };

bool playback_has_frame(const Playback *playback)
{
    const Decoder *decoder = playback->decoder;
    const FrameCutter *cutter = &decoder->cutter;
    const bool can_start = cutter->frame_ticks > 0 || cutter->frames > 1 || decoder->has_ended;
    return can_start && cutter->frames > playback->frames;
}

Ticks playback_past_start(Playback *playback)
{
    if (playback->decoder->cutter.frame_ticks > 0)
        playback->frame_ticks = playback->decoder->cutter.frame_ticks;
    return playback->decoder->start - PAST_FRAMES * playback->frame_ticks;
}

Ticks playback_first_frame_start(const Playback *playback)
{
    const Decoder *decoder = playback->decoder;
    return decoder->cutter.images > 0 ? decoder->cutter.first_period_start : decoder->start;
}

static void describe(const Step *step, Ticks earlier, DriveLine *line, DriveError *error)
{
    VerticalEvent event = step->event;
    event.time -= earlier;
    vertical_event_describe(&event, line, error);
    line->clocks_out = step->ends_line || step->ends_gap;
    error->horizontal = step->clocks.error;
}

void playback_play_past(const Playback *playback, DriveFunction drive, void *user)
{
    const Steps *steps = &playback->decoder->steps;
    const Ticks end = playback->decoder->start + playback->frame_ticks;
    for (int32_t frames = PAST_FRAMES; frames > 0; frames--) {
        for (int64_t i = 0; i < steps_end(steps) && steps_at(steps, i)->event.time < end; i++) {
            DriveLine line;
            DriveError error;
            describe(steps_at(steps, i), frames * playback->frame_ticks, &line, &error);
            drive(user, &line, &error);
        }
    }
}

/* A slow shutter repeats after more than a frame, so the past that was played has the wrong lag for
 * it. The time between two readouts tells the cycle: it is half of one if they read other rows. */
static Ticks cycle_for_lag(Playback *playback, const VerticalEvent *event)
{
    const Ticks period = MAX(playback->frame_ticks / playback->decoder->setup.layout.fields, 1);
    const int64_t periods = (event->time - playback->last_readout + period / 2) / period;
    const bool is_needed =
        playback->last_gates && event->open_gates & ~playback->complete_gates && periods > 1;
    const Ticks cycle = periods * period * (event->open_gates == playback->last_gates ? 1 : 2);
    playback->complete_gates |= event->open_gates & playback->emptied_gates;
    playback->emptied_gates |= event->open_gates;
    playback->last_gates = event->open_gates;
    playback->last_readout = event->time;
    return is_needed ? cycle : 0;
}

static void finish_frame(Playback *playback)
{
    Steps *steps = &playback->decoder->steps;
    playback->frames++;
    g_array_remove_range(steps->steps, 0, (guint)(playback->next_step - steps->first));
    steps->first = playback->next_step;
}

bool playback_next_line(Playback *playback, BoardLine *line, DriveError *error)
{
    const ScanLayout *layout = &playback->decoder->setup.layout;
    const Step *step = steps_at(&playback->decoder->steps, playback->next_step);
    describe(step, 0, &line->drive, error);
    if (step->event.drains)
        playback->emptied_gates = SENSOR_GATES;
    if (step->event.open_gates)
        error->repeats_after = cycle_for_lag(playback, &step->event);

    line->drive.summed_pixels = layout->summed_pixels;
    line->blades = BLADES_UNCHANGED;
    line->framing = step->framing;
    line->framing.image_line += playback->empty_lines;
    line->framing.ends_image = line->framing.image_line == layout->image_lines - 1;
    line->slot = step->slot;
    line->ends_frame = line->framing.ends_image && step->slot == layout->fields - 1;
    playback->empty_lines =
        step->is_cut_short && !line->framing.ends_image ? playback->empty_lines + 1 : 0;
    playback->next_step += playback->empty_lines == 0;
    const bool ends_gap = step->ends_gap;
    if (line->ends_frame || ends_gap)
        finish_frame(playback);
    return !ends_gap;
}
