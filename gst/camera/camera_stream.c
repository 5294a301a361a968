#include "gst/camera/camera_stream.h"

#include "camera/sensor_formats.h"
#include "gst/camera/properties.h"
#include "gst/camera/refusals.h"
#include "gst/output/meta.h"

enum { POLL_US = 500, PAUSED_POLL_US = 10000 };

OutputFormat camera_stream_output_format(const CcdtgSettings *settings, const CcdtgFormat *format)
{
    return (OutputFormat){
        .format = *format,
        .output = (CcdtgOutput)ccdtg_settings_get_number(settings, "output"),
        .area = (CcdtgArea)ccdtg_settings_get_number(settings, "area"),
        .bit_depth = (int32_t)ccdtg_settings_get_number(settings, "bit-depth"),
        .field_order = format->interlaced ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
                                          : GST_VIDEO_FIELD_ORDER_UNKNOWN,
    };
}

/* Where the applied settings lead. The frames follow a little later. */
static OutputFormat planned_output(const CameraStream *stream)
{
    const CcdtgSettings *applied = ccdtg_controls_get_applied(stream->controls);
    CcdtgPlan plan;
    ccdtg_plan(applied, &plan, NULL);
    return camera_stream_output_format(applied, &plan.format);
}

static void set_state(CameraStream *stream, StreamState state, OutputFormat output_format)
{
    GST_OBJECT_LOCK(stream->element);
    stream->state = state;
    stream->output_format = output_format;
    GST_OBJECT_UNLOCK(stream->element);
}

void camera_stream_warn(const CameraStream *stream, const char *text)
{
    GST_ELEMENT_WARNING(stream->element, LIBRARY, SETTINGS, ("%s", text), (NULL));
}

static void post_error(const CameraStream *stream, const GError *error)
{
    if (error->code == CCDTG_ERROR_FILE)
        GST_ELEMENT_ERROR(stream->element, RESOURCE, READ, ("%s", error->message), (NULL));
    else
        GST_ELEMENT_ERROR(stream->element, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
}

void camera_stream_notify(CameraStream *stream, const char *const *names)
{
    GObject *object = G_OBJECT(stream->element);
    CcdtgPlan plan;
    ccdtg_controls_plan(stream->controls, &plan);
    const uint64_t notified_ns = atomic_exchange(&stream->notified_exposure_ns, plan.exposure_ns);

    /* While frozen, GObject folds repeated notifications into one. */
    g_object_freeze_notify(object);
    for (; names && *names; names++) {
        properties_notify(object, *names);
        if (!properties_is_exposure(*names))
            continue;
        g_object_notify(object, "shutter");
        g_object_notify(object, "exposure-time");
        g_object_notify(object, "actual-exposure-time");
    }
    if (plan.exposure_ns != notified_ns)
        g_object_notify(object, "actual-exposure-time");
    g_object_thaw_notify(object);
}

static void take_report(void *user, const CcdtgControlReport *report)
{
    const CameraStream *stream = user;
    if (report->outcome == CCDTG_CONTROL_HELD_BACK)
        GST_ELEMENT_WARNING(stream->element, LIBRARY, SETTINGS, ("%s", report->reason),
                            ("The value is kept, and applies once it can."));
    else if (report->reason)
        camera_stream_warn(stream, report->reason);
}

static bool downstream_accepts(void *user, const CcdtgSettings *settings, const CcdtgFormat *format,
                               GError **error)
{
    const CameraStream *stream = user;
    const OutputFormat output_format = camera_stream_output_format(settings, format);
    g_autoptr(GstCaps) caps = caps_choose(&output_format, stream->pad, error);
    return caps != NULL;
}

static void start_frame(void *user, int64_t time_ns, const char *const *scheduled)
{
    CameraStream *stream = user;
    if (*scheduled)
        camera_stream_notify(stream, scheduled);
    gst_object_sync_values(GST_OBJECT(stream->element),
                           (GstClockTime)MAX(time_ns + stream->controller_offset, 0));
}

static bool read_camera(void *camera, CcdtgOutput output, CcdtgArea area, const CcdtgImage *image,
                        CcdtgFacts *facts, GError **error)
{
    return ccdtg_camera_read(camera, output, area, image, facts, error);
}

/* Only as a buffer leaves are its time and its segment final. The truth goes first, so that it is
 * there when the ISP's picture arrives. */
static GstPadProbeReturn send_truth(G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
    CameraStream *stream = data;
    const TruthFrame frame = {&stream->output_format,
                              GST_PAD_PROBE_INFO_BUFFER(info),
                              (GstClockTime)stream->frame.duration_ns,
                              stream->frame.sequence,
                              read_camera,
                              stream->camera};
    g_autoptr(GError) error = NULL;
    const GstFlowReturn flow =
        stream->truth_is_due ? truth_pads_push(&stream->truth_pads, &frame, &error) : GST_FLOW_OK;
    stream->truth_is_due = false;
    if (flow == GST_FLOW_OK)
        return GST_PAD_PROBE_OK;
    const bool cancelled = g_error_matches(error, CCDTG_ERROR, CCDTG_ERROR_CANCELLED);
    if (error && !cancelled)
        post_error(stream, error);
    gst_buffer_unref(frame.buffer);
    GST_PAD_PROBE_INFO_FLOW_RETURN(info) = cancelled ? GST_FLOW_FLUSHING : flow;
    return GST_PAD_PROBE_HANDLED;
}

static GstPad *request_pad(GstElement *element, GstPadTemplate *template,
                           G_GNUC_UNUSED const char *name, G_GNUC_UNUSED const GstCaps *caps)
{
    return truth_pads_request(&camera_stream_of(element)->truth_pads, template);
}

static void release_pad(GstElement *element, GstPad *pad)
{
    truth_pads_release(&camera_stream_of(element)->truth_pads, pad);
}

void camera_stream_class_init(GstElementClass *klass)
{
    truth_pads_add_templates(klass);
    klass->request_new_pad = request_pad;
    klass->release_pad = release_pad;
}

void camera_stream_init(CameraStream *stream, GstElement *element, GstPad *pad)
{
    const CcdtgControlListener listener = {.user = stream,
                                           .report = take_report,
                                           .accepts = downstream_accepts,
                                           .frame_starts = start_frame};
    /* An element that looks at video has no use for a preset's scene, so it gives its own. */
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    if (!g_object_class_find_property(G_OBJECT_GET_CLASS(element), "scene"))
        ccdtg_settings_set(settings, "scene", "studio", NULL);
    *stream = (CameraStream){
        .element = element, .pad = pad, .controls = ccdtg_controls_new(settings, &listener)};
    CcdtgPlan plan;
    ccdtg_controls_plan(stream->controls, &plan);
    stream->notified_exposure_ns = plan.exposure_ns;
    truth_pads_init(&stream->truth_pads, pad);
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, send_truth, stream, NULL);
    g_object_set_data(G_OBJECT(element), "ccdtg-stream", stream);
}

CameraStream *camera_stream_of(GstElement *element)
{
    return g_object_get_data(G_OBJECT(element), "ccdtg-stream");
}

void camera_stream_stop(CameraStream *stream)
{
    GST_OBJECT_LOCK(stream->element);
    stream->state = STREAM_STOPPED;
    stream->output = stream->area = NULL;
    GST_OBJECT_UNLOCK(stream->element);
    ccdtg_controls_stop(stream->controls);
    stream->camera = NULL;
    stream->stalled_until_us = 0;
    gst_clear_event(&stream->last_gap);
    buffer_writer_clear(&stream->writer);
    truth_pads_stop(&stream->truth_pads);
}

void camera_stream_clear(CameraStream *stream)
{
    buffer_writer_clear(&stream->writer);
    truth_pads_stop(&stream->truth_pads);
    ccdtg_controls_free(stream->controls);
}

GstCaps *camera_stream_query_caps(CameraStream *stream, GstCaps *filter)
{
    GST_OBJECT_LOCK(stream->element);
    const OutputFormat output_format = stream->output_format;
    const bool stopped = stream->state == STREAM_STOPPED;
    GST_OBJECT_UNLOCK(stream->element);

    g_autoptr(GstCaps) caps =
        stopped ? gst_pad_get_pad_template_caps(stream->pad) : caps_offered(&output_format);
    return filter ? gst_caps_intersect_full(filter, caps, GST_CAPS_INTERSECT_FIRST)
                  : g_steal_pointer(&caps);
}

CcdtgFraction camera_stream_frame_rate(const CameraStream *stream)
{
    CcdtgPlan plan;
    ccdtg_controls_plan(stream->controls, &plan);
    return plan.format.frame_rate;
}

static bool build_camera(CameraStream *stream, GError **error)
{
    GST_OBJECT_LOCK(stream->element);
    const bool good = refusals_check(stream->element, error);
    GST_OBJECT_UNLOCK(stream->element);
    if (!good)
        return false;

    g_autoptr(GstCaps) wanted = gst_pad_peer_query_caps(stream->pad, NULL);
    stream->camera = ccdtg_controls_start(
        stream->controls, caps_are_all_bayer(wanted) ? sensor_formats_bayer_sensor() : NULL, error);
    if (stream->camera)
        set_state(stream, STREAM_RUNNING, planned_output(stream));
    return stream->camera != NULL;
}

bool camera_stream_start(CameraStream *stream)
{
    if (!gst_pad_is_linked(stream->pad))
        return true;
    g_autoptr(GError) error = NULL;
    g_autoptr(GstCaps) caps = build_camera(stream, &error)
                                  ? caps_choose(&stream->output_format, stream->pad, &error)
                                  : NULL;
    if (caps)
        return true;
    post_error(stream, error);
    camera_stream_stop(stream);
    return false;
}

static void note_negotiated(CameraStream *stream)
{
    const CcdtgFraction before = stream->negotiated.format.frame_rate;
    const CcdtgFraction after = stream->output_format.format.frame_rate;
    if (before.numerator != 0 &&
        (before.numerator != after.numerator || before.denominator != after.denominator))
        gst_element_post_message(stream->element,
                                 gst_message_new_latency(GST_OBJECT(stream->element)));
    stream->negotiated = stream->output_format;

    const CcdtgArea area = stream->writer.area;
    GST_OBJECT_LOCK(stream->element);
    stream->state = STREAM_RUNNING;
    stream->output = ccdtg_setting_named("output")->choices[stream->writer.output].name;
    stream->area = ccdtg_setting_named("area")
                       ->choices[area == CCDTG_AREA_AUTO ? CCDTG_AREA_PICTURE : area]
                       .name;
    GST_OBJECT_UNLOCK(stream->element);
    g_object_notify(G_OBJECT(stream->element), "resolved");
}

/* Whether the applied settings lead elsewhere than the current frame, and no word or pin has
 * overruled them. */
static bool format_is_on_its_way(const CameraStream *stream)
{
    CcdtgPlan plan;
    ccdtg_controls_plan(stream->controls, &plan);
    const OutputFormat coming =
        camera_stream_output_format(ccdtg_controls_get_applied(stream->controls), &plan.format);
    return !caps_same_output(&coming, &stream->output_format);
}

GstCaps *camera_stream_negotiate(CameraStream *stream)
{
    g_autoptr(GError) error = NULL;
    if (!stream->camera && !build_camera(stream, &error)) {
        post_error(stream, error);
        return NULL;
    }
    GstCaps *caps = caps_choose(&stream->output_format, stream->pad, &error);
    if (gst_pad_has_current_caps(stream->pad)) {
        /* Downstream may have changed to let through settings that had to wait. */
        ccdtg_controls_flush(stream->controls);
        if (!caps && format_is_on_its_way(stream)) {
            set_state(stream, STREAM_AWAITING_FORMAT, stream->output_format);
            return gst_pad_get_current_caps(stream->pad);
        }
    }
    if (caps && buffer_writer_set_up(&stream->writer, &stream->output_format, caps)) {
        note_negotiated(stream);
        return caps;
    }
    if (error && !GST_PAD_IS_FLUSHING(stream->pad))
        post_error(stream, error);
    gst_clear_caps(&caps);
    return NULL;
}

bool camera_stream_needs_negotiation(const CameraStream *stream)
{
    return stream->state == STREAM_AWAITING_FORMAT ||
           !caps_same_output(&stream->output_format, &stream->negotiated);
}

/* An application that does not see a frame cannot give the next its turn in lockstep. */
static void give_next_turn(const CameraStream *stream)
{
    ccdtg_controls_set(stream->controls, stream->frame.sequence + 1, (const char *[]){NULL}, NULL);
}

bool camera_stream_advance(CameraStream *stream, GstClockTimeDiff controller_offset)
{
    if (stream->state == STREAM_AWAITING_FORMAT)
        give_next_turn(stream);
    stream->controller_offset = controller_offset;
    const CcdtgFrame *frame = ccdtg_controls_advance(stream->controls);
    if (!frame)
        return false;
    stream->frame = *frame;
    stream->fault = ccdtg_camera_fault(stream->camera);
    if (stream->fault != CCDTG_FAULT_STALL)
        stream->stalled_until_us = 0;
    set_state(
        stream, stream->state,
        camera_stream_output_format(ccdtg_controls_get_applied(stream->controls), &frame->format));
    camera_stream_notify(stream, NULL);
    return true;
}

bool camera_stream_is_gap(const CameraStream *stream)
{
    return stream->frame.gap && stream->output_format.output != CCDTG_OUTPUT_COMPOSITE;
}

bool camera_stream_is_lost(const CameraStream *stream)
{
    return stream->fault != CCDTG_FAULT_NONE && stream->fault != CCDTG_FAULT_CORRUPT;
}

GstFlowReturn camera_stream_lose_frame(CameraStream *stream, bool waits)
{
    if (stream->fault == CCDTG_FAULT_UNPLUG) {
        GST_ELEMENT_ERROR(stream->element, RESOURCE, READ, ("the camera has been unplugged"),
                          (NULL));
        return GST_FLOW_ERROR;
    }
    give_next_turn(stream);
    if (!waits || stream->fault != CCDTG_FAULT_STALL)
        return GST_FLOW_OK;
    if (stream->stalled_until_us == 0)
        stream->stalled_until_us = g_get_monotonic_time();
    stream->stalled_until_us += stream->frame.duration_ns / 1000;
    for (gint64 left_us = 0; (left_us = stream->stalled_until_us - g_get_monotonic_time()) > 0;) {
        if (!ccdtg_controls_idle(stream->controls, 0)) {
            stream->stalled_until_us = 0;
            return GST_FLOW_FLUSHING;
        }
        g_usleep((gulong)MIN(left_us, PAUSED_POLL_US));
    }
    return GST_FLOW_OK;
}

GstFlowReturn camera_stream_push_gap(CameraStream *stream, GstClockTimeDiff offset)
{
    gst_clear_event(&stream->last_gap);
    stream->last_gap = gst_event_new_gap((GstClockTime)(stream->frame.time_ns + offset),
                                         (GstClockTime)stream->frame.duration_ns);
    gst_pad_push_event(stream->pad, gst_event_ref(stream->last_gap));

    /* An event's push gives no reason, and an element may refuse gaps and still want frames. */
    g_autoptr(GstPad) peer = gst_pad_get_peer(stream->pad);
    if (!peer)
        return GST_FLOW_NOT_LINKED;
    GST_OBJECT_LOCK(peer);
    const GstFlowReturn flow = GST_PAD_IS_EOS(peer) ? GST_FLOW_EOS : GST_FLOW_OK;
    const gboolean flushing = GST_PAD_IS_FLUSHING(peer);
    GST_OBJECT_UNLOCK(peer);
    return flushing ? GST_FLOW_FLUSHING : flow;
}

/* Whether the whole pipeline rests in PAUSED, with no sink waiting for data. */
static bool pipeline_is_paused(GstElement *element)
{
    g_autoptr(GstObject) top = gst_object_ref(element);
    for (GstObject *parent = NULL; (parent = gst_object_get_parent(top)); top = parent)
        gst_object_unref(top);
    GST_OBJECT_LOCK(top);
    const bool paused =
        GST_STATE(top) == GST_STATE_PAUSED && GST_STATE_PENDING(top) == GST_STATE_VOID_PENDING;
    GST_OBJECT_UNLOCK(top);
    return paused;
}

/* Queues take any number of events without blocking, so nothing downstream holds gaps back. Instead
 * a gap waits while something still has a reference to the one before. That wait ends after the
 * gap's own length, since an encoder keeps gaps until its next frame. */
GstFlowReturn camera_stream_pace_gap(CameraStream *stream, const GstSegment *segment)
{
    const gint64 length_us = (gint64)((double)stream->frame.duration_ns / 1000 / segment->rate);
    const gint64 due_us = MAX(stream->last_gap_us + length_us, g_get_monotonic_time());
    bool going =
        ccdtg_controls_idle(stream->controls, GST_CLOCK_TIME_IS_VALID(segment->stop) ? 0 : due_us);
    while (going && stream->last_gap && !gst_event_is_writable(stream->last_gap)) {
        const bool due = g_get_monotonic_time() >= due_us;
        if (due && !pipeline_is_paused(stream->element))
            break;
        g_usleep(due ? PAUSED_POLL_US : POLL_US);
        going = ccdtg_controls_idle(stream->controls, 0);
    }
    stream->last_gap_us = MIN(due_us, g_get_monotonic_time());
    return going ? GST_FLOW_OK : GST_FLOW_FLUSHING;
}

GstFlowReturn camera_stream_fill(CameraStream *stream, GstBuffer *buffer, int32_t index,
                                 GstClockTimeDiff offset)
{
    g_autoptr(GError) error = NULL;
    const GstStructure *meta =
        buffer_writer_fill(&stream->writer, buffer, index, read_camera, stream->camera, &error);
    if (g_error_matches(error, CCDTG_ERROR, CCDTG_ERROR_CANCELLED))
        return FLOW_FRAME_CANCELLED;
    if (!meta) {
        post_error(stream, error);
        return GST_FLOW_ERROR;
    }

    g_autoptr(CcdtgExtraFacts) extra = ccdtg_camera_extra_facts(stream->camera);
    meta_add_extra(buffer, extra);
    stream->truth_is_due = index == 0 && !stream->frame.gap;
    if (stream->fault == CCDTG_FAULT_CORRUPT)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_CORRUPTED);

    const int32_t parts = buffer_writer_buffers_per_frame(&stream->writer);
    buffer_writer_stamp_part(&stream->writer, buffer, index,
                             (GstClockTime)(stream->frame.time_ns + offset),
                             (GstClockTime)stream->frame.duration_ns);
    GST_BUFFER_OFFSET(buffer) = stream->frame.sequence * (guint64)parts + (guint64)index;
    GST_BUFFER_OFFSET_END(buffer) = GST_BUFFER_OFFSET(buffer) + 1;

    if (stream->post_messages) {
        GstStructure *message = gst_structure_copy(meta);
        gst_structure_set(message, "timestamp", G_TYPE_UINT64, GST_BUFFER_PTS(buffer), NULL);
        gst_element_post_message(stream->element,
                                 gst_message_new_element(GST_OBJECT(stream->element), message));
    }
    return GST_FLOW_OK;
}
