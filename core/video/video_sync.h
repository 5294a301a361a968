/* The line and field counters of a sync generator, with their external resets. The CXD1158M and the
 * CXD1261AR differ only in the figures of a SyncChip. Ticks are CK, two for each CL. */
#pragma once

#include "core/video/sync_rules.h"

/* In CL after the fall of HD. */
typedef struct {
    int32_t hd_end, sync_start, sync_end, equalising_end, broad_end, blanking_end;
    bool blanks_half_line; /* field blanking that ends in mid-line adds a line blanking too */
} SyncEdges;

typedef struct {
    SyncEdges edges[2];      /* by Standard */
    int32_t hr_advance_ck;   /* HD falls this long before HR */
    int32_t hr_dead_band_ck; /* once locked, an HR that is no further off than this is ignored */
    int32_t vr_advance_halves[2]; /* VD falls this many half lines before VR */
    int64_t shortest_hr_ns, shortest_vr_ns;
} SyncChip;

/* The counters' values. `line` counts through four fields, from one whose VD falls with HD. */
typedef struct {
    Ticks line_origin; /* where the line counter is 0 */
    int32_t line;
} SyncCount;

typedef struct {
    const SyncChip *chip;
    Standard standard;
    const VideoStandard *video;
    Pins pins;
    bool h_locked;
    ResetPeriod hr_period, vr_period;

    /* The last line, with its counts before and after a reset. `reset_time` may be NEVER. */
    Ticks start, end;
    SyncCount before, after;
    Ticks reset_time;
    Ticks h_correction; /* by which HR moved the next HD; later is positive */
} VideoSync;

/* Starts with the line in which VD falls for an odd field. */
void video_sync_start(VideoSync *sync, const SyncChip *chip, Standard standard, Ticks frame_start);

/* Runs one line from `sync->end`. Sends its fall of VD, if any, and the fall of HD that ends it. */
void video_sync_next_line(VideoSync *sync, InputQueue *inputs, InputQueue *outputs,
                          const TimingChecker *checker);

/* Lets time pass with the clock stopped. */
void video_sync_rest(VideoSync *sync, InputQueue *inputs, Ticks until);

/* Half lines since VD last fell, in the first (0) or second (1) half of a line. */
int32_t video_sync_field_half(Standard standard, int32_t line, int32_t half);

/* LALT, which changes with each line of PAL to alternate the colour's phase. Low for NTSC. */
bool video_sync_lalt(Standard standard, int32_t line);
