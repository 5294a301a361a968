#include "core/video/video_standard.h"

/* Grade D. fH is 15625 Hz for PAL, and 4.5 MHz / 286 for NTSC. */
static const VideoStandard STANDARDS[] = {
    [STANDARD_PAL] = {.ck = {28375000, 1}, .line_ck = 1816, .frame_lines = 625},
    [STANDARD_NTSC] = {.ck = {315000000, 11}, .line_ck = 1820, .frame_lines = 525},
};

const VideoStandard *video_standard(Standard standard)
{
    return &STANDARDS[standard];
}

Ticks video_frame_ticks(Standard standard)
{
    return (Ticks)STANDARDS[standard].line_ck * STANDARDS[standard].frame_lines;
}
