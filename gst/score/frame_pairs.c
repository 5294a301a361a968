#include "gst/score/frame_pairs.h"

/* When one thread feeds both pads, an ISP may hold back one frame fewer than this. */
enum { MOST_WAITING = 16 };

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
    pairs->known = 0;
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

GstFlowReturn frame_pairs_add_truth(FramePairs *pairs, GstSample *sample, GstClockTime time)
{
    g_autoptr(GstSample) taken = sample;
    LOCK_UNTIL_RETURN(pairs);
    while (taken && pairs->waiting.length >= MOST_WAITING && !pairs->truth_flushing &&
           !pairs->sink_ended)
        g_cond_wait(&pairs->changed, &pairs->lock);
    if (pairs->truth_flushing)
        return GST_FLOW_FLUSHING;
    if (pairs->sink_ended && pairs->waiting.length >= MOST_WAITING)
        return GST_FLOW_EOS;
    if (taken)
        g_queue_push_tail(&pairs->waiting,
                          g_memdup2(&(Waiting){g_steal_pointer(&taken), time}, sizeof(Waiting)));
    pairs->known = MAX(pairs->known, time);
    g_cond_broadcast(&pairs->changed);
    return GST_FLOW_OK;
}

GstFlowReturn frame_pairs_take_truth(FramePairs *pairs, GstClockTime time, GstClockTime slack,
                                     GstSample **truth)
{
    *truth = NULL;
    LOCK_UNTIL_RETURN(pairs);
    while (!pairs->sink_flushing) {
        Waiting *first = g_queue_peek_head(&pairs->waiting);
        if (first && first->time <= time + slack) {
            *truth = first->time + slack >= time ? gst_sample_ref(first->sample) : NULL;
            free_waiting(g_queue_pop_head(&pairs->waiting));
            g_cond_broadcast(&pairs->changed);
        } else if (!first && !pairs->truth_ended && pairs->known <= time + slack) {
            g_cond_wait(&pairs->changed, &pairs->lock);
        } else {
            return GST_FLOW_OK;
        }
        if (*truth)
            return GST_FLOW_OK;
    }
    return GST_FLOW_FLUSHING;
}
