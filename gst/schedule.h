/* The set-controls action signal: settings that wait for a given frame, and lockstep. */
#pragma once

#include "gst/controls.h"

void schedule_install(GObjectClass *klass);

/* Makes what is scheduled up to this frame part of the settings. With `in_step` and lockstep it
 * first waits for the frame's own entry; false if that was interrupted. */
bool schedule_reach_frame(Controls *controls, guint64 sequence, bool in_step);
/* Waits until then, unless controls are scheduled or lockstep sets the pace. False if interrupted.
 */
bool schedule_idle_until(Controls *controls, gint64 monotonic_us);
void schedule_interrupt(Controls *controls, bool interrupted);
void schedule_rewind(Controls *controls, guint64 sequence);

/* Call it with the lock held. */
void schedule_forget(Controls *controls);
