/* ccdtgsrc: the camera as a source, which behaves like videotestsrc. */
#include <gst/base/gstpushsrc.h>

#include "gst/camera/camera_properties.h"
#include "gst/camera/frame_time.h"
#include "gst/elements.h"
#include "gst/output/allocation.h"

G_DECLARE_FINAL_TYPE(GstCcdtgSrc, gst_ccdtg_src, GST, CCDTG_SRC, GstPushSrc)

struct _GstCcdtgSrc {
    GstPushSrc parent;
    CameraStream stream;
    int32_t next_part; /* of the current frame; above 0 only between its two fields */
    GstClockTimeDiff offset;
    bool segment_sent; /* since the start or the last seek */

    bool anchored;
    GstClockTimeDiff live_offset; /* the running time at which the camera's time was 0 */

    _Atomic gint64 timestamp_offset;
    _Atomic GstClockTime seek_time;
    _Atomic guint32 seek_seqnum;
    _Atomic int32_t buffers_per_frame;

    /* Under the object lock. */
    GstClockID wait;
    bool flushing;
};

G_DEFINE_TYPE(GstCcdtgSrc, gst_ccdtg_src, GST_TYPE_PUSH_SRC)
GST_ELEMENT_REGISTER_DEFINE(ccdtgsrc, "ccdtgsrc", GST_RANK_NONE, gst_ccdtg_src_get_type())

enum { PROPERTY_IS_LIVE = 1, PROPERTY_TIMESTAMP_OFFSET };

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    GstCcdtgSrc *self = GST_CCDTG_SRC(object);
    if (id == PROPERTY_IS_LIVE)
        gst_base_src_set_live(GST_BASE_SRC(self), g_value_get_boolean(value));
    else if (id == PROPERTY_TIMESTAMP_OFFSET)
        self->timestamp_offset = g_value_get_int64(value);
    else
        camera_properties_set(object, id, value, spec);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    GstCcdtgSrc *self = GST_CCDTG_SRC(object);
    if (id == PROPERTY_IS_LIVE)
        g_value_set_boolean(value, gst_base_src_is_live(GST_BASE_SRC(self)));
    else if (id == PROPERTY_TIMESTAMP_OFFSET)
        g_value_set_int64(value, self->timestamp_offset);
    else
        camera_properties_get(object, id, value, spec);
}

static GstCaps *get_caps(GstBaseSrc *source, GstCaps *filter)
{
    return camera_stream_query_caps(&GST_CCDTG_SRC(source)->stream, filter);
}

static gboolean negotiate(GstBaseSrc *source)
{
    GstCcdtgSrc *self = GST_CCDTG_SRC(source);
    /* Both fields of a frame must have the same caps, so this waits for the next frame. */
    if (self->next_part > 0) {
        gst_pad_mark_reconfigure(GST_BASE_SRC_PAD(source));
        return TRUE;
    }
    g_autoptr(GstCaps) caps = camera_stream_negotiate(&self->stream);
    self->buffers_per_frame = buffer_writer_buffers_per_frame(&self->stream.writer);
    return caps && gst_base_src_set_caps(source, caps);
}

static gboolean decide_allocation(GstBaseSrc *source, GstQuery *query)
{
    return allocation_decide(&GST_CCDTG_SRC(source)->stream.writer, query);
}

static gboolean start(GstBaseSrc *source)
{
    GstCcdtgSrc *self = GST_CCDTG_SRC(source);
    self->next_part = 0;
    self->anchored = false;
    self->live_offset = 0;
    self->seek_seqnum = GST_SEQNUM_INVALID;
    return camera_stream_start(&self->stream);
}

static gboolean stop(GstBaseSrc *source)
{
    camera_stream_stop(&GST_CCDTG_SRC(source)->stream);
    return TRUE;
}

static void set_flushing(GstCcdtgSrc *self, bool flushing)
{
    GST_OBJECT_LOCK(self);
    self->flushing = flushing;
    if (flushing && self->wait)
        gst_clock_id_unschedule(self->wait);
    GST_OBJECT_UNLOCK(self);
    ccdtg_controls_interrupt(self->stream.controls, flushing);
}

static gboolean unlock(GstBaseSrc *source)
{
    set_flushing(GST_CCDTG_SRC(source), true);
    return TRUE;
}

static gboolean unlock_stop(GstBaseSrc *source)
{
    set_flushing(GST_CCDTG_SRC(source), false);
    return TRUE;
}

static gboolean is_seekable(GstBaseSrc *source)
{
    return !gst_base_src_is_live(source);
}

/* The camera may not exist yet, so the seek waits for the next frame. */
static gboolean do_seek(GstBaseSrc *source, GstSegment *segment)
{
    GstCcdtgSrc *self = GST_CCDTG_SRC(source);
    if (segment->position > G_MAXINT64 / 4)
        return FALSE;
    segment->time = segment->start;
    self->next_part = 0;
    self->segment_sent = false;
    self->seek_time = segment->position;
    return TRUE;
}

static gboolean event(GstBaseSrc *source, GstEvent *received)
{
    GstCcdtgSrc *self = GST_CCDTG_SRC(source);
    GstBaseSrcClass *parent = GST_BASE_SRC_CLASS(gst_ccdtg_src_parent_class);
    if (GST_EVENT_TYPE(received) != GST_EVENT_SEEK)
        return parent->event(source, received);

    /* A negative rate is refused here, because do_seek is too late: the stream has been flushed by
     * then. */
    gdouble rate = 1;
    gst_event_parse_seek(received, &rate, NULL, NULL, NULL, NULL, NULL, NULL);
    if (rate <= 0)
        return FALSE;
    self->seek_seqnum = gst_event_get_seqnum(received);
    g_autoptr(GstEvent) in_time =
        frame_time_convert_seek(camera_stream_frame_rate(&self->stream), gst_event_ref(received));
    return parent->event(source, in_time);
}

/* num-buffers counts fields where each has a buffer of its own. */
static GstClockTime duration_of_buffers(GstCcdtgSrc *self, gint buffers)
{
    CcdtgFraction rate = camera_stream_frame_rate(&self->stream);
    rate.numerator *= MAX(self->buffers_per_frame, 1);
    return frame_time_of_frame(rate, (guint64)buffers);
}

static gboolean query(GstBaseSrc *source, GstQuery *asked)
{
    GstCcdtgSrc *self = GST_CCDTG_SRC(source);
    if (frame_time_is_asked(asked))
        return frame_time_answer(camera_stream_frame_rate(&self->stream), source->srcpad, asked);
    GstFormat format = GST_FORMAT_UNDEFINED;
    if (GST_QUERY_TYPE(asked) == GST_QUERY_DURATION)
        gst_query_parse_duration(asked, &format, NULL);

    /* A frame leaves when its last line is out, and is dropped once the next is complete. */
    if (GST_QUERY_TYPE(asked) == GST_QUERY_LATENCY && gst_base_src_is_live(source)) {
        const GstClockTime frame = frame_time_of_frame(camera_stream_frame_rate(&self->stream), 1);
        if (GST_CLOCK_TIME_IS_VALID(frame))
            gst_query_set_latency(asked, TRUE, frame + 1, 2 * frame + 1);
        return GST_CLOCK_TIME_IS_VALID(frame);
    }
    if (format == GST_FORMAT_TIME && source->num_buffers >= 0) {
        gst_query_set_duration(asked, format,
                               (gint64)duration_of_buffers(self, source->num_buffers));
        return TRUE;
    }
    return GST_BASE_SRC_CLASS(gst_ccdtg_src_parent_class)->query(source, asked);
}

/* GST_CLOCK_TIME_NONE unless the source is live and has a clock. */
static GstClockTime live_running_time(GstCcdtgSrc *self)
{
    return gst_base_src_is_live(GST_BASE_SRC(self))
               ? gst_element_get_current_running_time(GST_ELEMENT(self))
               : GST_CLOCK_TIME_NONE;
}

static bool frame_is_overrun(GstCcdtgSrc *self)
{
    const GstClockTime now = live_running_time(self);
    return self->anchored && GST_CLOCK_TIME_IS_VALID(now) &&
           ccdtg_controls_is_overrun(self->stream.controls, (int64_t)now - self->live_offset);
}

static GstFlowReturn wait_until(GstCcdtgSrc *self, GstClockTime running_time)
{
    g_autoptr(GstClock) clock = gst_element_get_clock(GST_ELEMENT(self));
    if (!clock)
        return GST_FLOW_OK;
    GstClockID wait = gst_clock_new_single_shot_id(
        clock, gst_element_get_base_time(GST_ELEMENT(self)) + running_time);
    GST_OBJECT_LOCK(self);
    const bool flushing = self->flushing;
    self->wait = wait;
    GST_OBJECT_UNLOCK(self);

    const bool cut_short = flushing || gst_clock_id_wait(wait, NULL) == GST_CLOCK_UNSCHEDULED;
    GST_OBJECT_LOCK(self);
    self->wait = NULL;
    GST_OBJECT_UNLOCK(self);
    gst_clock_id_unref(wait);
    return cut_short ? GST_FLOW_FLUSHING : GST_FLOW_OK;
}

/* The clock starts with the first frame made, so that drawing the scene costs no frames. Returns by
 * how much that moves the frame's timestamp. */
static GstClockTimeDiff anchor(GstCcdtgSrc *self, GstClockTime now)
{
    if (self->anchored)
        return 0;
    self->anchored = true;
    self->live_offset = (int64_t)now - self->stream.frame.time_ns;
    return self->live_offset;
}

static GstFlowReturn pace(GstCcdtgSrc *self, GstBuffer *buffer)
{
    const GstClockTime now = live_running_time(self);
    if (!GST_CLOCK_TIME_IS_VALID(now))
        return GST_FLOW_OK;
    GST_BUFFER_PTS(buffer) += (GstClockTime)anchor(self, now);
    return wait_until(self, GST_BUFFER_PTS(buffer) + GST_BUFFER_DURATION(buffer) -
                                (GstClockTime)self->offset);
}

/* GstBaseSrc pauses a live source only between two buffers, so gaps must wait for PLAYING here. */
static GstFlowReturn pace_gap(GstCcdtgSrc *self)
{
    GstBaseSrc *source = GST_BASE_SRC(self);
    const CcdtgFrame *frame = &self->stream.frame;
    const GstClockTime now = live_running_time(self);
    GstFlowReturn flow = GST_FLOW_OK;
    if (GST_CLOCK_TIME_IS_VALID(now)) {
        anchor(self, now);
        flow = wait_until(self,
                          (GstClockTime)(self->live_offset + frame->time_ns + frame->duration_ns));
    } else {
        flow = camera_stream_pace_gap(&self->stream, &source->segment);
    }
    return flow == GST_FLOW_OK && gst_base_src_is_live(source) ? gst_base_src_wait_playing(source)
                                                               : flow;
}

/* GstBaseSrc sends a segment only with a buffer, and a gap must not overtake it. */
static void send_segment(GstCcdtgSrc *self)
{
    GstBaseSrc *source = GST_BASE_SRC(self);
    GST_OBJECT_LOCK(self);
    GstEvent *segment = gst_event_new_segment(&source->segment);
    if (self->seek_seqnum != GST_SEQNUM_INVALID)
        gst_event_set_seqnum(segment, self->seek_seqnum);
    GST_OBJECT_UNLOCK(self);
    gst_pad_push_event(source->srcpad, segment);
    self->segment_sent = true;
}

static bool is_past_segment(GstCcdtgSrc *self)
{
    const GstClockTime stop = GST_BASE_SRC(self)->segment.stop;
    return GST_CLOCK_TIME_IS_VALID(stop) &&
           (GstClockTime)(self->stream.frame.time_ns + self->offset) >= stop;
}

/* A real driver does not announce a lost frame, so there is no gap event for it. */
static GstFlowReturn lose_frame(GstCcdtgSrc *self)
{
    if (is_past_segment(self))
        return GST_FLOW_EOS;
    const bool keeps_pace = GST_CLOCK_TIME_IS_VALID(live_running_time(self));
    const GstFlowReturn flow = camera_stream_lose_frame(&self->stream, !keeps_pace);
    return flow == GST_FLOW_OK && keeps_pace ? pace_gap(self) : flow;
}

static GstFlowReturn send_gap(GstCcdtgSrc *self)
{
    GstBaseSrc *source = GST_BASE_SRC(self);
    const CcdtgFrame *frame = &self->stream.frame;
    if (!self->segment_sent)
        send_segment(self);
    if (is_past_segment(self))
        return GST_FLOW_EOS;
    const GstFlowReturn flow = pace_gap(self);
    if (flow != GST_FLOW_OK)
        return flow;

    const GstClockTimeDiff offset = self->offset + self->live_offset;
    GST_OBJECT_LOCK(self);
    source->segment.position =
        MIN((GstClockTime)(frame->time_ns + frame->duration_ns + offset), source->segment.stop);
    GST_OBJECT_UNLOCK(self);
    return camera_stream_push_gap(&self->stream, offset);
}

static GstFlowReturn next_frame(GstCcdtgSrc *self, bool *dropped)
{
    CameraStream *stream = &self->stream;
    const GstClockTime seek_time = atomic_exchange(&self->seek_time, GST_CLOCK_TIME_NONE);
    self->offset = self->timestamp_offset;
    if (GST_CLOCK_TIME_IS_VALID(seek_time) &&
        !ccdtg_controls_seek(stream->controls, (int64_t)seek_time))
        return GST_FLOW_EOS;

    for (;; *dropped = true) {
        if (!camera_stream_advance(stream, self->offset + self->live_offset))
            return GST_FLOW_FLUSHING;
        const bool is_lost = camera_stream_is_lost(stream);
        if (!is_lost && frame_is_overrun(self))
            continue;
        if (is_lost || camera_stream_is_gap(stream)) {
            const GstFlowReturn flow = is_lost ? lose_frame(self) : send_gap(self);
            if (flow != GST_FLOW_OK)
                return flow;
            continue;
        }
        if (camera_stream_needs_negotiation(stream) && !gst_base_src_negotiate(GST_BASE_SRC(self)))
            return GST_PAD_IS_FLUSHING(stream->pad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
        if (stream->state != STREAM_AWAITING_FORMAT)
            return GST_FLOW_OK;
    }
}

static GstFlowReturn make_buffer(GstCcdtgSrc *self, GstBuffer **buffer, bool *dropped)
{
    GstFlowReturn flow = self->next_part == 0 ? next_frame(self, dropped) : GST_FLOW_OK;
    if (flow == GST_FLOW_OK)
        flow = GST_BASE_SRC_GET_CLASS(self)->alloc(GST_BASE_SRC(self), 0,
                                                   (guint)self->stream.writer.info.size, buffer);
    if (flow == GST_FLOW_OK)
        flow = camera_stream_fill(&self->stream, *buffer, self->next_part,
                                  self->offset + self->live_offset);
    return flow;
}

static GstFlowReturn create(GstPushSrc *source, GstBuffer **result)
{
    GstCcdtgSrc *self = GST_CCDTG_SRC(source);
    bool dropped = false;
    g_autoptr(GstBuffer) buffer = NULL;
    GstFlowReturn flow = GST_FLOW_OK;
    while ((flow = make_buffer(self, &buffer, &dropped)) == FLOW_FRAME_CANCELLED) {
        gst_clear_buffer(&buffer);
        self->next_part = 0;
        dropped = true;
        /* Or a live stream would run ahead of the clock. */
        if (self->anchored && (flow = pace_gap(self)) != GST_FLOW_OK)
            break;
    }
    if (flow == GST_FLOW_OK)
        flow = pace(self, buffer);
    if (flow != GST_FLOW_OK)
        return flow;

    self->segment_sent = true;
    self->next_part = (self->next_part + 1) % buffer_writer_buffers_per_frame(&self->stream.writer);
    if (dropped)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    *result = g_steal_pointer(&buffer);
    return GST_FLOW_OK;
}

static void finalize(GObject *object)
{
    camera_stream_clear(&GST_CCDTG_SRC(object)->stream);
    G_OBJECT_CLASS(gst_ccdtg_src_parent_class)->finalize(object);
}

static void gst_ccdtg_src_init(GstCcdtgSrc *self)
{
    camera_stream_init(&self->stream, GST_ELEMENT(self), GST_BASE_SRC_PAD(self));
    self->seek_time = GST_CLOCK_TIME_NONE;
    gst_base_src_set_format(GST_BASE_SRC(self), GST_FORMAT_TIME);
}

static void gst_ccdtg_src_class_init(GstCcdtgSrcClass *klass)
{
    GObjectClass *object = G_OBJECT_CLASS(klass);
    object->set_property = set_property;
    object->get_property = get_property;
    object->finalize = finalize;
    camera_properties_install(object, true);
    const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
    INSTALL_PROPERTY(object, PROPERTY_IS_LIVE, boolean, "is-live",
                     "Keep pace with the clock, and drop late frames", FALSE, flags);
    INSTALL_PROPERTY(object, PROPERTY_TIMESTAMP_OFFSET, int64, "timestamp-offset",
                     "Added to every timestamp, in nanoseconds", 0, G_MAXINT64 / 4, 0, flags);

    GstElementClass *element = GST_ELEMENT_CLASS(klass);
    gst_element_class_set_static_metadata(element, "Virtual CCD camera", "Source/Video",
                                          "Emulated Sony timing chips drive a synthetic CCD",
                                          ELEMENT_AUTHOR);
    g_autoptr(GstCaps) caps = caps_template();
    gst_element_class_add_pad_template(
        element, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
    camera_stream_class_init(element);

    GstBaseSrcClass *source = GST_BASE_SRC_CLASS(klass);
    source->get_caps = get_caps;
    source->negotiate = negotiate;
    source->decide_allocation = decide_allocation;
    source->start = start;
    source->stop = stop;
    source->unlock = unlock;
    source->unlock_stop = unlock_stop;
    source->is_seekable = is_seekable;
    source->do_seek = do_seek;
    source->event = event;
    source->query = query;
    GST_PUSH_SRC_CLASS(klass)->create = create;
}
