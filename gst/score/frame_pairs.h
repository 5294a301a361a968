/* Holds the truth's frames until the frames that they belong to arrive, on another thread or on the
 * same one. Times are running times. */
#pragma once

#include <gst/gst.h>
#include <stdbool.h>

typedef struct {
    GMutex lock;
    GCond changed;
    GQueue waiting;     /* of the truth's frames, in order */
    GstClockTime known; /* the truth has nothing more that starts before this */
    gsize waiting_bytes;
    guint64 passed_over; /* the truth's frames that no picture has claimed */
    /* A camera's truth pad shares a thread with the pictures, so neither side may hold the other up
     * for good. */
    bool from_camera;
    bool truth_ended, truth_flushing;
    bool sink_ended, sink_flushing;
} FramePairs;

void frame_pairs_init(FramePairs *pairs);
void frame_pairs_clear(FramePairs *pairs);

/* While a side is flushing, its waits end at once. Afterwards it starts afresh. */
void frame_pairs_flush_truth(FramePairs *pairs, bool flushing);
void frame_pairs_flush_sink(FramePairs *pairs, bool flushing);
void frame_pairs_end_truth(FramePairs *pairs);
void frame_pairs_end_sink(FramePairs *pairs);

/* Takes the sample, which is NULL for a gap. Unless it is from a camera's truth pad, this waits
 * while several frames are waiting already. */
GstFlowReturn frame_pairs_add_truth(FramePairs *pairs, GstSample *sample, GstClockTime time,
                                    GstClockTime end, bool from_camera);

/* How many of the truth's frames should have had a picture by now, and have not. */
guint64 frame_pairs_count_lost(FramePairs *pairs);

/* Waits for the truth's frame that starts within `slack` of this time. `*truth` is NULL if there is
 * none. */
GstFlowReturn frame_pairs_take_truth(FramePairs *pairs, GstClockTime time, GstClockTime slack,
                                     GstSample **truth);
