#include "core/decoder/field_finder.h"

#define NOT_SEEN INT64_MIN

enum { EVEN_ROW_GATES = 0x5, ODD_ROW_GATES = 0xA, NO_PARITY = -1 };
/* A readout this near the end of a period may have its first rows in the next. */
enum { MOST_WAITING_LINES = 8 };

static void begin_period(FieldFinder *finder, Ticks time, PeriodEnd cause)
{
    finder->period =
        (Period){.has_vd = cause != PERIOD_IS_CUT_OFF,
                 .is_vd_in_mid_line = cause == PERIOD_ENDS_IN_MID_LINE,
                 .start = time,
                 .line_start = cause == PERIOD_ENDS_IN_MID_LINE ? finder->line_start : time,
                 .first_step = steps_end(finder->steps),
                 .first_row_line = NO_IMAGE_LINE,
                 .unblanked_line = NO_IMAGE_LINE,
                 .summary.exposure_ns = -1};
}

void field_finder_init(FieldFinder *finder, Steps *steps, Breaches *breaches,
                       const ScanLayout *layout, uint32_t connected, Ticks start)
{
    *finder = (FieldFinder){.steps = steps,
                            .breaches = breaches,
                            .layout = *layout,
                            .connected = connected,
                            .line_start = start,
                            .emptied = {NOT_SEEN, NOT_SEEN, NOT_SEEN, NOT_SEEN},

                            .last_parity = NO_PARITY};
    begin_period(finder, start, PERIOD_IS_CUT_OFF);
}

static int64_t time_ns(const FieldFinder *finder, Ticks time)
{
    return timebase_ns(&finder->breaches->timebase, time);
}

static void take_readout(FieldFinder *finder, const VerticalEvent *event)
{
    FieldReadout *readout = &finder->waiting;
    if (readout->gates & event->open_gates)
        readout->gates = 0;
    readout->gates |= event->open_gates;
    readout->pairing = event->pairing;
    readout->line = finder->period.lines;
    readout->time = event->time;
    if (event->open_gates & EVEN_ROW_GATES)
        readout->packets[0] = finder->transfers + event->packets_ahead;
    if (event->open_gates & ODD_ROW_GATES)
        readout->packets[1] = finder->transfers + event->packets_ahead + event->pairing;

    CcdtgFieldSummary *summary = &finder->period.summary;
    finder->readouts++;
    summary->readouts++;
    summary->readout_time_ns = time_ns(finder, event->time);
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        if (!(event->open_gates >> gate & 1))
            continue;
        const Ticks emptied = finder->emptied[gate];
        summary->exposure_ns =
            emptied == NOT_SEEN
                ? -1
                : clock_duration_ns(finder->breaches->timebase.rate, event->time - emptied);
        finder->emptied[gate] = event->time;
    }
}

void field_finder_take(FieldFinder *finder, const VerticalEvent *event)
{
    const Step step = {.event = *event};
    g_array_append_val(finder->steps->steps, step);
    for (int32_t gate = 0; event->drains && gate < READOUT_GATES; gate++)
        finder->emptied[gate] = event->time;
    if (event->open_gates)
        take_readout(finder, event);
    finder->period.summary.shutter_pulses += event->drains && !event->open_gates;
    finder->period.summary.transfers += event->transfers;
    finder->transfers += event->transfers;
}

static bool mixes_rows(const ScanLayout *layout)
{
    return layout->interlaced && layout->open_gates[0] == layout->open_gates[1];
}

/* The packet of an image's first line. A mixed field that has row 0 alone begins with the next. */
static int64_t first_packet(const ScanLayout *layout, const FieldReadout *readout)
{
    if (readout->gates & ODD_ROW_GATES)
        return readout->packets[1];
    return readout->packets[0] + (mixes_rows(layout) ? readout->pairing : 0);
}

void field_finder_end_line(FieldFinder *finder, Ticks time)
{
    const Step step = {.event.time = time, .ends_line = true};
    g_array_append_val(finder->steps->steps, step);
    Period *period = &finder->period;
    if (finder->waiting.gates &&
        finder->transfers > first_packet(&finder->layout, &finder->waiting)) {
        if (period->first_row_line == NO_IMAGE_LINE) {
            period->first_row_line = period->lines;
            period->readout = finder->waiting;
        }
        finder->waiting.gates = 0;
    }
    period->lines++;
    finder->line_start = time;
}

static int32_t parity_of_readout(const FieldFinder *finder, const FieldReadout *readout)
{
    const bool reads_even = (readout->gates & EVEN_ROW_GATES) != 0;
    const bool reads_odd = (readout->gates & ODD_ROW_GATES) != 0;
    if (!mixes_rows(&finder->layout) && reads_even != reads_odd)
        return reads_odd;
    if (!reads_even || !reads_odd)
        return readout->pairing;
    const int64_t apart = readout->packets[1] - readout->packets[0];
    if (apart < 0 || apart > 1)
        breaches_add(finder->breaches, RULE_ROW_PAIRS, readout->gates & ODD_ROW_GATES,
                     time_ns(finder, readout->time), apart < 0 ? -apart : apart - 1, 0);
    return apart > 0;
}

static int32_t parity_of_period(const FieldFinder *finder)
{
    const Period *period = &finder->period;
    if (finder->layout.fields == 1)
        return 0;
    if (period->readout.gates)
        return parity_of_readout(finder, &period->readout);
    if (finder->last_parity != NO_PARITY)
        return finder->last_parity ^ finder->layout.interlaced;
    return finder->layout.interlaced && finder->connected & SENSOR_VD &&
           period->is_vd_in_mid_line != finder->layout.first_vd_in_mid_line;
}

static void check_pins(FieldFinder *finder, int32_t parity)
{
    const Period *period = &finder->period;
    const uint32_t gates = period->readout.gates;
    const uint32_t due = finder->layout.open_gates[parity];
    const int64_t readout_ns = time_ns(finder, period->readout.time);
    if (gates) {
        breaches_add(finder->breaches, RULE_READOUT_MISSING, due & ~gates, readout_ns, 0, 1);
        breaches_add(finder->breaches, RULE_READOUT_EXTRA, gates & ~due, readout_ns, 1, 0);
    }
    if (period->lines < finder->layout.image_lines)
        return;
    if (!gates && period->summary.readouts == 0 && period->summary.shutter_pulses > 0 &&
        finder->readouts > 0 && !finder->has_warned) {
        finder->has_warned = true;
        breaches_warn(finder->breaches, time_ns(finder, period->start),
                      "this field has shutter pulses but no readout; a processed frame holds the "
                      "last that had one");
    }
    /* A generator may rest its clocks through the periods of a long exposure. */
    const uint32_t clocks =
        (finder->connected & (SENSOR_PHASES | SENSOR_HORIZONTAL)) | (finder->pins & SENSOR_GATES);
    if (gates || period->moved_pins & SENSOR_PHASES)
        breaches_add(finder->breaches, RULE_STUCK, clocks & ~period->moved_pins,
                     time_ns(finder, period->start), 0, 1);
}

static int32_t image_line_of_period(FieldFinder *finder, int32_t parity)
{
    const Period *period = &finder->period;
    const ScanLayout *layout = &finder->layout;
    const int32_t our_line = layout->first_image_line[parity];
    const bool has_first_row = period->first_row_line != NO_IMAGE_LINE;
    /* With no HD, lines cannot be counted while PBLK blanks them. */
    if (!(finder->connected & SENSOR_HD) && (!has_first_row || layout->skipped_lines > 0))
        return period->unblanked_line;
    if (has_first_row && period->has_vd)
        finder->lines_late = period->first_row_line + layout->skipped_lines - our_line;
    if (has_first_row)
        return period->first_row_line + layout->skipped_lines;
    return period->has_vd ? MAX(our_line + finder->lines_late, 0) : NO_IMAGE_LINE;
}

static void place_image(FieldFinder *finder, int32_t parity, Ticks end)
{
    const Period *period = &finder->period;
    int32_t line = image_line_of_period(finder, parity);
    if (!period->readout.gates && period->lines < finder->layout.image_lines)
        return;
    finder->last_parity = parity;
    for (int64_t i = period->first_step; line >= 0 && i < steps_end(finder->steps); i++) {
        Step *step = steps_at(finder->steps, i);
        if (step->ends_line && line-- == 0)
            step->image_start = (ImageStart){
                true, period->readout.gates != 0, (uint8_t)parity, {period->line_start, end}};
    }
}

static void report_period(FieldFinder *finder, Ticks end)
{
    const Period *period = &finder->period;
    const CcdtgDriveListener *listener = &finder->breaches->listener;
    CcdtgFieldSummary summary = period->summary;
    summary.number = finder->fields++;
    summary.time_ns = time_ns(finder, period->start);
    summary.duration_ns = time_ns(finder, end) - summary.time_ns;
    summary.lines = period->lines;
    if (listener->field)
        listener->field(listener->user, &summary);
}

void field_finder_end_period(FieldFinder *finder, Ticks time, PeriodEnd end)
{
    Period *period = &finder->period;
    FieldReadout *waiting = &finder->waiting;
    waiting->line -= period->lines;
    if (waiting->gates && -waiting->line > MOST_WAITING_LINES) {
        if (!period->readout.gates)
            period->readout = *waiting;
        waiting->gates = 0;
    }
    waiting->line = MAX(waiting->line, -MOST_WAITING_LINES);
    if ((period->has_vd && period->lines > 0) || period->summary.readouts > 0) {
        const int32_t parity = parity_of_period(finder);
        check_pins(finder, parity);
        place_image(finder, parity, end == PERIOD_ENDS_IN_MID_LINE ? finder->line_start : time);
        report_period(finder, time);
    }
    begin_period(finder, time, end);
}
