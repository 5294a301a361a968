/* Makes the bytes of a buffer from the camera's current frame. */
#pragma once

#include "v4l2/state/format_list.h"

/* A webcam's pictures on their way, kept from frame to frame. */
typedef struct {
    uint8_t *unscaled, *scaled;
} FrameScratch;

/* Returns how many it wrote. That is 0 if the frame has no picture in the entry's format, as when a
 * script has halted the chips or written them another mode. */
size_t frame_bytes_make(CcdtgCamera *camera, const CcdtgFrame *frame, const FormatEntry *entry,
                        FrameScratch *scratch, uint8_t *to);
void frame_bytes_clear(FrameScratch *scratch);
