#include "gst/output/source_pad.h"

#include "gst/output/allocation.h"

void outlet_add_templates(GstElementClass *klass, GstCaps *sink_caps, GstCaps *source_caps)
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

void outlet_init(Outlet *outlet, GstElement *element)
{
    *outlet = (Outlet){.sink = add_pad(element, "sink"), .source = add_pad(element, "src")};
    gst_pad_set_query_function(outlet->sink, sink_query);
    GST_PAD_SET_ACCEPT_TEMPLATE(outlet->sink);
}

void outlet_stop(Outlet *outlet)
{
    if (outlet->pool)
        gst_buffer_pool_set_active(outlet->pool, FALSE);
    gst_clear_object(&outlet->pool);
}

static bool follows_caps(GstEvent *event)
{
    return GST_EVENT_IS_STICKY(event) && GST_EVENT_TYPE(event) > GST_EVENT_CAPS &&
           GST_EVENT_TYPE(event) != GST_EVENT_EOS;
}

static gboolean send_waiting(GstPad *sink, GstEvent **event, gpointer source)
{
    (void)sink;
    if (follows_caps(*event))
        gst_pad_push_event(source, gst_event_ref(*event));
    return TRUE;
}

bool outlet_set_caps(Outlet *outlet, GstCaps *caps, const Writer *writer)
{
    g_autoptr(GstCaps) before = gst_pad_get_current_caps(outlet->source);
    if (!(before && gst_caps_is_equal(before, caps)) && !gst_pad_set_caps(outlet->source, caps))
        return false;
    if (!before)
        gst_pad_sticky_events_foreach(outlet->sink, send_waiting, outlet->source);

    outlet_stop(outlet);
    g_autoptr(GstQuery) query = gst_query_new_allocation(caps, TRUE);
    gst_pad_peer_query(outlet->source, query);
    if (!allocation_decide(writer, query))
        return false;
    gst_query_parse_nth_allocation_pool(query, 0, &outlet->pool, NULL, NULL, NULL);
    return gst_buffer_pool_set_active(outlet->pool, TRUE);
}

gboolean outlet_forward(const Outlet *outlet, GstEvent *event)
{
    /* The sink pad keeps a sticky event, for send_waiting to find. A gap cannot wait. */
    const bool needs_caps = follows_caps(event) || GST_EVENT_TYPE(event) == GST_EVENT_GAP;
    if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS ||
        (needs_caps && !gst_pad_has_current_caps(outlet->source))) {
        gst_event_unref(event);
        return TRUE;
    }
    return gst_pad_push_event(outlet->source, event);
}

GstFlowReturn outlet_refusal(const Outlet *outlet)
{
    gst_pad_mark_reconfigure(outlet->source);
    return GST_PAD_IS_FLUSHING(outlet->source) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
}
