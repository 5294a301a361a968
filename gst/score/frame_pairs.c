#include "gst/score/frame_pairs.h"

/* A source of its own may run this many frames ahead. A camera's truth is never made to wait, and
 * past so many bytes its oldest is dropped. */
enum { MOST_AHEAD = 8, MOST_WAITING_BYTES = 512 << 20 };
/* A camera sends the truth before the picture. If it is not here by then, it was never made. */
static const gint64 CAMERA_PATIENCE_US = 5 * G_TIME_SPAN_SECOND;

#define LOCK_UNTIL_RETURN(pairs)                                                                   \
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&(pairs)->lock)

typedef struct {
    GstSample *sample;
    GstClockTime time;
} Waiting;

static void free_waiting(gpointer data)
{
    gst_sample_unref(((Waiting *)data)->sample);
    g_free(data);
}

void frame_pairs_init(FramePairs *pairs)
{
    *pairs = (FramePairs){0};
    g_mutex_init(&pairs->lock);
    g_cond_init(&pairs->changed);
}

void frame_pairs_clear(FramePairs *pairs)
{
    g_queue_clear_full(&pairs->waiting, free_waiting);
    g_cond_clear(&pairs->changed);
    g_mutex_clear(&pairs->lock);
}

void frame_pairs_flush_truth(FramePairs *pairs, bool flushing)
{
    LOCK_UNTIL_RETURN(pairs);
    g_queue_clear_full(&pairs->waiting, free_waiting);
    pairs->known = pairs->waiting_bytes = pairs->passed_over = 0;
    pairs->truth_ended = false;
    pairs->truth_flushing = flushing;
    g_cond_broadcast(&pairs->changed);
}

void frame_pairs_flush_sink(FramePairs *pairs, bool flushing)
{
    LOCK_UNTIL_RETURN(pairs);
    pairs->sink_ended = false;
    pairs->sink_flushing = flushing;
    g_cond_broadcast(&pairs->changed);
}

static void raise_flag(FramePairs *pairs, bool *flag)
{
    LOCK_UNTIL_RETURN(pairs);
    *flag = true;
    g_cond_broadcast(&pairs->changed);
}

void frame_pairs_end_truth(FramePairs *pairs)
{
    raise_flag(pairs, &pairs->truth_ended);
}

void frame_pairs_end_sink(FramePairs *pairs)
{
    raise_flag(pairs, &pairs->sink_ended);
}

static GstSample *take_first(FramePairs *pairs)
{
    g_autofree Waiting *first = g_queue_pop_head(&pairs->waiting);
    pairs->waiting_bytes -= gst_buffer_get_size(gst_sample_get_buffer(first->sample));
    g_cond_broadcast(&pairs->changed);
    return first->sample;
}

static void pass_over_first(FramePairs *pairs)
{
    gst_sample_unref(take_first(pairs));
    pairs->passed_over++;
}

GstFlowReturn frame_pairs_add_truth(FramePairs *pairs, GstSample *sample, GstClockTime time,
                                    GstClockTime end, bool from_camera)
{
    g_autoptr(GstSample) taken = sample;
    LOCK_UNTIL_RETURN(pairs);
    pairs->from_camera = from_camera;
    while (taken && !from_camera && pairs->waiting.length >= MOST_AHEAD && !pairs->truth_flushing) {
        if (pairs->sink_ended)
            return GST_FLOW_EOS;
        g_cond_wait(&pairs->changed, &pairs->lock);
    }
    if (pairs->truth_flushing)
        return GST_FLOW_FLUSHING;
    while (from_camera && pairs->waiting_bytes > MOST_WAITING_BYTES)
        pass_over_first(pairs);
    if (taken) {
        pairs->waiting_bytes += gst_buffer_get_size(gst_sample_get_buffer(taken));
        g_queue_push_tail(&pairs->waiting,
                          g_memdup2(&(Waiting){g_steal_pointer(&taken), time}, sizeof(Waiting)));
    }
    pairs->known = MAX(pairs->known, end);
    g_cond_broadcast(&pairs->changed);
    return GST_FLOW_OK;
}

guint64 frame_pairs_count_lost(FramePairs *pairs)
{
    LOCK_UNTIL_RETURN(pairs);
    return pairs->passed_over + (pairs->from_camera ? pairs->waiting.length : 0);
}

/* False if no more is to be expected by this time. */
static bool wait_for_truth(FramePairs *pairs, GstClockTime time)
{
    if (pairs->truth_ended || pairs->known > time)
        return false;
    return g_cond_wait_until(&pairs->changed, &pairs->lock,
                             g_get_monotonic_time() + CAMERA_PATIENCE_US) ||
           !pairs->from_camera;
}

GstFlowReturn frame_pairs_take_truth(FramePairs *pairs, GstClockTime time, GstClockTime slack,
                                     GstSample **truth)
{
    *truth = NULL;
    LOCK_UNTIL_RETURN(pairs);
    while (!pairs->sink_flushing) {
        const Waiting *first = g_queue_peek_head(&pairs->waiting);
        if (first && first->time + slack < time) {
            pass_over_first(pairs);
        } else if (first || !wait_for_truth(pairs, time + slack)) {
            *truth = first && first->time <= time + slack ? take_first(pairs) : NULL;
            return GST_FLOW_OK;
        }
    }
    return GST_FLOW_FLUSHING;
}
