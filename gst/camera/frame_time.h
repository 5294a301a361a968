/* Frames as a unit of time, for seeks and queries in GST_FORMAT_DEFAULT. A rate of 0 is unknown. */
#pragma once

#include <gst/gst.h>

#include "ccdtg.h"

/* When a frame starts, rounded down as timestamps are. */
GstClockTime frame_time_of_frame(CcdtgFraction rate, guint64 frame);

/* Whether it is a conversion, position or duration query in frames. */
bool frame_time_is_asked(GstQuery *query);
/* Answers such a query. For a position or a duration, it asks the pad the same in time. */
bool frame_time_answer(CcdtgFraction rate, GstPad *pad, GstQuery *query);

/* Takes an event. If that is a seek in frames, it returns the same seek in time. */
GstEvent *frame_time_convert_seek(CcdtgFraction rate, GstEvent *event);
