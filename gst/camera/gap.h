/* Gap events that are paced like frames. Queues and appsink take any number of events without
 * blocking, so a halted camera would otherwise run through hours of stream in seconds. */
#pragma once

#include <gst/gst.h>

/* Returns once downstream has dealt with the gap, with what a buffer's push would give. */
GstFlowReturn gap_push(GstPad *pad, GstClockTime time, GstClockTime duration);
