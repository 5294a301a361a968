#include "core/video/cxd1158m.h"

#include <math.h>

/* Our copy of the data sheet lacks its timing charts, so the edges are the broadcast standards' at
 * the nearest CL (assumed). The resets are from the data sheet; HR's advance is the middle of its
 * range. */
const SyncChip CXD1158M = {
    .edges = {[STANDARD_PAL] = {.hd_end = 91,
                                .sync_start = 23,
                                .sync_end = 90,
                                .equalising_end = 56,
                                .broad_end = 410,
                                .blanking_end = 171,
                                .blanks_half_line = true},
              [STANDARD_NTSC] = {.hd_end = 91,
                                 .sync_start = 21,
                                 .sync_end = 88,
                                 .equalising_end = 54,
                                 .broad_end = 409,
                                 .blanking_end = 156}},
    .hr_advance_ck = 91,
    .hr_dead_band_ck = 28,
    .vr_advance_halves = {[STANDARD_PAL] = 7, [STANDARD_NTSC] = 7},
    .shortest_hr_ns = 980,
    .shortest_vr_ns = 32000,
};

/* In CL after the fall of HD (assumed). */
static const struct {
    int32_t start, end;
} BURST[] = {
    [STANDARD_PAL] = {.start = 102, .end = 134}, [STANDARD_NTSC] = {.start = 97, .end = 133}};
enum { XWHD_END_CL = 140, CPO_START_CL = 35, CPO_END_CL = 70 };

static const double PAL_4FSC_HZ = 17734475;

#define CHIP_NAME "CXD1158M"
#define WIRES(WIRE)                                                                                \
    WIRE(HDO, OUTPUT)                                                                              \
    WIRE(VDO, OUTPUT)                                                                              \
    WIRE(SYNC, OUTPUT)                                                                             \
    WIRE(XBLK, OUTPUT)                                                                             \
    WIRE(XBFO, OUTPUT)                                                                             \
    WIRE(FLD, OUTPUT)                                                                              \
    WIRE(LALT, OUTPUT)                                                                             \
    WIRE(XWHD, OUTPUT)                                                                             \
    WIRE(CPO, OUTPUT)                                                                              \
    WIRE(COMP, OUTPUT)                                                                             \
    WIRE(COMP_DRIVEN, OUTPUT)                                                                      \
    WIRE(SC1, CLOCK_OUTPUT)                                                                        \
    WIRE(SC2, CLOCK_OUTPUT)                                                                        \
    WIRE(BSC, CLOCK_OUTPUT)                                                                        \
    WIRE(CLKI, CLOCK_INPUT)                                                                        \
    WIRE(CLKO, CLOCK_OUTPUT)                                                                       \
    WIRE(FSCI, CLOCK_INPUT)                                                                        \
    WIRE(FSCO, CLOCK_OUTPUT)                                                                       \
    WIRE(MODE, TIED)                                                                               \
    WIRE(TEST_1158, TIED)                                                                          \
    WIRE(EXT, INPUT)                                                                               \
    WIRE(HR, INPUT)                                                                                \
    WIRE(VR, INPUT)                                                                                \
    WIRE(LR, INPUT)                                                                                \
    WIRE(VINT, INPUT)

enum { WIRES(PINOUT_INDEX) WIRE_COUNT };
const Pinout CXD1158M_PINOUT = {(const Wire[]){WIRES(PINOUT_ROW)}, WIRE_COUNT};

static bool has_burst(Standard standard, int32_t line)
{
    if (standard == STANDARD_NTSC)
        return video_sync_field_half(standard, line, 0) >= 2 * 9;
    /* PAL has no burst in the nine lines from 623, 310, 622 and 311 of its four fields in turn, as
     * the standard numbers them. Our line 0 is its 311, and GAPS counts through two frames. */
    static const int32_t GAPS[] = {-2, 310, 622, 625 + 311};
    for (size_t i = 0; i < G_N_ELEMENTS(GAPS); i++) {
        if (clock_floor_mod(line + 311 - GAPS[i], 1250) < 9)
            return false;
    }
    return true;
}

/* The pulses that start within the gate, each at its full width. */
static void draw_burst(const Wave *wave, Clock clock, double gate_start, double gate_end)
{
    const double first = ceil((gate_start - clock.origin) / clock.period);
    const double cycles = round((gate_end - gate_start) / clock.period);
    const double from = clock.origin + first * clock.period;
    const Wave burst = wave_part(wave, from, from + (cycles - 0.25) * clock.period);
    if (burst.until > burst.from)
        wave_clock(&burst, BSC, clock);
}

static void draw_subcarriers(const Wave *wave, const VideoSync *sync, int32_t line,
                             double gate_start, double gate_end)
{
    const bool pal = sync->standard == STANDARD_PAL;
    const double ck_hz = (double)video_standard(STANDARD_PAL)->ck.hz_numerator;
    const double period = pal ? 4 * ck_hz / PAL_4FSC_HZ : 8;
    /* The standards' SC-H phase is 0: the subcarrier rises through zero as SYNC falls in line 1 of
     * the first field. PAL's frame starts three lines before that. */
    const Ticks line_1 =
        (pal ? 3 * sync->video->line_ck : 0) + 2 * CXD1158M.edges[sync->standard].sync_start;
    /* Both subcarriers repeat exactly after four seconds, so wrapping there keeps the precision. */
    const double origin =
        -fmod((double)clock_floor_mod(wave->start - line_1, 4 * (int64_t)ck_hz), period);
    wave_level(wave, SC1, false);
    wave_level(wave, SC2, false);
    wave_level(wave, BSC, false);
    if (!pal && pins_is_high(&sync->pins, PIN_EXT))
        return;

    const double switched = video_sync_lalt(sync->standard, line) || !pal ? 1 : -1;
    wave_clock(wave, SC1, (Clock){origin, period, period / 2, true});
    wave_clock(wave, SC2, (Clock){origin - switched * period / 4, period, period / 2, true});
    draw_burst(wave,
               (Clock){origin - period * (pal ? switched * 3 / 8 : 0.5), period, period / 2, true},
               gate_start, gate_end);
    if (pal) {
        wave_clock(wave, FSCI, (Clock){origin, period / 4, period / 8, true});
        wave_clock(wave, FSCO, (Clock){origin, period / 4, period / 8, false});
    }
}

static void draw_count(const Wave *wave, const VideoSync *sync, int32_t line, double origin)
{
    video_wave_sync(wave, sync, &(SyncWires){HDO, VDO, SYNC, XBLK, FLD}, line, origin);
    wave_level(wave, LALT, video_sync_lalt(sync->standard, line));
    wave_pulse(wave, XWHD, false, origin, origin + 2 * XWHD_END_CL);
    wave_pulse(wave, CPO, true, origin + 2 * CPO_START_CL, origin + 2 * CPO_END_CL);

    const double start = origin + 2 * BURST[sync->standard].start;
    const double end =
        has_burst(sync->standard, line) ? origin + 2 * BURST[sync->standard].end : start;
    wave_pulse(wave, XBFO, false, start, end);
    draw_subcarriers(wave, sync, line, start, end);
}

void cxd1158m_draw(const Wave *wave, const VideoSync *sync)
{
    video_wave_each_count(wave, sync, draw_count);
    wave_level(wave, MODE, sync->standard == STANDARD_PAL);
    wave_clock(wave, CLKI, (Clock){0, 2, 1, true});
    wave_clock(wave, CLKO, (Clock){0, 2, 1, false});

    /* COMP floats in lock. When HR moves PAL's line, it is driven for as long as the error: high if
     * the line went back, and low if it went forward. */
    const double error = sync->standard == STANDARD_PAL ? (double)sync->h_correction : 0;
    const double end = (double)(sync->end - wave->start);
    wave_pulse(wave, COMP_DRIVEN, true, end - fabs(error), end);
    wave_pulse(wave, COMP, true, end - error, end);
}
