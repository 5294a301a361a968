#include "core/drive/wave.h"

#include <math.h>

void wave_set(const Wave *wave, int32_t wire, double place, bool high)
{
    const Change change = {MAX(place, wave->from), wave->first_wire + wire, high};
    if (wave->wanted[change.wire] && change.place < wave->until)
        g_array_append_val(wave->changes, change);
}

void wave_level(const Wave *wave, int32_t wire, bool high)
{
    wave_set(wave, wire, wave->from, high);
}

void wave_pulse(const Wave *wave, int32_t wire, bool active, double from, double to)
{
    wave_level(wave, wire, !active);
    if (to > from) {
        wave_set(wave, wire, from, active);
        wave_set(wave, wire, to, !active);
    }
}

void wave_drive_pulse(const Wave *wave, int32_t wire, bool active, Pulse pulse)
{
    wave_pulse(wave, wire, active, (double)(pulse.start - wave->start),
               (double)(pulse.end - wave->start));
}

void wave_clock(const Wave *wave, int32_t wire, Clock clock)
{
    if (!wave->wanted[wave->first_wire + wire])
        return;
    const int64_t last = (int64_t)ceil((wave->until - clock.origin) / clock.period);
    for (int64_t i = (int64_t)floor((wave->from - clock.origin) / clock.period); i < last; i++) {
        wave_set(wave, wire, clock.origin + (double)i * clock.period, clock.active);
        wave_set(wave, wire, clock.origin + (double)i * clock.period + clock.width, !clock.active);
    }
}

void wave_sampling(const Wave *wave, int32_t wire, const SamplingPulses *pulses, SampledLevel level,
                   Clock clock, double pixel_ck)
{
    /* Where pixels are summed, the data level is that after the last. */
    clock.origin += pulses->starts[level] * pixel_ck + wave->sampling_delays[level] +
                    (level == SAMPLE_DATA ? clock.period - pixel_ck : 0);
    clock.width = pulses->width * pixel_ck;
    wave_clock(wave, wire, clock);
}

int64_t wave_place_ns(const Timebase *timebase, Ticks line_start, double place)
{
    const double tick_ns = clock_duration_s(timebase->rate, 1) * 1e9;
    const double whole = floor(place + 1e-6);
    return timebase_ns(timebase, line_start + (Ticks)whole) + llround((place - whole) * tick_ns);
}

static gint compare_places(gconstpointer first, gconstpointer second)
{
    const Change *a = first;
    const Change *b = second;
    return (a->place > b->place) - (a->place < b->place);
}

void wave_sort(const Wave *wave)
{
    g_array_sort(wave->changes, compare_places);
}

Wave wave_part(const Wave *wave, double from, double until)
{
    Wave part = *wave;
    part.from = MAX(from, wave->from);
    part.until = MIN(until, wave->until);
    return part;
}

/* A transfer moves the potential well along by four phases, by turns extending its front and giving
 * up its back. Each phase changes, and changes back, at these eighths of the transfer. */
static const int32_t STEPS[4][2] = {{2, 5}, {4, 7}, {1, 6}, {3, 8}};

/* Rows are read into phases 1 and 3, and phase 2 or phase 4 joins them, which picks the pairs. The
 * well steps forward from 12 to 123, or back through 412 and 41 to 341, and returns the same way.
 */
static void draw_readout(const Wave *wave, const VerticalClocks *clocks, const DriveLine *line)
{
    static const int32_t PHASE_OF_STEP[] = {3, 1, 2};
    const double step = (double)(line->readout.end - line->readout.start) / 4;
    for (int32_t i = line->pairing ? 2 : 0; i < 3; i++) {
        const int32_t phase = PHASE_OF_STEP[i];
        const bool resting = (phase < 2) == clocks->holding_level;
        const double margin = (4 - i) * step;
        wave_set(wave, clocks->phases[phase], (double)(line->readout.start - wave->start) - margin,
                 !resting);
        wave_set(wave, clocks->phases[phase], (double)(line->readout.end - wave->start) + margin,
                 resting);
    }
}

void wave_vertical(const Wave *wave, const VerticalClocks *clocks, const DriveLine *line)
{
    const Transfers *transfers = &line->transfers;
    for (int32_t phase = 0; phase < 4; phase++) {
        const bool resting = (phase < 2) == clocks->holding_level;
        const int32_t wire = clocks->phases[phase];
        wave_level(wave, wire, resting);
        for (int32_t i = 0; i < transfers->count + line->transfer_under_way; i++) {
            const double end =
                (double)(transfers->first - wave->start) + (double)i * transfers->spacing;
            wave_set(wave, wire, end - clocks->span * (8 - STEPS[phase][0]) / 8, !resting);
            wave_set(wave, wire, end - clocks->span * (8 - STEPS[phase][1]) / 8, resting);
        }
    }
    if (drive_pulse_fires(line->readout))
        draw_readout(wave, clocks, line);
}
