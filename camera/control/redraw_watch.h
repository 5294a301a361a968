/* Decides whether a scene that is being redrawn is still wanted. */
#pragma once

#include "ccdtg.h"

/* From now on, the queue's interrupts and writes can cancel its camera's redraws. */
void redraw_watch_attach(CcdtgControls *controls);
