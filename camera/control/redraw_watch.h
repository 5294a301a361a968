/* Decides whether a scene that is being redrawn is still wanted. */
#pragma once

#include "ccdtg.h"

/* It starts zeroed, and belongs to the camera's thread. */
typedef struct {
    CcdtgSettings *requested; /* as the redraw began, if a change may cancel it; else NULL */
    int64_t began_us, polled_us;
    int64_t starved_since_us; /* the first cancel since a redraw last came to its end; or 0 */
    uint64_t stale_before;    /* earlier frames have the scene whose redraw a change cancelled */
} RedrawWatch;

/* From now on, the queue's interrupts and writes can cancel its camera's redraws. */
void redraw_watch_attach(CcdtgControls *controls);
