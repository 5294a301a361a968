/* ccdtgfilter: the camera with any video as its scene. The camera's time starts with the first
 * input frame, and an output frame leaves once the input has reached its end. */
#include "gst/camera/camera_properties.h"
#include "gst/camera/frame_time.h"
#include "gst/elements.h"
#include "gst/output/source_pad.h"
#include "gst/video_input.h"

G_DECLARE_FINAL_TYPE(GstCcdtgFilter, gst_ccdtg_filter, GST, CCDTG_FILTER, GstElement)

struct _GstCcdtgFilter {
    GstElement parent;
    SourcePad pads;
    CameraStream stream;
    VideoInput video;
    GstSegment segment;

    GstClockTime origin; /* the timestamp of the camera's time 0; none before the first input */
    int64_t covered_ns;  /* the input has reached this, in the camera's time */
    bool frame_waits;    /* the chips have run for a frame that has not left */
    bool discont;
};

G_DEFINE_TYPE(GstCcdtgFilter, gst_ccdtg_filter, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(ccdtgfilter, "ccdtgfilter", GST_RANK_NONE, gst_ccdtg_filter_get_type())

/* Containers round timestamps to milliseconds, so input that ends this near a frame's end covers
 * it. */
static const int64_t SLACK_NS = 1000000;

static GstFlowReturn advance(GstCcdtgFilter *self)
{
    const GstClockTime stream_time =
        gst_segment_to_stream_time(&self->segment, GST_FORMAT_TIME, self->origin);
    if (!self->frame_waits &&
        !camera_stream_advance(&self->stream,
                               GST_CLOCK_TIME_IS_VALID(stream_time) ? (int64_t)stream_time : 0))
        return GST_FLOW_FLUSHING;
    self->frame_waits = true;
    return GST_FLOW_OK;
}

static GstFlowReturn negotiate(GstCcdtgFilter *self)
{
    g_autoptr(GstCaps) caps = camera_stream_negotiate(&self->stream);
    return caps && source_pad_set_caps(&self->pads, caps, &self->stream.writer)
               ? GST_FLOW_OK
               : source_pad_refusal(&self->pads);
}

static GstFlowReturn push_frame(GstCcdtgFilter *self)
{
    CameraStream *stream = &self->stream;
    GstFlowReturn flow = GST_FLOW_OK;
    self->frame_waits = false;
    if (camera_stream_is_lost(stream)) {
        self->discont = true;
        return camera_stream_lose_frame(stream, true);
    }
    if (gst_pad_check_reconfigure(stream->pad) || camera_stream_needs_negotiation(stream))
        flow = negotiate(self);
    self->discont |= stream->state == STREAM_AWAITING_FORMAT || camera_stream_is_gap(stream);
    if (flow == GST_FLOW_OK && camera_stream_is_gap(stream)) {
        flow = camera_stream_pace_gap(stream, &self->segment);
        return flow == GST_FLOW_OK ? camera_stream_push_gap(stream, (GstClockTimeDiff)self->origin)
                                   : flow;
    }
    for (int32_t part = 0; flow == GST_FLOW_OK && stream->state != STREAM_AWAITING_FORMAT &&
                           part < buffer_writer_buffers_per_frame(&stream->writer);
         part++) {
        g_autoptr(GstBuffer) buffer = NULL;
        flow = gst_buffer_pool_acquire_buffer(self->pads.pool, &buffer, NULL);
        if (flow == GST_FLOW_OK)
            flow = camera_stream_fill(stream, buffer, part, (GstClockTimeDiff)self->origin);
        /* Only a flush cancels a frame of video. */
        if (flow != GST_FLOW_OK)
            return flow == FLOW_FRAME_CANCELLED ? GST_FLOW_FLUSHING : flow;
        if (self->discont)
            GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
        self->discont = false;
        flow = gst_pad_push(stream->pad, g_steal_pointer(&buffer));
    }
    return flow;
}

/* Pushes the frames that end by `time_ns`, or with `draining` those that start before it. */
static GstFlowReturn push_until(GstCcdtgFilter *self, int64_t time_ns, bool draining)
{
    const CcdtgFrame *frame = &self->stream.frame;
    GstFlowReturn flow = GST_FLOW_OK;
    while (flow == GST_FLOW_OK &&
           (self->frame_waits ||
            ccdtg_camera_next_time_ns(self->stream.camera) + SLACK_NS < time_ns)) {
        flow = advance(self);
        if (flow != GST_FLOW_OK ||
            (!draining && frame->time_ns + frame->duration_ns > time_ns + SLACK_NS))
            break;
        flow = push_frame(self);
    }
    return flow;
}

static int64_t duration_of(const GstCcdtgFilter *self, const GstBuffer *buffer)
{
    const GstVideoInfo *info = &self->video.info;
    if (GST_BUFFER_DURATION_IS_VALID(buffer))
        return (int64_t)GST_BUFFER_DURATION(buffer);
    return info->fps_n > 0
               ? (int64_t)gst_util_uint64_scale_int(GST_SECOND, info->fps_d, info->fps_n)
               : 0;
}

static GstFlowReturn begin(GstCcdtgFilter *self, const GstBuffer *first)
{
    const GstFlowReturn flow =
        self->pads.pool && self->stream.camera ? GST_FLOW_OK : negotiate(self);
    if (flow != GST_FLOW_OK)
        return flow;
    self->origin = GST_BUFFER_PTS_IS_VALID(first) ? GST_BUFFER_PTS(first) : self->segment.start;
    self->covered_ns = 0;
    self->frame_waits = false;
    self->discont = true;
    ccdtg_controls_seek(self->stream.controls, 0);
    return GST_FLOW_OK;
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *input)
{
    GstCcdtgFilter *self = GST_CCDTG_FILTER(parent);
    g_autoptr(GstBuffer) buffer = input;
    if (!self->video.ready)
        return GST_FLOW_NOT_NEGOTIATED;
    GstFlowReturn flow = GST_CLOCK_TIME_IS_VALID(self->origin) ? GST_FLOW_OK : begin(self, buffer);
    const int64_t start_ns = GST_BUFFER_PTS_IS_VALID(buffer)
                                 ? GST_CLOCK_DIFF(self->origin, GST_BUFFER_PTS(buffer))
                                 : self->covered_ns;
    if (flow == GST_FLOW_OK)
        flow = push_until(self, start_ns, false);
    if (flow == GST_FLOW_OK)
        flow = advance(self);
    if (flow != GST_FLOW_OK)
        return flow;

    g_autoptr(GError) error = NULL;
    if (!video_input_show(&self->video, buffer, self->stream.camera, start_ns, &error)) {
        if (g_error_matches(error, CCDTG_ERROR, CCDTG_ERROR_CANCELLED))
            return GST_FLOW_FLUSHING;
        GST_ELEMENT_ERROR(self, STREAM, FORMAT, ("%s", error->message), (NULL));
        return GST_FLOW_ERROR;
    }
    self->covered_ns = MAX(self->covered_ns, start_ns + duration_of(self, buffer));
    return push_until(self, self->covered_ns, false);
}

static void drain(GstCcdtgFilter *self)
{
    if (GST_CLOCK_TIME_IS_VALID(self->origin))
        push_until(self, self->covered_ns, true);
    self->origin = GST_CLOCK_TIME_NONE;
}

/* Through a gap in the input, the camera goes on looking at the last picture. Only a gap before the
 * first picture is one in the output too. */
static gboolean take_gap(GstCcdtgFilter *self, GstEvent *event)
{
    if (!GST_CLOCK_TIME_IS_VALID(self->origin)) {
        if (!self->pads.pool)
            negotiate(self);
        return source_pad_forward(&self->pads, event);
    }
    GstClockTime time = 0;
    GstClockTime duration = 0;
    gst_event_parse_gap(event, &time, &duration);
    gst_event_unref(event);
    const GstClockTime end = time + (GST_CLOCK_TIME_IS_VALID(duration) ? duration : 0);
    self->covered_ns = MAX(self->covered_ns, GST_CLOCK_DIFF(self->origin, end));
    return push_until(self, self->covered_ns, false) == GST_FLOW_OK;
}

static gboolean sink_event(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstEvent *event)
{
    GstCcdtgFilter *self = GST_CCDTG_FILTER(parent);
    GstCaps *caps = NULL;
    const GstSegment *segment = NULL;
    bool good = true;
    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS:
        gst_event_parse_caps(event, &caps);
        good = video_input_set_up(&self->video, caps);
        break;
    case GST_EVENT_SEGMENT:
        gst_event_parse_segment(event, &segment);
        good = segment->format == GST_FORMAT_TIME && segment->rate > 0;
        if (!good)
            GST_ELEMENT_ERROR(self, STREAM, FORMAT,
                              ("the input must be timed video that plays forwards"), (NULL));
        else if (!gst_segment_is_equal(segment, &self->segment))
            drain(self);
        gst_segment_copy_into(good ? segment : &self->segment, &self->segment);
        break;
    case GST_EVENT_GAP:
        return take_gap(self, event);
    case GST_EVENT_EOS:
    case GST_EVENT_SEGMENT_DONE:
        drain(self);
        break;
    case GST_EVENT_FLUSH_START:
        ccdtg_controls_interrupt(self->stream.controls, true);
        break;
    case GST_EVENT_FLUSH_STOP:
        ccdtg_controls_interrupt(self->stream.controls, false);
        self->origin = GST_CLOCK_TIME_NONE;
        break;
    default:
        break;
    }
    if (good)
        return source_pad_forward(&self->pads, event);
    gst_event_unref(event);
    return FALSE;
}

/* Our frames are not the input's, so upstream is asked only in time. */
static gboolean source_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    const CameraStream *stream = &GST_CCDTG_FILTER(parent)->stream;
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEEK)
        event = frame_time_convert_seek(camera_stream_frame_rate(stream), event);
    return gst_pad_event_default(pad, parent, event);
}

static gboolean source_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    CameraStream *stream = &GST_CCDTG_FILTER(parent)->stream;
    if (GST_QUERY_TYPE(query) == GST_QUERY_CAPS) {
        GstCaps *filter = NULL;
        gst_query_parse_caps(query, &filter);
        g_autoptr(GstCaps) caps = camera_stream_query_caps(stream, filter);
        gst_query_set_caps_result(query, caps);
        return TRUE;
    }
    if (frame_time_is_asked(query))
        return frame_time_answer(camera_stream_frame_rate(stream), pad, query);
    if (!gst_pad_query_default(pad, parent, query))
        return FALSE;

    const GstClockTime frame = frame_time_of_frame(camera_stream_frame_rate(stream), 1);
    if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY && GST_CLOCK_TIME_IS_VALID(frame)) {
        gboolean live = FALSE;
        GstClockTime least = 0;
        GstClockTime most = 0;
        gst_query_parse_latency(query, &live, &least, &most);
        gst_query_set_latency(query, live, least + frame,
                              GST_CLOCK_TIME_IS_VALID(most) ? most + frame : most);
    }
    return TRUE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change)
{
    GstCcdtgFilter *self = GST_CCDTG_FILTER(element);
    if (change == GST_STATE_CHANGE_READY_TO_PAUSED) {
        gst_segment_init(&self->segment, GST_FORMAT_TIME);
        self->origin = GST_CLOCK_TIME_NONE;
        ccdtg_controls_interrupt(self->stream.controls, false);
        if (!camera_stream_start(&self->stream))
            return GST_STATE_CHANGE_FAILURE;
    }
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY)
        ccdtg_controls_interrupt(self->stream.controls, true);

    const GstStateChangeReturn result =
        GST_ELEMENT_CLASS(gst_ccdtg_filter_parent_class)->change_state(element, change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
        camera_stream_stop(&self->stream);
        source_pad_stop(&self->pads);
        video_input_clear(&self->video);
    }
    return result;
}

static void finalize(GObject *object)
{
    camera_stream_clear(&GST_CCDTG_FILTER(object)->stream);
    G_OBJECT_CLASS(gst_ccdtg_filter_parent_class)->finalize(object);
}

static void gst_ccdtg_filter_init(GstCcdtgFilter *self)
{
    source_pad_init(&self->pads, GST_ELEMENT(self));
    camera_stream_init(&self->stream, GST_ELEMENT(self), self->pads.source);
    gst_pad_set_chain_function(self->pads.sink, chain);
    gst_pad_set_event_function(self->pads.sink, sink_event);
    gst_pad_set_event_function(self->pads.source, source_event);
    gst_pad_set_query_function(self->pads.source, source_query);
}

static void gst_ccdtg_filter_class_init(GstCcdtgFilterClass *klass)
{
    GObjectClass *object = G_OBJECT_CLASS(klass);
    object->set_property = camera_properties_set;
    object->get_property = camera_properties_get;
    object->finalize = finalize;
    camera_properties_install(object, false);

    GstElementClass *element = GST_ELEMENT_CLASS(klass);
    element->change_state = change_state;
    gst_element_class_set_static_metadata(
        element, "Virtual CCD camera filter", "Filter/Effect/Video",
        "Shoots any video through a synthetic CCD", ELEMENT_AUTHOR);
    source_pad_add_templates(element, gst_video_make_raw_caps(NULL, 0), caps_template());
    camera_stream_class_init(element);
}
