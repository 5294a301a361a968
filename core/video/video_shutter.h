/* The shutter register of the video timing generators, and the choice of a value for a speed. */
#pragma once

#include "core/video/video_standard.h"

/* SMD1 is bit 0 and SMD2 is bit 1. */
typedef enum {
    VIDEO_SHUTTER_FLICKERLESS = 0,
    VIDEO_SHUTTER_LOW_SPEED = 1,
    VIDEO_SHUTTER_HIGH_SPEED = 2,
    VIDEO_SHUTTER_OFF = 3,
} VideoShutterMode;

typedef struct {
    VideoShutterMode mode;
    uint16_t load; /* D0 to D8 */
} VideoShutter;

typedef struct {
    VideoShutter shutter;
    Ticks exposure; /* the mean of both fields */
    bool clamped;
} VideoShutterPlan;

enum { NO_XSUB = -1 };

uint16_t video_shutter_to_word(VideoShutter shutter);
VideoShutter video_shutter_from_word(uint64_t word);

/* Whole lines from the last XSUB to XSG, or NO_XSUB. */
int32_t video_shutter_lines(VideoShutter shutter, Standard standard);

/* Fields from one XSG to the next. */
int32_t video_shutter_fields(VideoShutter shutter);

/* The register value nearest to `wanted_ns`; 0 means off. An exposure is a whole number of lines
 * plus `fixed_part`, the time from XSUB to XSG within a line, which differs between the chips. */
VideoShutterPlan video_shutter_plan(Standard standard, Ticks fixed_part, bool frame_readout,
                                    uint64_t wanted_ns);
