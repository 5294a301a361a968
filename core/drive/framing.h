/* Where a line belongs in the picture: what a frame grabber learns by counting HD after VD. */
#pragma once

#include <stdbool.h>

#include "support/clock.h"

enum { NO_IMAGE_LINE = -1 };

typedef enum { STANDARD_PAL, STANDARD_NTSC } Standard;

typedef struct {
    int32_t image_line; /* within its field, or NO_IMAGE_LINE */
    bool ends_image;
    bool halted;      /* by reset or standby, or for want of sync */
    uint8_t parity;   /* 0 for the field of even rows, 1 for that of odd rows */
    Ticks period_end; /* the end of the VD period in which this image began */
} Framing;

typedef enum { SAMPLE_PRECHARGE, SAMPLE_DATA, SAMPLED_LEVELS } SampledLevel;

/* The pulses by which a front end reads the CCD's output. No data sheet places them (assumed). */
typedef struct {
    /* In pixels after RG rises. H1 falls at a half, and a level is held as its pulse ends. */
    double rg_width, starts[SAMPLED_LEVELS], width;
    /* The clamp of the optical black, in ticks after the next HD. Both are 0 if there is none. */
    int32_t clamp_start_ck, clamp_end_ck;
} SamplingPulses;

/* How a scan's image lies in the timing generator's lines. Places are in ticks after HD falls. */
typedef struct {
    int32_t line_ck, pixel_ck;
    int32_t h_stop_ck, h_start_ck; /* the horizontal clock rests between these */
    int32_t dummy_pixels;
    int32_t image_lines, line_transfers;
    int32_t first_image_line[2]; /* after VD, by parity */
    int32_t skipped_lines; /* between the first that holds a row, and the image: an AF shift */
    int32_t fields;
    uint8_t summed_pixels; /* as in a DriveLine */
    bool interlaced;
    bool first_vd_in_mid_line;
    uint8_t open_gates[2]; /* by parity */
    SamplingPulses sampling;
    int32_t sync_start_ck; /* 0 if the chips make no composite sync */
} ScanLayout;

/* With the dummy pixels. */
static inline int32_t scan_layout_line_pixels(const ScanLayout *layout)
{
    return (layout->line_ck - layout->h_start_ck + layout->h_stop_ck) / layout->pixel_ck;
}
