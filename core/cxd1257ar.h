/* CXD1257AR timing generator for 510H colour CCDs. It takes HD and VD from a sync generator.
 * Ticks are CK. XSG1 is readout gate 0 and XSG2 is gate 1.
 *
 * Frame readout is our addition (assumed): the data sheet has field readout only.
 * Not emulated: voltages and propagation delays. */
#pragma once

#include "core/drive_line.h"
#include "core/input_queue.h"
#include "core/video_shutter.h"

typedef struct {
    Standard standard;

    /* As last written. They act from the next readout line on. */
    VideoShutter written_shutter;
    bool htsg;
    bool written_frame_readout;

    VideoShutter shutter;
    bool frame_readout;

    Ticks line_start;
    Ticks vd_time;
    bool vd_in_mid_line;
    int32_t lines_since_vd;

    /* The field that the last readout line began. */
    bool has_field;
    uint8_t parity;
    Ticks period_end;
    int32_t lines_since_readout;
    int32_t fields_to_skip;
    bool wen;
} Cxd1257ar;

/* The time from XSUB to XSG when both fall in one line. */
Ticks cxd1257ar_fixed_exposure(Standard standard);

/* Starts at an odd field's VD. That field has an XSG. */
void cxd1257ar_start(Cxd1257ar *chip, Standard standard, VideoShutter shutter, bool frame_readout,
                     Ticks frame_start);

/* The queue holds the HD that ends this line. If not, the chip's own counter ends it. */
void cxd1257ar_next_line(Cxd1257ar *chip, InputQueue *inputs, DriveLine *line, Framing *framing);
