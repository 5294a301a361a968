/* Decides whether a scene that is being redrawn is still wanted. */
#pragma once

#include "ccdtg.h"

/* It starts zeroed, and what other threads touch is under the queue's lock. */
typedef struct {
    GThread *thread; /* the camera's, except during a redraw, when its writes count as others' */
    /* The requested settings before other threads' recent writes, or NULL; and the frame during
     * which the last of those is written. */
    CcdtgSettings *before;
    uint64_t written_during;

    bool may_lose_frame, yields; /* to a change */
    int64_t began_us, polled_us;
    int64_t starved_since_us; /* the first cancel since a redraw last came to its end; or 0 */
    uint64_t stale_before;    /* earlier frames have the scene whose redraw a change cancelled */
} RedrawWatch;

/* From now on, the queue's interrupts and writes can cancel its camera's redraws. */
void redraw_watch_attach(CcdtgControls *controls);

/* Call these with the lock held: before a write for the next frame, and as a frame starts. */
void redraw_watch_note_write(CcdtgControls *controls);
void redraw_watch_start_frame(RedrawWatch *watch, uint64_t sequence);
void redraw_watch_clear(RedrawWatch *watch);
