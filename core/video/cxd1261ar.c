#include "core/video/cxd1261ar.h"

static VideoRequest request(const Pins *pins, VideoShutter serial, Standard standard)
{
    VideoRequest asked = {
        .shutter = serial,
        .xsg_enabled = !pin_is_high(pins, PIN_HTSG) || pin_is_high(pins, PIN_EXT),
        .xsub_enabled = pin_is_high(pins, PIN_ENB),
    };
    if (pin_is_high(pins, PIN_PS)) {
        const int32_t index = video_port_parallel_index(pins);
        asked.shutter = video_port_parallel_speed(index, standard);
        if (index == 1)
            asked.shutter.mode = VIDEO_SHUTTER_FLICKERLESS;
    }
    return asked;
}

/* The fixed exposures are grade C. The places are assumed, so that the picture fills active video.
 */
const VideoChip CXD1261AR = {
    .name = "CXD1261AR",
    .places = {[STANDARD_PAL] = {1010, 17, 298, 2, 12, 92, 274, 318},
               [STANDARD_NTSC] = {996, 11, 254, 2, 12, 92, 246, 290}},
    .resting_high = PIN_BIT(PIN_ED0) | PIN_BIT(PIN_ED1) | PIN_BIT(PIN_ED2) | PIN_BIT(PIN_ENB) |
                    PIN_BIT(PIN_TRIG),
    .request = request,
    .forbidden = {PIN_BIT(PIN_EXT) | PIN_BIT(PIN_HTSG), PIN_BIT(PIN_EXT) | PIN_BIT(PIN_HTSG),
                  "EXT and HTSG are both high; HTSG must stay low with external sync"},
};

/* Grade D. For CCIR, VD falls a line after VR. */
const SyncChip CXD1261AR_SYNC = {
    .edges =
        {[STANDARD_PAL] = {91, 21, 91, 56, 405, 167}, [STANDARD_NTSC] = {91, 21, 91, 56, 406, 154}},
    .hr_advance_ck = 66,
    .hr_dead_band_ck = 3,
    .vr_advance_halves = {[STANDARD_PAL] = -2, [STANDARD_NTSC] = 0},
    .shortest_hr_ns = 350,
    .shortest_vr_ns = 64000,
};

enum {
    CLP2 = VIDEO_COMMON_WIRES,
    CLP3,
    HD,
    VD,
    SYNC,
    CBLK,
    FLD,
    CL,
    CKIN,
    OSCI,
    OSCO,
    D1,
    TST1,
    VR
};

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
    CLOCK_WIRE("SHP"),
    CLOCK_WIRE("SHD"),
    {.name = "CLP1"},
    {.name = "CLP4"},
    {.name = "PBLK"},
    [CLP2] = {.name = "CLP2"},
    {.name = "CLP3"},
    {.name = "HD"},
    {.name = "VD"},
    {.name = "SYNC"},
    {.name = "CBLK"},
    {.name = "FLD"},
    [CL] = CLOCK_WIRE("CL"),
    {"CKIN", PIN_NONE, WIRE_PIXEL_RATE | WIRE_INPUT},
    {"OSCI", PIN_NONE, WIRE_PIXEL_RATE | WIRE_INPUT},
    CLOCK_WIRE("OSCO"),
    [D1] = {"D1", PIN_NONE, WIRE_INPUT},
    {"TST1", PIN_NONE, WIRE_INPUT},
    [VR] = {"VR", PIN_VR, WIRE_INPUT},
    {"HR", PIN_HR, WIRE_INPUT},
    {"EXT", PIN_EXT, WIRE_INPUT | WIRE_PULLED_DOWN},
    {"D2", PIN_D2, WIRE_INPUT | WIRE_PULLED_DOWN},
    {"ENB", PIN_ENB, WIRE_INPUT | WIRE_PULLED_UP},
    {"TRIG", PIN_TRIG, WIRE_INPUT | WIRE_PULLED_UP},
    {"HTSG", PIN_HTSG, WIRE_INPUT},
    {"ED0", PIN_ED0, WIRE_INPUT | WIRE_PULLED_UP},
    {"ED1", PIN_ED1, WIRE_INPUT | WIRE_PULLED_UP},
    {"ED2", PIN_ED2, WIRE_INPUT | WIRE_PULLED_UP},
    {"PS", PIN_PS, WIRE_INPUT | WIRE_PULLED_UP},
    {"TST13", PIN_NONE, WIRE_INPUT},
};

const WireSet CXD1261AR_WIRES = {"CXD1261AR", WIRES, G_N_ELEMENTS(WIRES)};

bool cxd1261ar_drives(const VideoTiming *timing, Pin pin)
{
    return pin == PIN_VR && !pin_is_high(&timing->pins, PIN_EXT);
}

static void draw_count(const Wave *wave, const VideoSync *sync, int32_t line, double origin)
{
    video_wave_sync(wave, sync, &(SyncWires){HD, VD, SYNC, CBLK, FLD}, line, origin);
    if (!pin_is_high(&sync->pins, PIN_EXT))
        video_wave_sync(wave, sync, &(SyncWires){HD, VD, SYNC, CBLK, VR}, line, origin);
}

void cxd1261ar_draw(const Wave *wave, const VideoTiming *timing, const VideoSync *sync,
                    const DriveLine *line, const Framing *framing)
{
    video_wave_drive(wave, timing, line, framing, true);
    video_wave_clamps(wave, timing, CLP2, CLP3);
    video_wave_each_count(wave, sync, draw_count);
    wave_clock(wave, CL, (Clock){0, 2, 1, true});
    wave_clock(wave, CKIN, (Clock){0, 1, 0.5, true});
    wave_clock(wave, OSCI, (Clock){0, 1, 0.5, false});
    wave_clock(wave, OSCO, (Clock){0, 1, 0.5, true});
    wave_level(wave, D1, timing->standard == STANDARD_PAL);
    wave_level(wave, TST1, true);
}
