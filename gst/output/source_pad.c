#include "gst/output/source_pad.h"

#include "gst/output/allocation.h"

void source_pad_add_templates(GstElementClass *klass, GstCaps *sink_caps, GstCaps *source_caps)
{
    gst_element_class_add_pad_template(
        klass, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, sink_caps));
    gst_element_class_add_pad_template(
        klass, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, source_caps));
    gst_caps_unref(sink_caps);
    gst_caps_unref(source_caps);
}

static GstPad *add_pad(GstElement *element, const char *name)
{
    GstPad *pad = gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
    gst_element_add_pad(element, pad);
    return pad;
}

/* Input may have any stride. Downstream's pool is for our output, so it is not passed up. */
static gboolean sink_query(GstPad *pad, GstObject *parent, GstQuery *query)
{
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
        return gst_pad_query_default(pad, parent, query);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
    return TRUE;
}

void source_pad_init(SourcePad *pads, GstElement *element)
{
    *pads = (SourcePad){.sink = add_pad(element, "sink"), .source = add_pad(element, "src")};
    gst_pad_set_query_function(pads->sink, sink_query);
    GST_PAD_SET_ACCEPT_TEMPLATE(pads->sink);
}

void source_pad_stop(SourcePad *pads)
{
    if (pads->pool)
        gst_buffer_pool_set_active(pads->pool, FALSE);
    gst_clear_object(&pads->pool);
}

static bool follows_caps(GstEvent *event)
{
    return GST_EVENT_IS_STICKY(event) && GST_EVENT_TYPE(event) > GST_EVENT_CAPS &&
           GST_EVENT_TYPE(event) != GST_EVENT_EOS;
}

static gboolean send_waiting(G_GNUC_UNUSED GstPad *sink, GstEvent **event, gpointer source)
{
    if (follows_caps(*event))
        gst_pad_push_event(source, gst_event_ref(*event));
    return TRUE;
}

bool source_pad_set_caps(SourcePad *pads, GstCaps *caps, const BufferWriter *writer)
{
    g_autoptr(GstCaps) before = gst_pad_get_current_caps(pads->source);
    if (!(before && gst_caps_is_equal(before, caps)) && !gst_pad_set_caps(pads->source, caps))
        return false;
    if (!before)
        gst_pad_sticky_events_foreach(pads->sink, send_waiting, pads->source);

    source_pad_stop(pads);
    g_autoptr(GstQuery) query = gst_query_new_allocation(caps, TRUE);
    gst_pad_peer_query(pads->source, query);
    if (!allocation_decide(writer, query))
        return false;
    gst_query_parse_nth_allocation_pool(query, 0, &pads->pool, NULL, NULL, NULL);
    return gst_buffer_pool_set_active(pads->pool, TRUE);
}

gboolean source_pad_forward(const SourcePad *pads, GstEvent *event)
{
    /* The sink pad keeps a sticky event, for send_waiting to find. A gap that comes before the caps
     * is dropped. */
    const bool needs_caps = follows_caps(event) || GST_EVENT_TYPE(event) == GST_EVENT_GAP;
    if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS ||
        (needs_caps && !gst_pad_has_current_caps(pads->source))) {
        gst_event_unref(event);
        return TRUE;
    }
    return gst_pad_push_event(pads->source, event);
}

GstFlowReturn source_pad_refusal(const SourcePad *pads)
{
    gst_pad_mark_reconfigure(pads->source);
    return GST_PAD_IS_FLUSHING(pads->source) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
}
