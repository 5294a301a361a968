/* The line and field structure that the video chips share. A tick is one period of CK. */
#pragma once

#include "core/drive/framing.h"

typedef struct {
    ClockRate ck;
    int32_t line_ck;
    int32_t frame_lines; /* odd, so a field is a whole number of lines and a half */
} VideoStandard;

static inline const VideoStandard *video_standard(Standard standard)
{
    /* From the data sheet. The line frequency is 15625 Hz for PAL, and 4.5 MHz / 286 for NTSC. */
    static const VideoStandard STANDARDS[] = {
        [STANDARD_PAL] = {.ck = {28375000, 1}, .line_ck = 1816, .frame_lines = 625},
        [STANDARD_NTSC] = {.ck = {315000000, 11}, .line_ck = 1820, .frame_lines = 525},
    };
    return &STANDARDS[standard];
}

static inline Ticks video_frame_ticks(Standard standard)
{
    return (Ticks)video_standard(standard)->line_ck * video_standard(standard)->frame_lines;
}

static inline bool video_odd_field_starts_in_mid_line(Standard standard)
{
    return standard == STANDARD_PAL;
}
