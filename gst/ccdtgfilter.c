/* ccdtgfilter: the camera with any video as its scene. The camera's time starts with the first
 * input frame, and an output frame leaves once the input has reached its end. */
#include "gst/elements.h"
#include "gst/footage.h"
#include "gst/frame_time.h"
#include "gst/outlet.h"
#include "gst/rig.h"
#include "gst/schedule.h"

G_DECLARE_FINAL_TYPE(GstCcdtgFilter, gst_ccdtg_filter, GST, CCDTG_FILTER, GstElement)

struct _GstCcdtgFilter {
    GstElement parent;
    Outlet outlet;
    Rig rig;
    FootageReader reader;
    GstSegment segment;

    GstClockTime origin; /* the timestamp of the camera's time 0; none before the first input */
    int64_t covered_ns;  /* the input has reached this, in the camera's time */
    bool frame_waits;    /* the chips have run for a frame that has not left */
    bool discont;
};

G_DEFINE_TYPE(GstCcdtgFilter, gst_ccdtg_filter, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(ccdtgfilter, "ccdtgfilter", GST_RANK_NONE, gst_ccdtg_filter_get_type())

/* Containers round timestamps to milliseconds. */
static const int64_t SLACK_NS = 1000000;

static GstFlowReturn advance(GstCcdtgFilter *self)
{
    const GstClockTime stream_time =
        gst_segment_to_stream_time(&self->segment, GST_FORMAT_TIME, self->origin);
    if (!self->frame_waits &&
        !rig_advance(&self->rig, GST_CLOCK_TIME_IS_VALID(stream_time) ? (int64_t)stream_time : 0))
        return GST_FLOW_FLUSHING;
    self->frame_waits = true;
    return GST_FLOW_OK;
}

static GstFlowReturn negotiate(GstCcdtgFilter *self)
{
    g_autoptr(GstCaps) caps = rig_negotiate(&self->rig);
    return caps && outlet_set_caps(&self->outlet, caps, &self->rig.writer)
               ? GST_FLOW_OK
               : outlet_refusal(&self->outlet);
}

static GstFlowReturn push_frame(GstCcdtgFilter *self)
{
    Rig *rig = &self->rig;
    GstFlowReturn flow = GST_FLOW_OK;
    self->frame_waits = false;
    if (gst_pad_check_reconfigure(rig->pad) || rig_needs_negotiation(rig))
        flow = negotiate(self);
    self->discont |= rig->catching_up || rig->frame.gap;
    if (flow == GST_FLOW_OK && rig->frame.gap) {
        flow = rig_pace_gap(rig, &self->segment);
        return flow == GST_FLOW_OK ? rig_push_gap(rig, (GstClockTimeDiff)self->origin) : flow;
    }
    for (int32_t part = 0;
         flow == GST_FLOW_OK && !rig->catching_up && part < writer_buffers_per_frame(&rig->writer);
         part++) {
        g_autoptr(GstBuffer) buffer = NULL;
        flow = gst_buffer_pool_acquire_buffer(self->outlet.pool, &buffer, NULL);
        if (flow == GST_FLOW_OK)
            flow = rig_fill(rig, buffer, part, (GstClockTimeDiff)self->origin);
        if (flow != GST_FLOW_OK)
            break;
        if (self->discont)
            GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
        self->discont = false;
        flow = gst_pad_push(rig->pad, g_steal_pointer(&buffer));
    }
    return flow;
}

/* Pushes the frames that end by `time_ns`, or with `draining` those that start before it. */
static GstFlowReturn push_until(GstCcdtgFilter *self, int64_t time_ns, bool draining)
{
    const CcdtgFrame *frame = &self->rig.frame;
    GstFlowReturn flow = GST_FLOW_OK;
    while (
        flow == GST_FLOW_OK &&
        (self->frame_waits || ccdtg_camera_next_time_ns(self->rig.camera) + SLACK_NS < time_ns)) {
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
    const GstVideoInfo *info = &self->reader.info;
    if (GST_BUFFER_DURATION_IS_VALID(buffer))
        return (int64_t)GST_BUFFER_DURATION(buffer);
    return info->fps_n > 0
               ? (int64_t)gst_util_uint64_scale_int(GST_SECOND, info->fps_d, info->fps_n)
               : 0;
}

static GstFlowReturn begin(GstCcdtgFilter *self, const GstBuffer *first)
{
    const GstFlowReturn flow =
        self->outlet.pool && self->rig.camera ? GST_FLOW_OK : negotiate(self);
    if (flow != GST_FLOW_OK)
        return flow;
    self->origin = GST_BUFFER_PTS_IS_VALID(first) ? GST_BUFFER_PTS(first) : self->segment.start;
    self->covered_ns = 0;
    self->frame_waits = false;
    self->discont = true;
    rig_seek(&self->rig, 0);
    return GST_FLOW_OK;
}

static GstFlowReturn chain(GstPad *pad, GstObject *parent, GstBuffer *input)
{
    (void)pad;
    GstCcdtgFilter *self = GST_CCDTG_FILTER(parent);
    g_autoptr(GstBuffer) buffer = input;
    if (!self->reader.ready)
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
    if (!footage_reader_show(&self->reader, buffer, self->rig.camera, start_ns, &error)) {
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
        if (!self->outlet.pool)
            negotiate(self);
        return outlet_forward(&self->outlet, event);
    }
    GstClockTime time = 0;
    GstClockTime duration = 0;
    gst_event_parse_gap(event, &time, &duration);
    gst_event_unref(event);
    const GstClockTime end = time + (GST_CLOCK_TIME_IS_VALID(duration) ? duration : 0);
    self->covered_ns = MAX(self->covered_ns, GST_CLOCK_DIFF(self->origin, end));
    return push_until(self, self->covered_ns, false) == GST_FLOW_OK;
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    (void)pad;
    GstCcdtgFilter *self = GST_CCDTG_FILTER(parent);
    GstCaps *caps = NULL;
    const GstSegment *segment = NULL;
    bool good = true;
    switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS:
        gst_event_parse_caps(event, &caps);
        good = footage_reader_set_up(&self->reader, caps);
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
        schedule_interrupt(&self->rig.controls, true);
        break;
    case GST_EVENT_FLUSH_STOP:
        schedule_interrupt(&self->rig.controls, false);
        self->origin = GST_CLOCK_TIME_NONE;
        break;
    default:
        break;
    }
    if (good)
        return outlet_forward(&self->outlet, event);
    gst_event_unref(event);
    return FALSE;
}

/* Our frames are not the input's, so upstream is asked only in time. */
static gboolean source_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    Controls *controls = &GST_CCDTG_FILTER(parent)->rig.controls;
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEEK)
        event = frame_time_convert_seek(controls_frame_rate(controls), event);
    return gst_pad_event_default(pad, parent, event);
}

static gboolean source_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    Rig *rig = &GST_CCDTG_FILTER(parent)->rig;
    if (GST_QUERY_TYPE(query) == GST_QUERY_CAPS) {
        GstCaps *filter = NULL;
        gst_query_parse_caps(query, &filter);
        g_autoptr(GstCaps) caps = rig_query_caps(rig, filter);
        gst_query_set_caps_result(query, caps);
        return TRUE;
    }
    if (frame_time_is_asked(query))
        return frame_time_answer(controls_frame_rate(&rig->controls), pad, query);
    if (!gst_pad_query_default(pad, parent, query))
        return FALSE;

    const GstClockTime frame = frame_time_of_frame(controls_frame_rate(&rig->controls), 1);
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
        schedule_interrupt(&self->rig.controls, false);
        if (!rig_start(&self->rig))
            return GST_STATE_CHANGE_FAILURE;
    }
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY)
        schedule_interrupt(&self->rig.controls, true);

    const GstStateChangeReturn result =
        GST_ELEMENT_CLASS(gst_ccdtg_filter_parent_class)->change_state(element, change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
        rig_stop(&self->rig);
        outlet_stop(&self->outlet);
        footage_reader_clear(&self->reader);
    }
    return result;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    controls_set_property(&GST_CCDTG_FILTER(object)->rig.controls, id, value, spec);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    controls_get_property(&GST_CCDTG_FILTER(object)->rig.controls, id, value, spec);
}

static void finalize(GObject *object)
{
    rig_clear(&GST_CCDTG_FILTER(object)->rig);
    G_OBJECT_CLASS(gst_ccdtg_filter_parent_class)->finalize(object);
}

static void gst_ccdtg_filter_init(GstCcdtgFilter *self)
{
    outlet_init(&self->outlet, GST_ELEMENT(self));
    rig_init(&self->rig, GST_ELEMENT(self), self->outlet.source);
    gst_pad_set_chain_function(self->outlet.sink, chain);
    gst_pad_set_event_function(self->outlet.sink, sink_event);
    gst_pad_set_event_function(self->outlet.source, source_event);
    gst_pad_set_query_function(self->outlet.source, source_query);
}

static void gst_ccdtg_filter_class_init(GstCcdtgFilterClass *klass)
{
    GObjectClass *object = G_OBJECT_CLASS(klass);
    object->set_property = set_property;
    object->get_property = get_property;
    object->finalize = finalize;
    controls_install(object, false);

    GstElementClass *element = GST_ELEMENT_CLASS(klass);
    element->change_state = change_state;
    gst_element_class_set_static_metadata(
        element, "Virtual CCD camera filter", "Filter/Effect/Video",
        "Shoots any video through a synthetic CCD", ELEMENT_AUTHOR);
    outlet_add_templates(element, gst_video_make_raw_caps(NULL, 0), caps_template());
}
