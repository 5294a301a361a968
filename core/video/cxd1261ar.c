#include "core/video/cxd1261ar.h"

static VideoRequest request(const Pins *pins, VideoShutter serial, Standard standard)
{
    VideoRequest asked = {
        .shutter = serial,
        .xsg_enabled = !pins_is_high(pins, PIN_HTSG) || pins_is_high(pins, PIN_EXT),
        .xsub_enabled = pins_is_high(pins, PIN_ENB),
    };
    if (pins_is_high(pins, PIN_PS)) {
        const int32_t index = video_port_parallel_index(pins);
        asked.shutter = video_port_parallel_speed(index, standard);
        if (index == 1)
            asked.shutter.mode = VIDEO_SHUTTER_FLICKERLESS;
    }
    return asked;
}

/* The fixed exposures are calculated. The other places are assumed, and chosen so that the picture
 * fills the active part of the video signal. */
const VideoChip CXD1261AR = {
    .places = {[STANDARD_PAL] = {.fixed_exposure_ck = 1010,
                                 .readout_line = 17,
                                 .image_lines = 298,
                                 .pixel_ck = 2,
                                 .ob_start_ck = 12,
                                 .h_stop_ck = 92,
                                 .h_start_ck = 274,
                                 .dummy_end_ck = 318},
               [STANDARD_NTSC] = {.fixed_exposure_ck = 996,
                                  .readout_line = 11,
                                  .image_lines = 254,
                                  .pixel_ck = 2,
                                  .ob_start_ck = 12,
                                  .h_stop_ck = 92,
                                  .h_start_ck = 246,
                                  .dummy_end_ck = 290}},
    .resting_high = PIN_BIT(PIN_ED0) | PIN_BIT(PIN_ED1) | PIN_BIT(PIN_ED2) | PIN_BIT(PIN_ENB) |
                    PIN_BIT(PIN_TRIG),
    .request = request,
    .forbidden = {.pins = PIN_BIT(PIN_EXT) | PIN_BIT(PIN_HTSG),
                  .high = PIN_BIT(PIN_EXT) | PIN_BIT(PIN_HTSG),
                  .text = "EXT and HTSG are both high; HTSG must stay low with external sync"},
};

/* From the data sheet. For CCIR, VD falls a line after VR. */
const SyncChip CXD1261AR_SYNC = {
    .edges = {[STANDARD_PAL] = {.hd_end = 91,
                                .sync_start = 21,
                                .sync_end = 91,
                                .equalising_end = 56,
                                .broad_end = 405,
                                .blanking_end = 167},
              [STANDARD_NTSC] = {.hd_end = 91,
                                 .sync_start = 21,
                                 .sync_end = 91,
                                 .equalising_end = 56,
                                 .broad_end = 406,
                                 .blanking_end = 154}},
    .hr_advance_ck = 66,
    .hr_dead_band_ck = 3,
    .vr_advance_halves = {[STANDARD_PAL] = -2, [STANDARD_NTSC] = 0},
    .shortest_hr_ns = 350,
    .shortest_vr_ns = 64000,
};

#define CHIP_NAME "CXD1261AR"
#define WIRES(WIRE)                                                                                \
    VIDEO_WIRES(WIRE, SHP, SHD)                                                                    \
    WIRE(CLP2, OUTPUT)                                                                             \
    WIRE(CLP3, OUTPUT)                                                                             \
    WIRE(HD, OUTPUT)                                                                               \
    WIRE(VD, OUTPUT)                                                                               \
    WIRE(SYNC, OUTPUT)                                                                             \
    WIRE(CBLK, OUTPUT)                                                                             \
    WIRE(FLD, OUTPUT)                                                                              \
    WIRE(CL, CLOCK_OUTPUT)                                                                         \
    WIRE(CKIN, CLOCK_INPUT)                                                                        \
    WIRE(OSCI, CLOCK_INPUT)                                                                        \
    WIRE(OSCO, CLOCK_OUTPUT)                                                                       \
    WIRE(D1, TIED)                                                                                 \
    WIRE(TST1, TIED)                                                                               \
    WIRE(VR, INPUT)                                                                                \
    WIRE(HR, INPUT)                                                                                \
    WIRE(EXT, PULLED_DOWN)                                                                         \
    WIRE(D2, PULLED_DOWN)                                                                          \
    WIRE(ENB, PULLED_UP)                                                                           \
    WIRE(TRIG, PULLED_UP)                                                                          \
    WIRE(HTSG, INPUT)                                                                              \
    WIRE(ED0, PULLED_UP)                                                                           \
    WIRE(ED1, PULLED_UP)                                                                           \
    WIRE(ED2, PULLED_UP)                                                                           \
    WIRE(PS, PULLED_UP)                                                                            \
    WIRE(TST13, TIED)

enum { WIRES(PINOUT_INDEX) WIRE_COUNT };
const Pinout CXD1261AR_PINOUT = {(const Wire[]){WIRES(PINOUT_ROW)}, WIRE_COUNT};

bool cxd1261ar_drives(const VideoTiming *timing, Pin pin)
{
    return pin == PIN_VR && !pins_is_high(&timing->pins, PIN_EXT);
}

static void draw_count(const Wave *wave, const VideoSync *sync, int32_t line, double origin)
{
    video_wave_sync(wave, sync, &(SyncWires){HD, VD, SYNC, CBLK, FLD}, line, origin);
    if (!pins_is_high(&sync->pins, PIN_EXT))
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
