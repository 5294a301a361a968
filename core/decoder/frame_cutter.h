/* Numbers the lines of each image, and puts images together as frames. */
#pragma once

#include "core/decoder/steps.h"

typedef struct {
    Steps *steps;
    Breaches *breaches;
    const Horizontal *horizontal;
    ScanLayout layout;
    int32_t most_period_steps;
    uint32_t sync_pin; /* that a field's length is blamed on */

    int64_t next_step, frame_end_step, image_step; /* the last is the image's latest line */
    ImageStart image;                              /* set while one is under way */
    int32_t image_line, slot;
    int32_t transfers; /* in this line */
    bool has_skipped_field;

    int64_t frames; /* that are complete, gaps among them */
    int64_t images;
    Ticks first_period_start, first_image_time;
    Ticks frame_ticks; /* from the first frame to the second; 0 until that has begun */
} FrameCutter;

/* Goes through the steps before `end`, whose `image_start` and `clocks` must be final. */
void frame_cutter_run(FrameCutter *cutter, int64_t end);
