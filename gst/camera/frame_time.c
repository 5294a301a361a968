#include "gst/camera/frame_time.h"

GstClockTime frame_time_of_frame(CcdtgFraction rate, guint64 frame)
{
    return rate.numerator ? gst_util_uint64_scale(frame, (guint64)rate.denominator * GST_SECOND,
                                                  (guint64)rate.numerator)
                          : GST_CLOCK_TIME_NONE;
}

/* -1 stands for "unknown" in every format. Anything too far away becomes the latest time. */
static gint64 to_time(CcdtgFraction rate, gint64 frame)
{
    if (frame == -1)
        return -1;
    const guint64 distance = frame < 0 ? -(guint64)frame : (guint64)frame;
    const gint64 time = (gint64)MIN(frame_time_of_frame(rate, distance), G_MAXINT64);
    return frame < 0 ? -time : time;
}

static gint64 to_frame(CcdtgFraction rate, gint64 time)
{
    /* A frame's timestamp is rounded down, so it may lie up to a nanosecond before the frame. */
    const guint64 divisor = (guint64)rate.denominator * GST_SECOND;
    const guint64 begun = gst_util_uint64_scale_ceil((guint64)time + 1, rate.numerator, divisor);
    return time < 0 ? -1 : (gint64)begun - 1;
}

bool frame_time_is_asked(GstQuery *query)
{
    GstFormat from = GST_FORMAT_TIME;
    GstFormat to = GST_FORMAT_TIME;
    if (GST_QUERY_TYPE(query) == GST_QUERY_CONVERT)
        gst_query_parse_convert(query, &from, NULL, &to, NULL);
    else if (GST_QUERY_TYPE(query) == GST_QUERY_POSITION)
        gst_query_parse_position(query, &to, NULL);
    else if (GST_QUERY_TYPE(query) == GST_QUERY_DURATION)
        gst_query_parse_duration(query, &to, NULL);
    return (from == GST_FORMAT_TIME && to == GST_FORMAT_DEFAULT) ||
           (from == GST_FORMAT_DEFAULT && to == GST_FORMAT_TIME);
}

bool frame_time_answer(CcdtgFraction rate, GstPad *pad, GstQuery *query)
{
    if (rate.numerator == 0)
        return false;
    gint64 value = -1;
    if (GST_QUERY_TYPE(query) == GST_QUERY_CONVERT) {
        GstFormat from = GST_FORMAT_UNDEFINED;
        GstFormat to = GST_FORMAT_UNDEFINED;
        gst_query_parse_convert(query, &from, &value, &to, NULL);
        gst_query_set_convert(query, from, value, to,
                              (to == GST_FORMAT_TIME ? to_time : to_frame)(rate, value));
        return true;
    }
    const bool position = GST_QUERY_TYPE(query) == GST_QUERY_POSITION;
    if (!(position ? gst_pad_query_position : gst_pad_query_duration)(pad, GST_FORMAT_TIME, &value))
        return false;
    (position ? gst_query_set_position : gst_query_set_duration)(query, GST_FORMAT_DEFAULT,
                                                                 to_frame(rate, value));
    return true;
}

GstEvent *frame_time_convert_seek(CcdtgFraction rate, GstEvent *event)
{
    if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK || rate.numerator == 0)
        return event;
    gdouble speed = 1;
    GstFormat format = GST_FORMAT_UNDEFINED;
    GstSeekFlags flags = GST_SEEK_FLAG_NONE;
    GstSeekType types[2];
    gint64 frames[2];
    gst_event_parse_seek(event, &speed, &format, &flags, &types[0], &frames[0], &types[1],
                         &frames[1]);
    if (format != GST_FORMAT_DEFAULT)
        return event;
    GstEvent *in_time =
        gst_event_new_seek(speed, GST_FORMAT_TIME, flags, types[0], to_time(rate, frames[0]),
                           types[1], to_time(rate, frames[1]));
    gst_event_set_seqnum(in_time, gst_event_get_seqnum(event));
    gst_event_unref(event);
    return in_time;
}
