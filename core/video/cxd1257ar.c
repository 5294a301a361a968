#include "core/video/cxd1257ar.h"

#include <math.h>

static VideoRequest request(const Pins *pins, VideoShutter serial, Standard standard)
{
    VideoRequest asked = {
        .shutter = serial,
        .xsg_enabled = pins_is_high(pins, PIN_HTSG),
        .xsub_enabled = true,
        .standby = pins_is_high(pins, PIN_GM) && !pins_is_high(pins, PIN_CLP2),
    };
    if (pins_is_high(pins, PIN_PS)) {
        const int32_t index = video_port_parallel_index(pins);
        asked.shutter = video_port_parallel_speed(index, standard);
        asked.shutter.mode =
            (VideoShutterMode)(pins_is_high(pins, PIN_SMD1) + 2 * pins_is_high(pins, PIN_SMD2));
        if (asked.shutter.mode == VIDEO_SHUTTER_LOW_SPEED)
            asked.shutter.load = (uint16_t)(0x1FE - index);
    }
    return asked;
}

/* The fixed exposures, and how long the horizontal clock stops, are calculated. The other places
 * are assumed, and chosen so that the picture fills the active part of the video signal. */
const VideoChip CXD1257AR = {
    .places = {[STANDARD_PAL] = {.fixed_exposure_ck = 912,
                                 .readout_line = 16,
                                 .image_lines = 299,
                                 .pixel_ck = 3,
                                 .ob_start_ck = 13,
                                 .h_stop_ck = 103,
                                 .h_start_ck = 260,
                                 .dummy_end_ck = 308},
               [STANDARD_NTSC] = {.fixed_exposure_ck = 927,
                                  .readout_line = 11,
                                  .image_lines = 253,
                                  .pixel_ck = 3,
                                  .ob_start_ck = 11,
                                  .h_stop_ck = 86,
                                  .h_start_ck = 247,
                                  .dummy_end_ck = 295}},
    .resting_high = PIN_BIT(PIN_ED0) | PIN_BIT(PIN_ED1) | PIN_BIT(PIN_ED2) | PIN_BIT(PIN_SMD1) |
                    PIN_BIT(PIN_SMD2) | PIN_BIT(PIN_HTSG) | PIN_BIT(PIN_CLP2) | PIN_BIT(PIN_CLP3),
    .request = request,
    .forbidden = {.pins = PIN_BIT(PIN_GM) | PIN_BIT(PIN_TEST2),
                  .high = PIN_BIT(PIN_TEST2),
                  .text = "TEST2 is high with GM low, which is none of the three signal modes"},
};

enum { BFG_START_CK = 194, BFG_END_CK = 268 };

#define CHIP_NAME "CXD1257AR"
#define WIRES(WIRE)                                                                                \
    VIDEO_WIRES(WIRE, XSHP, XSHD)                                                                  \
    WIRE(XSP1, CLOCK_OUTPUT)                                                                       \
    WIRE(XSP2, CLOCK_OUTPUT)                                                                       \
    WIRE(XSH1, CLOCK_OUTPUT)                                                                       \
    WIRE(XSH2, CLOCK_OUTPUT)                                                                       \
    WIRE(XDL1, CLOCK_OUTPUT)                                                                       \
    WIRE(XDL2, CLOCK_OUTPUT)                                                                       \
    WIRE(XCK, CLOCK_OUTPUT)                                                                        \
    WIRE(MCK, CLOCK_OUTPUT)                                                                        \
    WIRE(CL, CLOCK_OUTPUT)                                                                         \
    WIRE(CK, CLOCK_INPUT)                                                                          \
    WIRE(OSCI, CLOCK_INPUT)                                                                        \
    WIRE(OSCO, CLOCK_OUTPUT)                                                                       \
    WIRE(BFG, OUTPUT)                                                                              \
    WIRE(ID, OUTPUT)                                                                               \
    WIRE(WEN, OUTPUT)                                                                              \
    WIRE(CLP2, INPUT)                                                                              \
    WIRE(CLP3, INPUT)                                                                              \
    WIRE(EF, TIED)                                                                                 \
    WIRE(D4, TIED)                                                                                 \
    WIRE(D1, TIED)                                                                                 \
    WIRE(D3, TIED)                                                                                 \
    WIRE(TEST, TIED)                                                                               \
    WIRE(HD, INPUT)                                                                                \
    WIRE(VD, INPUT)                                                                                \
    WIRE(ED0, PULLED_UP)                                                                           \
    WIRE(ED1, PULLED_UP)                                                                           \
    WIRE(ED2, PULLED_UP)                                                                           \
    WIRE(PS, PULLED_UP)                                                                            \
    WIRE(SMD1, PULLED_UP)                                                                          \
    WIRE(SMD2, PULLED_UP)                                                                          \
    WIRE(HTSG, PULLED_UP)                                                                          \
    WIRE(D2, PULLED_DOWN)                                                                          \
    WIRE(GM, PULLED_DOWN)                                                                          \
    WIRE(TEST2, INPUT)                                                                             \
    WIRE(XVCT, OUTPUT)                                                                             \
    WIRE(A0, OUTPUT)                                                                               \
    WIRE(A1, OUTPUT)                                                                               \
    WIRE(A2, OUTPUT)                                                                               \
    WIRE(A3, OUTPUT)                                                                               \
    WIRE(A4, OUTPUT)                                                                               \
    WIRE(A5, OUTPUT)

enum { WIRES(PINOUT_INDEX) WIRE_COUNT };
const Pinout CXD1257AR_PINOUT = {(const Wire[]){WIRES(PINOUT_ROW)}, WIRE_COUNT};

bool cxd1257ar_cl_runs(const VideoTiming *timing)
{
    return !timing->request.standby || pins_is_high(&timing->pins, PIN_CLP3);
}

bool cxd1257ar_drives(const VideoTiming *timing, Pin pin)
{
    return (pin == PIN_CLP2 || pin == PIN_CLP3) && !pins_is_high(&timing->pins, PIN_GM);
}

static void draw_signal_processing(const Wave *wave, const VideoTiming *timing)
{
    const bool analogue = !pins_is_high(&timing->pins, PIN_GM);
    const bool separates = analogue || pins_is_high(&timing->pins, PIN_TEST2);
    for (int32_t i = 0; i < 2; i++) {
        wave_level(wave, XSP1 + i, true);
        wave_level(wave, XSH1 + i, false);
        wave_level(wave, XDL1 + i, i == 0);
        /* The two wires of a pair sample alternate pixels, and so separate a line's two colours. */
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

/* A line is no whole number of pixels. MCK keeps in step with H1, and stretches one pulse to make
 * up the difference as H1 stops (assumed). */
static void draw_mck(const Wave *wave, const VideoTiming *timing)
{
    const VideoPlaces *places = timing->places;
    const int32_t stretch_ck = (places->h_start_ck - places->h_stop_ck) % places->pixel_ck;
    const Wave before = wave_part(wave, 0, places->h_stop_ck);
    const Wave after = wave_part(wave, places->h_stop_ck + stretch_ck, INFINITY);
    wave_clock(&before, MCK, (Clock){places->h_stop_ck, places->pixel_ck, 1.5, true});
    wave_set(wave, MCK, places->h_stop_ck, true);
    wave_clock(&after, MCK, video_pixel_clock(timing, 1, 0, 0.5, true));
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
    draw_mck(&running, timing);
    wave_clock(cxd1257ar_cl_runs(timing) ? wave : &running, CL, (Clock){0, 2, 1, true});
    wave_clock(wave, CK, (Clock){0, 1, 0.5, true});
    wave_clock(wave, OSCI, (Clock){0, 1, 0.5, false});
    wave_clock(wave, OSCO, (Clock){0, 1, 0.5, true});
    wave_level(wave, EF, true);
    wave_level(wave, D4, timing->standard == STANDARD_PAL);

    /* In standby the CCD's drive, the sampling pulses and XCK go low. The rest hold. */
    for (int32_t wire = XV1; wire <= XCK; wire++) {
        if (wire < CLP1 || wire >= XSP1)
            wave_set(wave, wire, halt, false);
    }
}

void cxd1257ar_draw_hd_vd(const Wave *wave, const VideoSync *sync, int32_t line, double origin)
{
    video_wave_hd_vd(wave, sync, HD, VD, line, origin);
}
