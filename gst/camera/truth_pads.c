#include "gst/camera/truth_pads.h"

#include <string.h>

#include "gst/output/meta.h"

static const char *const NAMES[TRUTH_PADS] = {"truth", "truth-linear"};
static const CcdtgOutput OUTPUTS[TRUTH_PADS] = {CCDTG_OUTPUT_TRUTH, CCDTG_OUTPUT_TRUTH_LINEAR};

void truth_pads_add_templates(GstElementClass *klass)
{
    for (int32_t i = 0; i < TRUTH_PADS; i++) {
        g_autoptr(GstCaps) caps = i ? caps_template_linear() : caps_template_encoded();
        gst_element_class_add_pad_template(
            klass, gst_pad_template_new(NAMES[i], GST_PAD_SRC, GST_PAD_REQUEST, caps));
    }
}

static GstPad *get_pad(const TruthPads *pads, int32_t index)
{
    GstObject *element = GST_OBJECT_PARENT(pads->main);
    GST_OBJECT_LOCK(element);
    GstPad *pad = pads->at[index].pad ? gst_object_ref(pads->at[index].pad) : NULL;
    GST_OBJECT_UNLOCK(element);
    return pad;
}

static void copy_segment(const TruthPads *pads, GstPad *pad)
{
    g_autoptr(GstEvent) own = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
    g_autoptr(GstEvent) event = gst_pad_get_sticky_event(pads->main, GST_EVENT_SEGMENT, 0);
    if (event && event != own)
        gst_pad_push_event(pad, g_steal_pointer(&event));
}

static void start_stream(const TruthPads *pads, GstPad *pad)
{
    g_autoptr(GstEvent) started = gst_pad_get_sticky_event(pad, GST_EVENT_STREAM_START, 0);
    if (started)
        return;
    g_autofree char *id = gst_pad_create_stream_id(pad, GST_ELEMENT(GST_OBJECT_PARENT(pads->main)),
                                                   GST_PAD_NAME(pad));
    GstEvent *event = gst_event_new_stream_start(id);
    g_autoptr(GstEvent) mains = gst_pad_get_sticky_event(pads->main, GST_EVENT_STREAM_START, 0);
    guint group = 0;
    if (mains && gst_event_parse_group_id(mains, &group))
        gst_event_set_group_id(event, group);
    gst_pad_push_event(pad, event);
}

bool truth_pads_feed(GstPad *pad)
{
    g_autofree char *id = gst_pad_get_stream_id(pad);
    const char *name = id ? strrchr(id, '/') : NULL;
    return name && g_str_has_prefix(name + 1, NAMES[0]);
}

/* Segments are not mirrored here but sent with the data, since they must follow the caps. */
static GstPadProbeReturn mirror_event(G_GNUC_UNUSED GstPad *main, GstPadProbeInfo *info,
                                      gpointer data)
{
    const TruthPads *pads = data;
    GstEvent *event = GST_PAD_PROBE_INFO_EVENT(info);
    const GstEventType type = GST_EVENT_TYPE(event);
    const bool is_flush = type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP;
    const bool is_end = type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT_DONE;
    for (int32_t i = 0; (is_flush || is_end || type == GST_EVENT_GAP) && i < TRUTH_PADS; i++) {
        g_autoptr(GstPad) pad = get_pad(pads, i);
        if (pad && !is_flush) {
            start_stream(pads, pad);
            if (gst_pad_has_current_caps(pad))
                copy_segment(pads, pad);
        }
        if (pad && (is_flush || is_end || gst_pad_has_current_caps(pad)))
            gst_pad_push_event(pad, gst_event_ref(event));
    }
    return GST_PAD_PROBE_OK;
}

void truth_pads_init(TruthPads *pads, GstPad *main)
{
    *pads = (TruthPads){.main = main};
    gst_pad_add_probe(main, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
                      mirror_event, pads, NULL);
}

void truth_pads_stop(TruthPads *pads)
{
    for (int32_t i = 0; i < TRUTH_PADS; i++)
        buffer_writer_clear(&pads->at[i].writer);
}

/* The source pad's branch does the seeking, or each seek would be made twice. */
static gboolean take_event(G_GNUC_UNUSED GstPad *pad, G_GNUC_UNUSED GstObject *parent,
                           GstEvent *event)
{
    gst_event_unref(event);
    return TRUE;
}

static gboolean take_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    const TruthPads *pads = gst_pad_get_element_private(pad);
    if (GST_QUERY_TYPE(query) == GST_QUERY_CAPS || GST_QUERY_TYPE(query) == GST_QUERY_ACCEPT_CAPS)
        return gst_pad_query_default(pad, parent, query);
    return gst_pad_query(pads->main, query);
}

GstPad *truth_pads_request(TruthPads *pads, GstPadTemplate *template)
{
    GstElement *element = GST_ELEMENT(GST_OBJECT_PARENT(pads->main));
    const int32_t index = g_str_equal(template->name_template, NAMES[1]);
    g_autoptr(GstPad) taken = get_pad(pads, index);
    if (taken)
        return NULL;
    GstPad *pad = gst_pad_new_from_template(template, NAMES[index]);
    gst_pad_set_element_private(pad, pads);
    gst_pad_set_event_function(pad, take_event);
    gst_pad_set_query_function(pad, take_query);
    if (!gst_element_add_pad(element, pad))
        return NULL;
    GST_OBJECT_LOCK(element);
    pads->at[index].pad = pad;
    /* GstBaseSrc cannot name its stream in an element that counts more than one source pad. */
    element->numsrcpads--;
    GST_OBJECT_UNLOCK(element);
    return pad;
}

void truth_pads_release(TruthPads *pads, GstPad *pad)
{
    GstElement *element = GST_ELEMENT(GST_OBJECT_PARENT(pads->main));
    GST_OBJECT_LOCK(element);
    pads->at[pads->at[1].pad == pad].pad = NULL;
    element->numsrcpads++;
    GST_OBJECT_UNLOCK(element);
    gst_pad_set_active(pad, FALSE);
    gst_element_remove_pad(element, pad);
}

static bool negotiate(TruthPad *truth, GstPad *pad, const OutputFormat *output_format,
                      GError **error)
{
    if (!gst_pad_check_reconfigure(pad) && gst_pad_has_current_caps(pad) &&
        caps_same_output(output_format, &truth->negotiated))
        return true;
    g_autoptr(GstCaps) caps = caps_choose(output_format, pad, error);
    truth->negotiated = *output_format;
    if (caps && buffer_writer_set_up(&truth->writer, output_format, caps) &&
        gst_pad_set_caps(pad, caps))
        return true;
    gst_pad_mark_reconfigure(pad);
    return false;
}

static GstFlowReturn push_on(TruthPads *pads, int32_t index, GstPad *pad, const TruthFrame *frame,
                             GError **error)
{
    BufferWriter *writer = &pads->at[index].writer;
    OutputFormat output_format = *frame->output_format;
    output_format.output = OUTPUTS[index];
    start_stream(pads, pad);
    if (!negotiate(&pads->at[index], pad, &output_format, error))
        return GST_PAD_IS_FLUSHING(pad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
    copy_segment(pads, pad);

    GstFlowReturn flow = GST_FLOW_OK;
    const int32_t parts = buffer_writer_buffers_per_frame(writer);
    for (int32_t part = 0; flow == GST_FLOW_OK && part < parts; part++) {
        g_autoptr(GstBuffer) buffer = gst_buffer_new_allocate(NULL, writer->info.size, NULL);
        if (!buffer_writer_fill(writer, buffer, part, frame->read_image, frame->source, error))
            return GST_FLOW_ERROR;
        meta_copy_extra(buffer, frame->buffer);
        buffer_writer_stamp_part(writer, buffer, part, GST_BUFFER_PTS(frame->buffer),
                                 frame->duration);
        GST_BUFFER_OFFSET(buffer) = frame->sequence * (guint64)parts + (guint64)part;
        GST_BUFFER_OFFSET_END(buffer) = GST_BUFFER_OFFSET(buffer) + 1;
        flow = gst_pad_push(pad, g_steal_pointer(&buffer));
    }
    return flow;
}

GstFlowReturn truth_pads_push(TruthPads *pads, const TruthFrame *frame, GError **error)
{
    for (int32_t i = 0; i < TRUTH_PADS; i++) {
        g_autoptr(GstPad) pad = get_pad(pads, i);
        const GstFlowReturn flow =
            pad && gst_pad_is_linked(pad) ? push_on(pads, i, pad, frame, error) : GST_FLOW_OK;
        /* If the whole pipeline is flushing, the source pad's own push will say so. */
        if (flow == GST_FLOW_FLUSHING)
            g_clear_error(error);
        if (flow < GST_FLOW_EOS)
            return flow;
    }
    return GST_FLOW_OK;
}
