#include "core/decoder/frame_cutter.h"

/* So many of the longest periods with no picture are given up as a gap, which bounds the memory. */
enum { GAP_PERIODS = 4 };

static int64_t time_ns(const FrameCutter *cutter, const Step *step)
{
    return timebase_ns(&cutter->breaches->timebase, step->event.time);
}

static void end_image(FrameCutter *cutter)
{
    cutter->image.is_set = false;
    cutter->slot = (cutter->slot + 1) % cutter->layout.fields;
    if (cutter->slot > 0)
        return;
    cutter->frames++;
    cutter->frame_end_step = cutter->image_step;
}

static void cut_image_short(FrameCutter *cutter)
{
    Step *last = steps_at(cutter->steps, cutter->image_step);
    if (cutter->image.is_read)
        breaches_add(cutter->breaches, RULE_FIELD_LINES, cutter->sync_pin, time_ns(cutter, last),
                     cutter->image_line, cutter->layout.image_lines);
    last->is_cut_short = true;
    end_image(cutter);
}

static void begin_image(FrameCutter *cutter, const Step *step)
{
    const ImageStart start = step->image_start;
    if (cutter->image.is_set)
        cut_image_short(cutter);
    /* An interlaced frame begins with the even rows, if the next field has them. */
    const bool skips = cutter->layout.interlaced && cutter->slot == 0 && start.parity == 1 &&
                       !cutter->has_skipped_field;
    cutter->has_skipped_field = skips;
    if (skips)
        return;

    if (cutter->slot == 1 && start.is_read && cutter->image.is_read &&
        start.parity == cutter->image.parity)
        breaches_add(cutter->breaches, RULE_INTERLACE, cutter->layout.open_gates[start.parity],
                     time_ns(cutter, step), 2, 1);
    if (cutter->images == 0) {
        cutter->first_period_start = start.period.start;
        cutter->first_image_time = step->event.time;
    }
    if (cutter->images++ == cutter->layout.fields)
        cutter->frame_ticks = step->event.time - cutter->first_image_time;
    cutter->image = start;
    cutter->image_line = 0;
}

static void take_image_line(FrameCutter *cutter, Step *step)
{
    horizontal_check(cutter->horizontal, &step->clocks, cutter->breaches, step->event.time);
    /* Empty packets may go ahead of the first rows. */
    const int32_t due = cutter->layout.line_transfers;
    if (cutter->image.is_read &&
        (cutter->image_line > 0 ? cutter->transfers != due : cutter->transfers < due))
        breaches_add(cutter->breaches, RULE_V_COUNT, SENSOR_V4, time_ns(cutter, step),
                     cutter->transfers, due);
    step->slot = cutter->slot;
    step->framing = (Framing){
        .image_line = cutter->image_line++,
        .parity = cutter->layout.interlaced ? (uint8_t)cutter->slot : cutter->image.parity,
        .period_end = cutter->image.period.end,
    };
    cutter->image_step = cutter->next_step;
    if (cutter->image_line == cutter->layout.image_lines)
        end_image(cutter);
}

static void leave_gap(FrameCutter *cutter, Step *step)
{
    step->ends_gap = true;
    step->framing = (Framing){.image_line = NO_IMAGE_LINE, .period_end = step->event.time};
    cutter->image.is_set = false;
    cutter->slot = cutter->transfers = 0;
    cutter->frames++;
    cutter->frame_end_step = cutter->next_step;
}

void frame_cutter_run(FrameCutter *cutter, int64_t end)
{
    for (; cutter->next_step < end; cutter->next_step++) {
        Step *step = steps_at(cutter->steps, cutter->next_step);
        step->framing.image_line = NO_IMAGE_LINE;
        if (step->image_start.is_set)
            begin_image(cutter, step);
        if (cutter->next_step - cutter->frame_end_step >
            (int64_t)GAP_PERIODS * cutter->most_period_steps)
            leave_gap(cutter, step);
        else if (step->ends_line && cutter->image.is_set)
            take_image_line(cutter, step);
        else if (step->event.open_gates && cutter->image.is_set && cutter->image.is_read)
            breaches_add(cutter->breaches, RULE_READOUT_IN_IMAGE, step->event.open_gates,
                         time_ns(cutter, step), cutter->image_line, cutter->layout.image_lines);
        cutter->transfers = step->ends_line ? 0 : cutter->transfers + step->event.transfers;
    }
}
