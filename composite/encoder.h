/* The camera's encoder. It puts the ISP's picture between the sync generator's pulses, as
 * Y + U sin + V cos, where the two carriers have the phases of SC1 and SC2. */
#pragma once

#include "composite/standard.h"
#include "core/board/pin_log.h"

typedef struct {
    const CompositeStandard *standard;
    const PinLog *pins;
    const ScanLayout *layout;
    ClockRate rate;
    Ticks frame_start;

    /* YUYV, or NULL for none. It is the part `area` of the frame, whose two fields' first lines
     * came out in the lines that start at `field_starts`. */
    const CcdtgImage *picture;
    CcdtgRectangle area;
    Ticks field_starts[2];
} CompositeSource;

/* The place of a moment among the samples. Sample 0 is the first of the stored frame. */
double encoder_sample_at(const CompositeSource *source, Ticks time);

/* Where no line is logged, the signal is at blanking. */
void encoder_encode(const CompositeSource *source, int32_t first, int32_t count, uint16_t *samples);
/* The whole frame, as it is stored. The image has 16-bit samples. */
void encoder_fill_frame(const CompositeSource *source, const CcdtgImage *image);
