#include "v4l2/device/stream.h"

#include <string.h>

#include "v4l2/state/futex.h"

#define NS_PER_SECOND INT64_C(1000000000)

typedef struct {
    DeviceFile *file;
    DeviceState state; /* the controls that the camera was last given */
    int64_t origin_ns; /* when frame 0 starts, on the monotonic clock */
} Stream;

/* False if the stream is stopped meanwhile. */
static bool sleep_until(Queue *queue, int64_t time_ns)
{
    const struct timespec time = {time_ns / NS_PER_SECOND, time_ns % NS_PER_SECOND};
    pthread_mutex_lock(&queue->lock);
    while (queue->state == STREAM_ON &&
           pthread_cond_timedwait(&queue->stopped, &queue->lock, &time) == 0)
        continue;
    const bool on = queue->state == STREAM_ON;
    pthread_mutex_unlock(&queue->lock);
    return on;
}

static void take_controls(Stream *stream)
{
    DeviceFile *file = stream->file;
    const DeviceState state = shared_state(&file->shared);
    if (memcmp(state.controls, stream->state.controls, sizeof state.controls) == 0)
        return;
    stream->state = state;
    g_autoptr(CcdtgSettings) settings =
        format_list_settings(&file->queue.format, file->settings, &state);
    ccdtg_controls_configure(file->queue.controls, settings);
}

static void render(const Queue *queue, void *pixels)
{
    const FormatEntry *entry = &queue->format;
    CcdtgImage image;
    ccdtg_image_init(&image, entry->encoding->pixels, entry->size.width, entry->size.height,
                     pixels);
    ccdtg_camera_read(queue->camera, entry->output, entry->area, &image, NULL, NULL);
}

static void deliver(DeviceFile *file, uint64_t sequence, int64_t end_ns)
{
    Queue *queue = &file->queue;
    pthread_mutex_lock(&queue->lock);
    Buffer *buffer = g_queue_peek_head(&queue->queued);
    pthread_mutex_unlock(&queue->lock);
    if (!buffer)
        return;
    render(queue, buffer->pixels);

    const struct v4l2_pix_format layout = format_list_pix_format(&queue->format);
    pthread_mutex_lock(&queue->lock);
    buffer->info.flags ^= V4L2_BUF_FLAG_QUEUED | V4L2_BUF_FLAG_DONE;
    buffer->info.bytesused = layout.sizeimage;
    buffer->info.field = layout.field;
    buffer->info.sequence = (uint32_t)sequence;
    buffer->info.timestamp =
        (struct timeval){end_ns / NS_PER_SECOND, end_ns % NS_PER_SECOND / 1000};
    g_queue_push_tail(&queue->done, g_queue_pop_head(&queue->queued));
    poll_notifier_raise(&file->notifier, POLL_REASON_FRAME);
    pthread_mutex_unlock(&queue->lock);
    futex_bump(&queue->changes);
}

/* The first frame is slow, because it draws the scene. Rendering it once before the clock starts
 * avoids dropped frames. Returns a frame's duration. */
static int64_t warm_up(Stream *stream)
{
    const Queue *queue = &stream->file->queue;
    g_autofree void *pixels = g_malloc(format_list_pix_format(&queue->format).sizeimage);
    take_controls(stream);
    const int64_t duration_ns = ccdtg_controls_advance(queue->controls)->duration_ns;
    render(queue, pixels);
    ccdtg_controls_seek(queue->controls, 0);
    stream->origin_ns = g_get_monotonic_time() * 1000;
    return duration_ns;
}

/* A frame is simulated only once its real time has passed. So a control that the program set during
 * that time is written to the chips in that frame. */
static void *run(void *data)
{
    Stream stream = {.file = data};
    Queue *queue = &stream.file->queue;
    int64_t duration_ns = warm_up(&stream);
    while (sleep_until(queue,
                       stream.origin_ns + ccdtg_camera_next_time_ns(queue->camera) + duration_ns)) {
        /* The program may have closed the descriptor in a way that our hooks do not see. */
        if (poll_notifier_is_abandoned(&stream.file->notifier)) {
            shared_claim(&stream.file->shared, CLAIM_QUEUE, false);
            /* Another of its threads may still wait for a frame. */
            StreamState on = STREAM_ON;
            atomic_compare_exchange_strong(&queue->state, &on, STREAM_FAILED);
            futex_bump(&queue->changes);
            break;
        }
        take_controls(&stream);
        const CcdtgFrame *frame = ccdtg_controls_advance(queue->controls);
        duration_ns = frame->duration_ns;
        const int64_t end_ns = stream.origin_ns + frame->time_ns + duration_ns;
        if (sleep_until(queue, end_ns) &&
            !ccdtg_controls_is_overrun(queue->controls,
                                       g_get_monotonic_time() * 1000 - stream.origin_ns))
            deliver(stream.file, frame->sequence, end_ns);
    }
    return NULL;
}

static void take_report(void *file, const CcdtgControlReport *report)
{
    if (report->outcome == CCDTG_CONTROL_HELD_BACK)
        file_print_error(file, report->reason);
}

int stream_start(DeviceFile *file)
{
    Queue *queue = &file->queue;
    const DeviceState without_controls = {.standard = shared_state(&file->shared).standard};
    g_autoptr(CcdtgSettings) settings =
        format_list_settings(&queue->format, file->settings, &without_controls);
    g_autoptr(GError) error = NULL;
    queue->controls =
        ccdtg_controls_new(settings, &(CcdtgControlListener){.user = file, .report = take_report});
    queue->camera = ccdtg_controls_start(queue->controls, NULL, &error);
    if (!queue->camera) {
        g_clear_pointer(&queue->controls, ccdtg_controls_free);
        file_print_error(file, error->message);
        return EIO;
    }

    poll_notifier_lower(&file->notifier, POLL_REASON_FRAME, file->fd);
    queue->state = STREAM_ON;
    queue->has_thread = file_start_thread(file, &queue->thread, run);
    if (queue->has_thread)
        return 0;
    stream_stop(queue);
    return ENOMEM;
}

void stream_stop(Queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->state = STREAM_OFF;
    pthread_cond_signal(&queue->stopped);
    pthread_mutex_unlock(&queue->lock);
    if (queue->has_thread)
        pthread_join(queue->thread, NULL);
    queue->has_thread = false;
    g_clear_pointer(&queue->controls, ccdtg_controls_free);

    g_queue_clear(&queue->queued);
    g_queue_clear(&queue->done);
    queue->bytes_read = 0;
    for (uint32_t i = 0; i < queue->count; i++)
        queue->buffers[i].info.flags &=
            ~(uint32_t)(V4L2_BUF_FLAG_QUEUED | V4L2_BUF_FLAG_DONE | V4L2_BUF_FLAG_PREPARED);
    futex_bump(&queue->changes);
}
