#include "core/decoder/decoder.h"

#include <math.h>

#define NO_STEP INT64_MAX

/* A period of more steps is cut off, which bounds the memory. A right one has up to five for each
 * stage. */
enum { MOST_PERIOD_STEPS = 1 << 14, MOST_STEPS_PER_STAGE = 8 };
/* An AF mode's PBLK lets fewer lines than this through before its frame shift. */
enum { FEWEST_AF_LINES = 8 };
/* How often a pixel must be sampled to count H1's two levels, and to see each pulse of RG. */
enum { H_SAMPLES = 4, RG_SAMPLES = 10 };

static void drop_if_coarse(Decoder *decoder, uint32_t pins, int32_t samples, const char *names)
{
    DecoderSetup *setup = &decoder->setup;
    const double pixel_ns = 1e9 * clock_duration_s(setup->timebase.rate, setup->layout.pixel_ck);
    if (!(setup->connected & pins) || setup->sample_period_ns * samples <= pixel_ns)
        return;
    setup->connected &= ~pins;
    breaches_warn(
        &decoder->breaches, 0,
        "%s sampled too coarsely, and taken as right: a sample is %.1f ns, and may be %.1f", names,
        setup->sample_period_ns, pixel_ns / samples);
}

void decoder_init(Decoder *decoder, const DecoderSetup *setup, const CcdtgDriveListener *listener)
{
    *decoder = (Decoder){.setup = *setup,
                         .steps.steps = g_array_new(FALSE, FALSE, sizeof(Step)),
                         .line_ns = clock_duration_ns(setup->timebase.rate, setup->layout.line_ck),
                         .clocking_step = NO_STEP};
    breaches_init(&decoder->breaches, listener, setup->wires, setup->timebase);
    decoder->cutter = (FrameCutter){
        .steps = &decoder->steps,
        .breaches = &decoder->breaches,
        .horizontal = &decoder->horizontal,
        .layout = setup->layout,
        .most_period_steps = MAX(MOST_PERIOD_STEPS, MOST_STEPS_PER_STAGE * setup->stages),
        .sync_pin = setup->connected & SENSOR_VD ? SENSOR_VD : SENSOR_PBLK};
}

void decoder_clear(Decoder *decoder)
{
    breaches_clear(&decoder->breaches);
    g_array_unref(decoder->steps.steps);
}

static Ticks ticks_at(const Decoder *decoder, int64_t time_ns)
{
    return timebase_ticks(&decoder->setup.timebase, time_ns);
}

static void cut_frames(Decoder *decoder)
{
    frame_cutter_run(&decoder->cutter,
                     MIN(decoder->finder.period.first_step, decoder->clocking_step));
}

static void end_clocking(Decoder *decoder, bool next_drops)
{
    if (decoder->clocking_step == NO_STEP)
        return;
    steps_at(&decoder->steps, decoder->clocking_step)->clocks =
        horizontal_end_line(&decoder->horizontal, next_drops);
    decoder->clocking_step = NO_STEP;
}

/* A line's last pixels may come after the next has started, so its clocks are counted later. */
static void end_line(Decoder *decoder, int64_t time_ns)
{
    end_clocking(decoder, false);
    if (decoder->line_has_transfer && decoder->horizontal.connected)
        decoder->clocking_step = steps_end(&decoder->steps);
    field_finder_end_line(&decoder->finder, ticks_at(decoder, time_ns));
    decoder->line_has_transfer = false;
    decoder->line_start_ns = time_ns;
    cut_frames(decoder);
}

static void end_timed_line(Decoder *decoder, int64_t time_ns)
{
    decoder->line_ns = time_ns - decoder->line_start_ns;
    horizontal_set_line_time(&decoder->horizontal, decoder->line_ns);
    end_line(decoder, time_ns);
}

static void end_period(Decoder *decoder, int64_t time_ns, PeriodEnd end)
{
    field_finder_end_period(&decoder->finder, ticks_at(decoder, time_ns), end);
    cut_frames(decoder);
}

static void follow_hd_and_vd(Decoder *decoder, int64_t time_ns, uint32_t falls)
{
    if (falls & SENSOR_HD)
        end_timed_line(decoder, time_ns);
    if (!(falls & SENSOR_VD))
        return;
    const int64_t into_line_ns = time_ns - decoder->line_start_ns;
    const bool in_mid_line = into_line_ns > decoder->line_ns / 4 &&
                             into_line_ns < decoder->line_ns - decoder->line_ns / 4;
    end_period(decoder, time_ns, in_mid_line ? PERIOD_ENDS_IN_MID_LINE : PERIOD_ENDS_AT_VD);
}

/* A line ends as PBLK falls, and a field when it then stays low for longer than a line. */
static void follow_pblk(Decoder *decoder, int64_t time_ns, uint32_t changed)
{
    const bool was_blanked = (decoder->pins & SENSOR_PBLK) != 0;
    if (was_blanked && decoder->unblanked_lines > 0 &&
        time_ns - decoder->blanked_ns > decoder->line_ns) {
        if (decoder->setup.layout.skipped_lines == 0 || decoder->unblanked_lines >= FEWEST_AF_LINES)
            end_period(decoder, decoder->blanked_ns, PERIOD_ENDS_AT_VD);
        decoder->unblanked_lines = 0;
    }
    if (!(changed & SENSOR_PBLK))
        return;
    if (was_blanked) {
        decoder->unblanked_ns = time_ns;
        return;
    }
    /* A generator may unblank the tail of the line before its first. */
    if (decoder->unblanked_lines == 0 && time_ns - decoder->unblanked_ns < decoder->line_ns / 8)
        return;
    if (decoder->unblanked_lines == 0)
        decoder->finder.period.unblanked_line = decoder->finder.period.lines;
    decoder->blanked_ns = time_ns;
    decoder->unblanked_lines = MIN(decoder->unblanked_lines + 1, FEWEST_AF_LINES);
    (decoder->unblanked_lines > 1 ? end_timed_line : end_line)(decoder, time_ns);
}

static void take_transfer(Decoder *decoder, int64_t time_ns)
{
    /* Between fields PBLK marks no lines, so there a wait between two transfers parts them. */
    if (!(decoder->setup.connected & SENSOR_HD) && decoder->pins & SENSOR_PBLK &&
        decoder->line_has_transfer && time_ns - decoder->transfer_ns > decoder->line_ns / 2)
        end_line(decoder, time_ns);
    decoder->transfer_ns = time_ns;
    end_clocking(decoder, true);
    horizontal_drop(&decoder->horizontal, !decoder->line_has_transfer);
    decoder->line_has_transfer = true;
}

static void follow_vertical(Decoder *decoder, int64_t time_ns, uint32_t pins, uint32_t changed)
{
    VerticalEvent event;
    const bool happens = vertical_step(&decoder->vertical, pins, &event);
    if (event.reaches_output)
        horizontal_reach_output(&decoder->horizontal, pins);
    if (event.reverses)
        breaches_add(&decoder->breaches, RULE_V_ORDER, changed & SENSOR_PHASES, time_ns, -1, 1);
    if (!happens)
        return;
    vertical_time_event(&decoder->vertical, &event, ticks_at(decoder, time_ns));
    if (event.transfers)
        take_transfer(decoder, time_ns);
    if (vertical_event_moves_charge(&event))
        field_finder_take(&decoder->finder, &event);
}

static void begin(Decoder *decoder, int64_t time_ns, uint32_t pins)
{
    drop_if_coarse(decoder, SENSOR_H1 | SENSOR_H2, H_SAMPLES, "H1 and H2 are");
    drop_if_coarse(decoder, SENSOR_RG, RG_SAMPLES, "RG is");
    const DecoderSetup *setup = &decoder->setup;
    if (setup->sample_period_ns >= setup->limits.v_step_ns)
        breaches_warn(&decoder->breaches, 0,
                      "a sample of %.0f ns hides most breaches of the vertical pulses' timing",
                      setup->sample_period_ns);
    const double tick_ns = 1e9 * clock_duration_s(setup->timebase.rate, 1);
    decoder->has_begun = true;
    decoder->pins = pins & setup->connected;
    decoder->start = ticks_at(decoder, time_ns);
    decoder->line_start_ns = decoder->blanked_ns = decoder->unblanked_ns = time_ns;
    vertical_init(&decoder->vertical, pins, setup->stages,
                  ticks_at(decoder, setup->limits.readout_ns),
                  (Ticks)ceil(setup->sample_period_ns / tick_ns));
    horizontal_init(&decoder->horizontal, setup->connected, &setup->layout);
    horizontal_set_line_time(&decoder->horizontal, decoder->line_ns);
    edge_rules_init(&decoder->rules, &decoder->breaches, &setup->limits, setup->sample_period_ns,
                    setup->connected, &decoder->vertical, time_ns);
    field_finder_init(&decoder->finder, &decoder->steps, &decoder->breaches, &setup->layout,
                      setup->connected, decoder->start);
    /* A capture that is triggered by sync starts with it low. */
    if (decoder->pins & SENSOR_HD)
        end_line(decoder, time_ns);
    if (decoder->pins & (setup->connected & SENSOR_VD ? SENSOR_VD : SENSOR_PBLK))
        end_period(decoder, time_ns, PERIOD_ENDS_AT_VD);
}

void decoder_take(Decoder *decoder, int64_t time_ns, uint32_t pins)
{
    if (!decoder->has_begun) {
        begin(decoder, time_ns, pins);
        return;
    }
    pins &= decoder->setup.connected;
    const uint32_t changed = pins ^ decoder->pins;
    if (decoder->setup.connected & SENSOR_HD)
        follow_hd_and_vd(decoder, time_ns, changed & pins);
    else
        follow_pblk(decoder, time_ns, changed);
    if (changed & (SENSOR_HORIZONTAL | SENSOR_PBLK))
        horizontal_step(&decoder->horizontal, time_ns, pins, changed);
    if (changed & SENSOR_VERTICAL)
        follow_vertical(decoder, time_ns, pins, changed);
    edge_rules_check(&decoder->rules, time_ns, pins, changed, &decoder->vertical,
                     decoder->horizontal.clocks);
    decoder->pins = decoder->finder.pins = pins;
    decoder->moved_pins |= changed;
    decoder->finder.period.moved_pins |= changed;

    if (steps_end(&decoder->steps) - decoder->finder.period.first_step >
        decoder->cutter.most_period_steps) {
        decoder->clocking_step = NO_STEP;
        end_period(decoder, time_ns, PERIOD_IS_CUT_OFF);
    }
}

void decoder_end(Decoder *decoder, int64_t time_ns)
{
    const uint32_t connected = decoder->setup.connected;
    decoder->has_ended = true;
    decoder->clocking_step = NO_STEP;
    end_period(decoder, time_ns, PERIOD_IS_CUT_OFF);
    if (decoder->finder.readouts == 0)
        breaches_add(&decoder->breaches, RULE_NO_READOUT, decoder->setup.layout.open_gates[0],
                     time_ns, 0, 1);
    const uint32_t sync = connected & SENSOR_HD ? SENSOR_HD | SENSOR_VD : SENSOR_PBLK;
    breaches_add(&decoder->breaches, RULE_NO_SYNC, sync & ~decoder->moved_pins, time_ns, 0, 1);
}
