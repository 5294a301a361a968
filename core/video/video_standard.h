/* The line and field structure that the video chips share. A tick is one period of CK. */
#pragma once

#include "core/drive/framing.h"

typedef struct {
    ClockRate ck;
    int32_t line_ck;
    int32_t frame_lines; /* odd, so a field is a whole number of lines and a half */
} VideoStandard;

const VideoStandard *video_standard(Standard standard);
Ticks video_frame_ticks(Standard standard);
