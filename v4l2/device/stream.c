#include "v4l2/device/stream.h"

#include <string.h>

#include "v4l2/device/frame_bytes.h"
#include "v4l2/state/device_settings.h"
#include "v4l2/state/futex.h"

#define NS_PER_SECOND INT64_C(1000000000)

typedef struct Stream {
    DeviceFile *file;
    CcdtgControls *controls;
    CcdtgCamera *camera;
    FrameScratch scratch;
    int64_t origin_ns; /* when frame 0 starts, on the monotonic clock */

    /* What the camera was last given. The program's thread has its own in the file. */
    CcdtgSettings *settings;
    uint32_t revision;
    DeviceState state;
    FormatEntry entry;
    uint32_t presses[SHARED_CONTROLS]; /* of each button */

    uint32_t sequence;
    /* A fault in a frame that a webcam skips strikes the next that it does not. */
    uint32_t drops, corruptions;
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
    const uint32_t revision = stream->revision;
    g_autoptr(GError) error = NULL;
    DeviceState state;
    if (!device_settings_catch_up(&stream->file->shared, stream->settings, &stream->revision,
                                  &state, &error))
        file_print_error(stream->file, error->message);
    if (revision != stream->revision)
        stream->entry = format_list_selected(stream->settings, &state);
    else if (memcmp(state.controls, stream->state.controls, sizeof state.controls) == 0)
        return;
    stream->state = state;
    g_autoptr(CcdtgSettings) settings =
        format_list_settings(&stream->entry, stream->settings, &state);
    ccdtg_controls_configure(stream->controls, settings);
}

/* One press for each frame, so that three of "Drop Frame" drop three. */
static void take_presses(Stream *stream)
{
    for (const ControlRow *row = CONTROL_TABLE; row < CONTROL_TABLE + CONTROL_ROWS; row++) {
        if (row->fault && stream->presses[row->slot] != stream->state.controls[row->slot].changes) {
            stream->presses[row->slot]++;
            ccdtg_controls_fire(stream->controls, row->fault, NULL);
        }
    }
}

static void deliver(Stream *stream, const CcdtgFrame *frame, int64_t end_ns, bool is_corrupt)
{
    DeviceFile *file = stream->file;
    Queue *queue = &file->queue;
    pthread_mutex_lock(&queue->lock);
    Buffer *buffer = g_queue_peek_head(&queue->queued);
    pthread_mutex_unlock(&queue->lock);
    const struct v4l2_pix_format layout = format_list_pix_format(&stream->entry);
    if (!buffer || layout.sizeimage > buffer->bytes)
        return;
    const size_t bytes =
        frame_bytes_make(stream->camera, frame, &stream->entry, &stream->scratch, buffer->pixels);
    if (bytes == 0)
        return;

    pthread_mutex_lock(&queue->lock);
    buffer->info.flags ^= V4L2_BUF_FLAG_QUEUED | V4L2_BUF_FLAG_DONE;
    buffer->info.flags |= is_corrupt ? V4L2_BUF_FLAG_ERROR : 0;
    buffer->info.bytesused = (uint32_t)bytes;
    buffer->info.field = layout.field;
    buffer->info.sequence = stream->sequence;
    buffer->info.timestamp =
        (struct timeval){end_ns / NS_PER_SECOND, end_ns % NS_PER_SECOND / 1000};
    g_queue_push_tail(&queue->done, g_queue_pop_head(&queue->queued));
    poll_notifier_raise(&file->notifier, POLL_REASON_FRAME);
    pthread_mutex_unlock(&queue->lock);
    futex_bump(&queue->changes);
}

/* A driver counts the frames that it loses, but not those that a stalled camera never sends. */
static void pass_on(Stream *stream, const CcdtgFrame *frame, int64_t end_ns)
{
    const CcdtgFault fault = ccdtg_camera_fault(stream->camera);
    const int32_t step = format_list_frame_step(&stream->entry);
    stream->drops += fault == CCDTG_FAULT_DROP;
    stream->corruptions += fault == CCDTG_FAULT_CORRUPT;
    if (fault == CCDTG_FAULT_STALL || frame->gap || frame->sequence % (uint64_t)step != 0)
        return;
    const bool is_dropped = stream->drops > 0;
    const bool is_corrupt = !is_dropped && stream->corruptions > 0;
    stream->drops -= is_dropped;
    stream->corruptions -= is_corrupt;
    const int64_t now_ns = g_get_monotonic_time() * 1000 - stream->origin_ns;
    if (!is_dropped &&
        !ccdtg_controls_is_overrun(stream->controls, now_ns - (step - 1) * frame->duration_ns))
        deliver(stream, frame, end_ns, is_corrupt);
    stream->sequence++;
}

/* The device is back when this file is closed, or tries to stop its stream. */
static void unplug(DeviceFile *file)
{
    shared_claim(&file->shared, CLAIM_UNPLUGGED, true);
    shared_claim(&file->shared, CLAIM_QUEUE, false);
    ++*file->shared.unplugs;
    poll_notifier_raise(&file->notifier, POLL_REASON_FRAME);
    futex_bump(&file->queue.changes);
    futex_bump(file->shared.changes);
}

/* The first frame is slow, because it draws the scene. Rendering it once before the clock starts
 * avoids dropped frames. Returns a frame's duration. */
static int64_t warm_up(Stream *stream)
{
    take_controls(stream);
    g_autofree uint8_t *pixels = g_malloc(format_list_pix_format(&stream->entry).sizeimage);
    const CcdtgFrame *first = ccdtg_controls_advance(stream->controls);
    if (!first)
        return 0;
    const CcdtgFrame frame = *first;
    frame_bytes_make(stream->camera, &frame, &stream->entry, &stream->scratch, pixels);
    ccdtg_controls_seek(stream->controls, 0);
    stream->origin_ns = g_get_monotonic_time() * 1000;
    return frame.duration_ns;
}

/* A frame is simulated only once its real time has passed. So a control that the program set during
 * that time is written to the chips in that frame. */
static void *run(void *data)
{
    DeviceFile *file = data;
    Queue *queue = &file->queue;
    Stream *stream = queue->stream;
    int64_t duration_ns = warm_up(stream);
    while (sleep_until(queue, stream->origin_ns + ccdtg_camera_next_time_ns(stream->camera) +
                                  duration_ns)) {
        /* The program may have closed the descriptor in a way that our hooks do not see. */
        if (poll_notifier_is_abandoned(&file->notifier)) {
            shared_claim(&file->shared, CLAIM_QUEUE, false);
            /* Another of its threads may still wait for a frame. */
            StreamState on = STREAM_ON;
            atomic_compare_exchange_strong(&queue->state, &on, STREAM_FAILED);
            futex_bump(&queue->changes);
            break;
        }
        take_controls(stream);
        take_presses(stream);
        const CcdtgFrame *frame = ccdtg_controls_advance(stream->controls);
        if (!frame)
            break;
        if (ccdtg_camera_fault(stream->camera) == CCDTG_FAULT_UNPLUG) {
            unplug(file);
            break;
        }
        duration_ns = frame->duration_ns;
        const int64_t end_ns = stream->origin_ns + frame->time_ns + duration_ns;
        if (sleep_until(queue, end_ns))
            pass_on(stream, frame, end_ns);
    }
    return NULL;
}

static void take_report(void *file, const CcdtgControlReport *report)
{
    if (report->outcome == CCDTG_CONTROL_HELD_BACK)
        file_print_error(file, report->reason);
}

static void poll_controls(void *file)
{
    take_controls(((DeviceFile *)file)->queue.stream);
}

static void stream_free(Stream *stream)
{
    ccdtg_controls_free(stream->controls);
    ccdtg_settings_free(stream->settings);
    frame_bytes_clear(&stream->scratch);
    g_free(stream);
}

int stream_start(DeviceFile *file)
{
    Queue *queue = &file->queue;
    const DeviceState state = shared_state(&file->shared);
    Stream *stream = g_new(Stream, 1);
    *stream = (Stream){.file = file,
                       .settings = ccdtg_settings_copy(file->settings),
                       .revision = file->revision,
                       .state.standard = state.standard,
                       .entry = format_list_selected(file->settings, &state)};
    /* A button that was pressed before the stream began does nothing. */
    for (size_t i = 0; i < SHARED_CONTROLS; i++)
        stream->presses[i] = state.controls[i].changes;
    g_autoptr(CcdtgSettings) settings =
        format_list_settings(&stream->entry, file->settings, &stream->state);
    g_autoptr(GError) error = NULL;
    stream->controls = ccdtg_controls_new(
        settings, &(CcdtgControlListener){
                      .user = file, .report = take_report, .redraw_is_slow = poll_controls});
    stream->camera = ccdtg_controls_start(stream->controls, NULL, &error);
    if (!stream->camera) {
        stream_free(stream);
        file_print_error(file, error->message);
        return EIO;
    }

    queue->stream = stream;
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
    if (queue->stream)
        ccdtg_controls_interrupt(queue->stream->controls, true);
    if (queue->has_thread)
        pthread_join(queue->thread, NULL);
    queue->has_thread = false;
    g_clear_pointer(&queue->stream, stream_free);

    g_queue_clear(&queue->queued);
    g_queue_clear(&queue->done);
    queue->bytes_read = 0;
    for (uint32_t i = 0; i < queue->count; i++)
        queue->buffers[i].info.flags &=
            ~(uint32_t)(V4L2_BUF_FLAG_QUEUED | V4L2_BUF_FLAG_DONE | V4L2_BUF_FLAG_PREPARED);
    futex_bump(&queue->changes);
}
