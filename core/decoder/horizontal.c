#include "core/decoder/horizontal.h"

enum { H_PINS = SENSOR_H1 | SENSOR_H2 };
/* A pause after more clocks than this lies within the line, not before it. */
enum { MOST_STRAY_CLOCKS = 64 };
/* Counts stop here, far beyond any line. */
enum { MOST_CLOCKS = 1 << 24 };

void horizontal_init(Horizontal *horizontal, uint32_t connected, const ScanLayout *layout)
{
    *horizontal = (Horizontal){.connected = connected & SENSOR_HORIZONTAL,
                               .line_pixels = scan_layout_line_pixels(layout),
                               .dummy_pixels = layout->dummy_pixels,
                               .summed_pixels = layout->summed_pixels};
}

void horizontal_set_line_time(Horizontal *horizontal, int64_t line_ns)
{
    /* That is more than a pixel's time in any line that has room for all, and less than two. */
    horizontal->pause_ns = line_ns / horizontal->line_pixels * 3 / 2;
}

static int32_t clocks_since(const Horizontal *horizontal, int64_t clock)
{
    return (int32_t)MIN(horizontal->clocks - clock, MOST_CLOCKS);
}

static void take_clock(Horizontal *horizontal, int64_t time_ns)
{
    HorizontalError *error = &horizontal->line.error;
    const int32_t before = clocks_since(horizontal, horizontal->first_clock);
    if (time_ns - horizontal->clock_ns > horizontal->pause_ns && !horizontal->is_unblanked &&
        before < horizontal->line.in_transfer + MOST_STRAY_CLOCKS)
        error->lead = before;
    if (horizontal->connected & SENSOR_RG)
        error->unreset = MAX(error->unreset, clocks_since(horizontal, horizontal->clocks_at_reset));
    horizontal->clocks++;
    horizontal->clock_ns = time_ns;
    horizontal->unmoved = horizontal->connected & H_PINS;
}

void horizontal_step(Horizontal *horizontal, int64_t time_ns, uint32_t pins, uint32_t changed)
{
    if (changed & ~pins & SENSOR_RG) {
        horizontal->resets++;
        horizontal->clocks_at_reset = horizontal->clocks;
    }
    /* A pixel reaches the output node as H1 falls, if H2 takes its turns too. */
    horizontal->unmoved &= ~changed;
    const uint32_t clock = horizontal->connected & SENSOR_H1 ? ~pins & SENSOR_H1 : pins & SENSOR_H2;
    if (changed & clock && !horizontal->unmoved)
        take_clock(horizontal, time_ns);
    if (changed & ~pins & SENSOR_PBLK && horizontal->connected & H_PINS &&
        !horizontal->is_unblanked) {
        horizontal->is_unblanked = true;
        horizontal->line.error.lead =
            clocks_since(horizontal, horizontal->first_clock) - horizontal->dummy_pixels;
    }
}

void horizontal_reach_output(Horizontal *horizontal, uint32_t pins)
{
    horizontal->clocks_at_output = horizontal->clocks;
    horizontal->pins_at_output = pins;
}

LineClocks horizontal_end_line(Horizontal *horizontal, bool next_drops)
{
    LineClocks line = horizontal->line;
    int32_t clocks = horizontal->line_pixels;
    if (horizontal->connected & H_PINS) {
        clocks = clocks_since(horizontal, horizontal->first_clock);
        clocks = next_drops ? clocks - clocks_since(horizontal, horizontal->clocks_at_output)
                            : MIN(clocks, horizontal->line_pixels + MAX(line.error.lead, 0));
    }
    line.error.surplus = clocks - horizontal->line_pixels;
    if (horizontal->connected & SENSOR_RG && horizontal->resets == horizontal->first_reset)
        line.error.unreset = clocks;
    line.error.unreset =
        line.error.unreset < horizontal->summed_pixels ? 0 : MIN(line.error.unreset, clocks);
    line.error.dummy_pixels = horizontal->dummy_pixels;
    return line;
}

void horizontal_drop(Horizontal *horizontal, bool is_first)
{
    LineClocks *line = &horizontal->line;
    if (is_first) {
        *line = (LineClocks){.wrong_at_rest = (horizontal->pins_at_output ^ SENSOR_AT_REST) &
                                              horizontal->connected & H_PINS};
        horizontal->first_clock = horizontal->clocks_at_output;
        horizontal->first_reset = horizontal->resets;
        horizontal->is_unblanked = false;
    }
    line->in_transfer = line->error.lead = clocks_since(horizontal, horizontal->first_clock);
}

void horizontal_check(const Horizontal *horizontal, const LineClocks *line, Breaches *breaches,
                      Ticks time)
{
    if (!horizontal->connected)
        return;
    const int64_t time_ns = timebase_ns(&breaches->timebase, time);
    const uint32_t clock = horizontal->connected & SENSOR_H1 ? SENSOR_H1 : SENSOR_H2;
    const HorizontalError *error = &line->error;
    if (line->in_transfer > 0) {
        breaches_add(breaches, RULE_H_IN_TRANSFER, clock, time_ns, line->in_transfer, 0);
    } else {
        breaches_add(breaches, RULE_H_REST, line->wrong_at_rest & SENSOR_H1, time_ns, 0, 1);
        breaches_add(breaches, RULE_H_REST, line->wrong_at_rest & SENSOR_H2, time_ns, 1, 0);
    }
    if (error->lead != line->in_transfer)
        breaches_add(breaches, RULE_H_LEAD, clock, time_ns, horizontal->dummy_pixels + error->lead,
                     horizontal->dummy_pixels);
    if (error->surplus != 0)
        breaches_add(breaches, error->surplus < 0 ? RULE_H_FEW : RULE_H_MANY, clock, time_ns,
                     horizontal->line_pixels + error->surplus, horizontal->line_pixels);
    if (error->unreset > 0)
        breaches_add(breaches, RULE_RG_MISSING, SENSOR_RG, time_ns, error->unreset, 0);
}
