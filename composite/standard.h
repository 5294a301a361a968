/* Composite video at four times the subcarrier, as the broadcast standards (ITU-R BT.470, SMPTE
 * 170M and 244M) and the ld-decode tools' files have it. */
#pragma once

#include "core/drive/framing.h"

/* U and V are these times B - Y and R - Y. */
#define U_OF_BLUE 0.492111
#define V_OF_RED 0.877283
#define LUMA_OF_RED 0.299
#define LUMA_OF_BLUE 0.114

typedef struct {
    bool is_pal;
    double sample_hz;
    int32_t lines, frame_samples;
    /* A frame is stored as its samples, and then blanking up to a whole line more than it has. */
    int32_t stored_width, stored_height;
    double first_sync;    /* the sample at which sync falls in line 1 */
    int32_t lines_before; /* from the start of the chips' frame to line 1 */

    /* In 16-bit codes. The burst's is its amplitude. */
    double sync_tip, blanking, black, white, burst;
    double codes_per_volt;

    /* In microseconds. The places count from the fall of sync. */
    double sync_rise_us, blanking_rise_us, burst_rise_us; /* from 10 to 90 % */
    double burst_start_us, burst_cycles, active_start_us, active_us;

    int32_t first_broad_line; /* counted from 0 */
    int32_t first_active_lines[2];
    int32_t screen_width, screen_height; /* in square pixels */
} CompositeStandard;

const CompositeStandard *composite_standard(Standard standard);

static inline double composite_samples(const CompositeStandard *standard, double microseconds)
{
    return microseconds * standard->sample_hz / 1e6;
}

static inline double composite_line_samples(const CompositeStandard *standard)
{
    return (double)standard->frame_samples / standard->lines;
}
