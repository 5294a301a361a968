#include "core/video/cxd1257ar.h"

#include <math.h>

static VideoRequest request(const Pins *pins, VideoShutter serial, Standard standard)
{
    VideoRequest asked = {
        .shutter = serial,
        .xsg_enabled = pin_is_high(pins, PIN_HTSG),
        .xsub_enabled = true,
        .standby = pin_is_high(pins, PIN_GM) && !pin_is_high(pins, PIN_CLP2),
    };
    if (pin_is_high(pins, PIN_PS)) {
        const int32_t index = video_port_parallel_index(pins);
        asked.shutter = video_port_parallel_speed(index, standard);
        asked.shutter.mode =
            (VideoShutterMode)(pin_is_high(pins, PIN_SMD1) + 2 * pin_is_high(pins, PIN_SMD2));
        if (asked.shutter.mode == VIDEO_SHUTTER_LOW_SPEED)
            asked.shutter.load = (uint16_t)(0x1FE - index);
    }
    return asked;
}

/* The fixed exposures and the length of the stop are grade C. The places are assumed, so that the
 * picture fills active video. */
const VideoChip CXD1257AR = {
    .name = "CXD1257AR",
    .places = {[STANDARD_PAL] = {912, 16, 299, 3, 13, 103, 260, 308},
               [STANDARD_NTSC] = {927, 11, 253, 3, 11, 86, 247, 295}},
    .resting_high = PIN_BIT(PIN_ED0) | PIN_BIT(PIN_ED1) | PIN_BIT(PIN_ED2) | PIN_BIT(PIN_SMD1) |
                    PIN_BIT(PIN_SMD2) | PIN_BIT(PIN_HTSG) | PIN_BIT(PIN_CLP2) | PIN_BIT(PIN_CLP3),
    .request = request,
    .forbidden = {PIN_BIT(PIN_GM) | PIN_BIT(PIN_TEST2), PIN_BIT(PIN_TEST2),
                  "TEST2 is high with GM low, which is none of the three signal modes"},
};

enum {
    XSP1 = VIDEO_COMMON_WIRES,
    XSP2,
    XSH1,
    XSH2,
    XDL1,
    XDL2,
    XCK,
    MCK,
    CL,
    CK,
    OSCI,
    OSCO,
    BFG,
    ID,
    WEN,
    CLP2,
    CLP3,
    EF,
    D4,
    HD = D4 + 4,
    VD,
};
enum { BFG_START_CK = 194, BFG_END_CK = 268 };

#define TIED(name)                                                                                 \
    {                                                                                              \
        name, PIN_NONE, WIRE_INPUT                                                                 \
    }

static const Wire WIRES[] = {
    {.name = "XV1"},
    {.name = "XV2"},
    {.name = "XV3"},
    {.name = "XV4"},
    {.name = "XSG1"},
    {.name = "XSG2"},
    {.name = "XSUB"},
    CLOCK_WIRE("H1"),
    CLOCK_WIRE("H2"),
    CLOCK_WIRE("RG"),
    CLOCK_WIRE("XSHP"),
    CLOCK_WIRE("XSHD"),
    {.name = "CLP1"},
    {.name = "CLP4"},
    {.name = "PBLK"},
    [XSP1] = CLOCK_WIRE("XSP1"),
    CLOCK_WIRE("XSP2"),
    CLOCK_WIRE("XSH1"),
    CLOCK_WIRE("XSH2"),
    CLOCK_WIRE("XDL1"),
    CLOCK_WIRE("XDL2"),
    CLOCK_WIRE("XCK"),
    CLOCK_WIRE("MCK"),
    CLOCK_WIRE("CL"),
    {"CK", PIN_NONE, WIRE_PIXEL_RATE | WIRE_INPUT},
    {"OSCI", PIN_NONE, WIRE_PIXEL_RATE | WIRE_INPUT},
    CLOCK_WIRE("OSCO"),
    [BFG] = {.name = "BFG"},
    {.name = "ID"},
    {.name = "WEN"},
    [CLP2] = {"CLP2", PIN_CLP2, WIRE_INPUT},
    {"CLP3", PIN_CLP3, WIRE_INPUT},
    [EF] = TIED("EF"),
    TIED("D4"),
    TIED("D1"),
    TIED("D3"),
    TIED("TEST"),
    [HD] = {"HD", PIN_HD, WIRE_INPUT},
    {"VD", PIN_VD, WIRE_INPUT},
    {"ED0", PIN_ED0, WIRE_INPUT | WIRE_PULLED_UP},
    {"ED1", PIN_ED1, WIRE_INPUT | WIRE_PULLED_UP},
    {"ED2", PIN_ED2, WIRE_INPUT | WIRE_PULLED_UP},
    {"PS", PIN_PS, WIRE_INPUT | WIRE_PULLED_UP},
    {"SMD1", PIN_SMD1, WIRE_INPUT | WIRE_PULLED_UP},
    {"SMD2", PIN_SMD2, WIRE_INPUT | WIRE_PULLED_UP},
    {"HTSG", PIN_HTSG, WIRE_INPUT | WIRE_PULLED_UP},
    {"D2", PIN_D2, WIRE_INPUT | WIRE_PULLED_DOWN},
    {"GM", PIN_GM, WIRE_INPUT | WIRE_PULLED_DOWN},
    {"TEST2", PIN_TEST2, WIRE_INPUT},
    {.name = "XVCT"},
    {.name = "A0"},
    {.name = "A1"},
    {.name = "A2"},
    {.name = "A3"},
    {.name = "A4"},
    {.name = "A5"},
};

const WireSet CXD1257AR_WIRES = {"CXD1257AR", WIRES, G_N_ELEMENTS(WIRES)};

bool cxd1257ar_cl_runs(const VideoTiming *timing)
{
    return !timing->request.standby || pin_is_high(&timing->pins, PIN_CLP3);
}

bool cxd1257ar_drives(const VideoTiming *timing, Pin pin)
{
    return (pin == PIN_CLP2 || pin == PIN_CLP3) && !pin_is_high(&timing->pins, PIN_GM);
}

static void draw_signal_processing(const Wave *wave, const VideoTiming *timing)
{
    const bool analogue = !pin_is_high(&timing->pins, PIN_GM);
    const bool separates = analogue || pin_is_high(&timing->pins, PIN_TEST2);
    for (int32_t i = 0; i < 2; i++) {
        wave_level(wave, XSP1 + i, true);
        wave_level(wave, XSH1 + i, false);
        wave_level(wave, XDL1 + i, i == 0);
        /* Each of a pair takes every other pixel, which is one of a line's two colours. */
        if (separates) {
            wave_clock(wave, XSP1 + i, video_pixel_clock(timing, 2, i + 0.75, 0.25, false));
            wave_clock(wave, XSH1 + i, video_pixel_clock(timing, 2, i, 1, true));
        }
        if (analogue)
            wave_clock(wave, XDL1 + i, video_pixel_clock(timing, 1, 0, 0.5, i == 0));
    }
    if (analogue)
        video_wave_clamps(wave, timing, CLP2, CLP3);
    wave_pulse(wave, BFG, true, BFG_START_CK, BFG_END_CK);
}

void cxd1257ar_draw(const Wave *wave, const VideoTiming *timing, const DriveLine *line,
                    const Framing *framing)
{
    const double halt =
        timing->halted_from == NEVER ? INFINITY : (double)(timing->halted_from - wave->start);
    const Wave running = wave_part(wave, 0, halt);
    if (halt > 0 && (line->transfers.count > 0 || halt < INFINITY)) {
        video_wave_drive(&running, timing, line, framing, false);
        draw_signal_processing(&running, timing);
        wave_level(&running, ID, line->id);
        wave_level(&running, WEN, line->wen);
    }
    wave_clock(&running, XCK, (Clock){0, 1, 0.5, false});
    wave_clock(&running, MCK, (Clock){0, 3, 1.5, true});
    wave_clock(cxd1257ar_cl_runs(timing) ? wave : &running, CL, (Clock){0, 2, 1, true});
    wave_clock(wave, CK, (Clock){0, 1, 0.5, true});
    wave_clock(wave, OSCI, (Clock){0, 1, 0.5, false});
    wave_clock(wave, OSCO, (Clock){0, 1, 0.5, true});
    wave_level(wave, EF, true);
    wave_level(wave, D4, timing->standard == STANDARD_PAL);

    /* In standby these go low, and the rest keep their levels. */
    for (int32_t wire = VIDEO_XV1; wire <= XCK; wire++) {
        if (wire < VIDEO_CLP1 || wire >= XSP1)
            wave_set(wave, wire, halt, false);
    }
}

static void draw_count(const Wave *wave, const VideoSync *sync, int32_t line, double origin)
{
    video_wave_hd_vd(wave, sync, HD, VD, line, origin);
}

void cxd1257ar_draw_sync_inputs(const Wave *wave, const VideoSync *sync)
{
    video_wave_each_count(wave, sync, draw_count);
}
