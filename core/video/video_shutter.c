#include "core/video/video_shutter.h"

#include <glib.h>
#include <math.h>

enum { LOAD_MAX = 0x1FF, MODE_SHIFT = 9, LOW_SPEED_MAX_FRAMES = 255 };

/* The load value that leaves no whole line of exposure (calculated). */
static const int32_t LOAD_FOR_ZERO_LINES[] = {[STANDARD_PAL] = 199, [STANDARD_NTSC] = 249};
/* 1/120 and 1/100 (from the data sheet). */
static const int32_t FLICKERLESS_LOAD[] = {[STANDARD_PAL] = 0x149, [STANDARD_NTSC] = 0x196};

uint16_t video_shutter_to_word(VideoShutter shutter)
{
    return (uint16_t)(shutter.load | (uint32_t)shutter.mode << MODE_SHIFT);
}

VideoShutter video_shutter_from_word(uint64_t word)
{
    return (VideoShutter){(VideoShutterMode)(word >> MODE_SHIFT & 3), (uint16_t)(word & LOAD_MAX)};
}

int32_t video_shutter_lines(VideoShutter shutter, Standard standard)
{
    if (shutter.mode == VIDEO_SHUTTER_FLICKERLESS)
        return FLICKERLESS_LOAD[standard] - LOAD_FOR_ZERO_LINES[standard];
    if (shutter.mode == VIDEO_SHUTTER_HIGH_SPEED)
        return MAX(0, shutter.load - LOAD_FOR_ZERO_LINES[standard]);
    return NO_XSUB;
}

int32_t video_shutter_fields(VideoShutter shutter)
{
    return shutter.mode == VIDEO_SHUTTER_LOW_SPEED ? MAX(1, 2 * (LOAD_MAX - shutter.load)) : 1;
}

static int32_t nearest_count(double count, int32_t most)
{
    return (int32_t)CLAMP(count + 0.5, 1.0, (double)most);
}

static void keep_nearer(VideoShutterPlan *best, VideoShutterPlan other, double wanted)
{
    if (fabs((double)other.exposure - wanted) < fabs((double)best->exposure - wanted))
        *best = other;
}

VideoShutterPlan video_shutter_plan(Standard standard, Ticks fixed_part, bool frame_readout,
                                    uint64_t wanted_ns)
{
    const VideoStandard *video = video_standard(standard);
    const Ticks frame = video_frame_ticks(standard);
    VideoShutterPlan best = {.shutter.mode = VIDEO_SHUTTER_OFF,
                             .exposure = frame_readout ? frame : frame / 2};
    if (wanted_ns == 0)
        return best;

    const double wanted = (double)wanted_ns / 1e9 / clock_duration_s(video->ck, 1);
    /* One line more would fit only the longer of the two fields. */
    const int32_t most_lines = video->frame_lines / 2 - 1;
    const int32_t lines = nearest_count((wanted - (double)fixed_part) / video->line_ck, most_lines);
    const VideoShutter fast = {VIDEO_SHUTTER_HIGH_SPEED,
                               (uint16_t)(lines + LOAD_FOR_ZERO_LINES[standard])};
    keep_nearer(&best, (VideoShutterPlan){fast, (Ticks)lines * video->line_ck + fixed_part, false},
                wanted);

    Ticks longest = frame;
    if (!frame_readout) {
        const int32_t frames = nearest_count(wanted / (double)frame, LOW_SPEED_MAX_FRAMES);
        const VideoShutter slow = {VIDEO_SHUTTER_LOW_SPEED, (uint16_t)(LOAD_MAX - frames)};
        keep_nearer(&best, (VideoShutterPlan){slow, frames * frame, false}, wanted);
        longest = LOW_SPEED_MAX_FRAMES * frame;
    }

    const double half_line = video->line_ck / 2.0;
    best.clamped = wanted < (double)fixed_part + half_line || wanted > (double)longest + half_line;
    return best;
}
