/* Decides whether a scene that is being redrawn is still wanted. */
#pragma once

#include "camera/control/queue.h"

/* From now on, the queue's interrupts and writes can cancel its camera's redraws. */
void redraw_watch_attach(CcdtgControls *controls);

/* Call these with the queue's lock held. */
void redraw_watch_start_frame(RedrawWatch *watch, uint64_t sequence);
void redraw_watch_clear(RedrawWatch *watch);
