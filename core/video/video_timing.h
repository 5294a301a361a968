/* The logic that the CXD1257AR and CXD1261AR share: it counts HD and VD, and makes XSG, XSUB and
 * the vertical clocks. A VideoChip holds their differences. Ticks are CK. In a DriveLine, XSG1 is
 * readout gate 0 and XSG2 is gate 1. */
#pragma once

#include "core/drive/drive_line.h"
#include "core/video/sync_rules.h"
#include "core/video/video_port.h"

/* Places in CK after the fall of HD, and lines after that of VD. */
typedef struct {
    int32_t fixed_exposure_ck; /* from XSUB to XSG in one line */
    int32_t readout_line;
    int32_t image_lines;
    int32_t pixel_ck;
    int32_t ob_start_ck; /* the previous line's rear optical black starts to come out */
    int32_t h_stop_ck;   /* the horizontal clock stops */
    int32_t h_start_ck;  /* and starts again, with the dummy pixels */
    int32_t dummy_end_ck;
} VideoPlaces;

/* What a chip's pins ask for. */
typedef struct {
    VideoShutter shutter;
    bool xsg_enabled;
    bool xsub_enabled;
    bool standby;
} VideoRequest;

typedef struct {
    VideoPlaces places[2]; /* by Standard */
    uint32_t resting_high; /* the pins that are high on a board that uses the serial port */
    VideoRequest (*request)(const Pins *pins, VideoShutter serial, Standard standard);
    /* The levels of two pins that the data sheet does not allow together. */
    struct {
        uint32_t pins, high;
        const char *text;
    } forbidden;
} VideoChip;

enum { VIDEO_TRANSFER_CK = 240, VIDEO_TRANSFER_SPAN_CK = 128 };

typedef struct {
    const VideoChip *chip;
    Standard standard;
    const VideoPlaces *places;
    Pins pins;
    VideoPort port;
    VideoRequest request;
    SyncRules sync_rules;
    int64_t forbidden_from_ns; /* NEVER if the pins' levels are allowed, or have been reported */

    /* The values that act now. They were loaded in the last readout line. */
    VideoShutter shutter;
    bool frame_readout;

    Ticks line_start;
    Ticks halted_from; /* within the last line; NEVER if the chip ran through it */
    Ticks vd_time;
    int32_t lines_since_vd;
    bool vd_in_mid_line;
    bool awaits_hd;

    /* The field that the last readout line began. */
    bool has_field;
    uint8_t parity;
    Ticks period_end;
    int32_t lines_since_readout;
    int32_t fields_to_skip; /* without a readout, at low speed */
    bool triggered;         /* TRIG has fallen, so XSUB stops until the next readout */
    bool wen;
} VideoTiming;

/* Starts with the line in which VD falls for an odd field. That field has an XSG. */
void video_timing_start(VideoTiming *timing, const VideoChip *chip, Standard standard,
                        VideoShutter shutter, bool frame_readout, Ticks frame_start);

/* Runs one line. `inputs` must hold the fall of HD that ends it, if one comes within two lines. */
void video_timing_next_line(VideoTiming *timing, InputQueue *inputs, const TimingChecker *checker,
                            DriveLine *line, Framing *framing);

/* The exposure that the inputs now ask for, as the mean of both fields. TRIG can lengthen it. */
Ticks video_timing_requested_exposure(const VideoTiming *timing);

uint8_t video_open_gates(bool frame_readout, uint8_t parity);
