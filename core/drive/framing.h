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
