#include "gst/camera/gap.h"

/* No element answers it, but every queue holds it until all before it has left. The drain query
 * does that too, but makes encoders and sinks give up their frames. */
static void wait_for_queues(GstPad *pad)
{
    const GstQueryType type =
        (GstQueryType)((GST_QUERY_CUSTOM & ~GST_QUERY_TYPE_UPSTREAM) | GST_QUERY_TYPE_SERIALIZED);
    g_autoptr(GstQuery) query = gst_query_new_custom(type, gst_structure_new_empty("ccdtg-gap"));
    gst_pad_peer_query(pad, query);
}

GstFlowReturn gap_push(GstPad *pad, GstClockTime time, GstClockTime duration)
{
    const gboolean taken = gst_pad_push_event(pad, gst_event_new_gap(time, duration));
    if (taken)
        wait_for_queues(pad);

    /* An event's push gives no reason, and an element may refuse gaps and still want frames. */
    g_autoptr(GstPad) peer = gst_pad_get_peer(pad);
    if (!peer)
        return GST_FLOW_NOT_LINKED;
    GST_OBJECT_LOCK(peer);
    const gboolean ended = GST_PAD_IS_EOS(peer);
    const gboolean flushing = GST_PAD_IS_FLUSHING(peer);
    GST_OBJECT_UNLOCK(peer);
    if (flushing)
        return GST_FLOW_FLUSHING;
    return ended ? GST_FLOW_EOS : GST_FLOW_OK;
}
