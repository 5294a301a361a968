#include "v4l2/device/queue.h"

#include <sys/mman.h>
#include <unistd.h>

#include "v4l2/device/buffers.h"
#include "v4l2/device/stream.h"

enum {
    BUFFER_CAPABILITIES = V4L2_BUF_CAP_SUPPORTS_MMAP | V4L2_BUF_CAP_SUPPORTS_USERPTR |
                          V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS,
    OWNED_BY_DEVICE = V4L2_BUF_FLAG_QUEUED | V4L2_BUF_FLAG_DONE,
};

void queue_clear(Queue *queue)
{
    stream_stop(queue);
    buffers_free(queue);
}

static int check_kind(const DeviceFile *file, uint32_t type, uint32_t memory)
{
    if (type != V4L2_BUF_TYPE_VIDEO_CAPTURE ||
        (memory != V4L2_MEMORY_MMAP && memory != V4L2_MEMORY_USERPTR))
        return EINVAL;
    return buffers_are_taken(file) ? EBUSY : 0;
}

static int request_buffers(DeviceFile *file, void *argument)
{
    struct v4l2_requestbuffers *request = argument;
    Queue *queue = &file->queue;
    *request = (struct v4l2_requestbuffers){.count = request->count,
                                            .type = request->type,
                                            .memory = request->memory,
                                            .capabilities = BUFFER_CAPABILITIES};
    int cause = check_kind(file, request->type, request->memory);
    if (cause || queue->state != STREAM_OFF)
        return cause ? cause : EBUSY;
    queue_clear(queue);
    if (request->count > 0)
        cause = buffers_add(file, request->memory, request->count, 0);
    else
        shared_claim(&file->shared, CLAIM_QUEUE, false);
    request->count = queue->count;
    return cause;
}

static int create_buffers(DeviceFile *file, void *argument)
{
    struct v4l2_create_buffers *request = argument;
    const Queue *queue = &file->queue;
    const uint32_t count = request->count;
    int cause = check_kind(file, request->format.type, request->memory);
    *request = (struct v4l2_create_buffers){.index = queue->count,
                                            .memory = request->memory,
                                            .format = request->format,
                                            .capabilities = BUFFER_CAPABILITIES};
    if (cause || count == 0)
        return cause == EBUSY && count == 0 ? 0 : cause;

    const FormatEntry entry = file_format(file);
    if (request->format.fmt.pix.sizeimage < format_list_pix_format(&entry).sizeimage ||
        (queue->count > 0 && request->memory != queue->memory))
        return EINVAL;
    cause = buffers_add(file, request->memory, count, request->format.fmt.pix.sizeimage);
    request->count = queue->count - request->index;
    return cause;
}

static int query_buffer(DeviceFile *file, void *argument)
{
    struct v4l2_buffer *info = argument;
    Queue *queue = &file->queue;
    if (info->type != V4L2_BUF_TYPE_VIDEO_CAPTURE || info->index >= queue->count)
        return EINVAL;
    pthread_mutex_lock(&queue->lock);
    *info = buffers_describe(queue, &queue->buffers[info->index]);
    pthread_mutex_unlock(&queue->lock);
    return 0;
}

static bool is_mapped(unsigned long address, size_t bytes)
{
    const unsigned long into_page = address % (unsigned long)sysconf(_SC_PAGESIZE);
    return msync((void *)(address - into_page), into_page + bytes, MS_ASYNC) == 0;
}

/* The caller holds the queue's lock. */
static int prepare(const Queue *queue, Buffer *buffer, const struct v4l2_buffer *given)
{
    if (queue->memory == V4L2_MEMORY_USERPTR) {
        if (given->length < format_list_pix_format(&queue->format).sizeimage)
            return EINVAL;
        if (!is_mapped(given->m.userptr, given->length))
            return EFAULT;
        buffer->info.m.userptr = given->m.userptr;
        buffer->info.length = given->length;
    }
    buffer->info.flags &= ~(uint32_t)V4L2_BUF_FLAG_ERROR;
    buffer->info.bytesused = buffer->info.sequence = 0;
    buffer->info.timestamp = (struct timeval){0};
    return 0;
}

static void enqueue(Queue *queue, Buffer *buffer)
{
    buffer->info.flags =
        (buffer->info.flags & ~(uint32_t)(V4L2_BUF_FLAG_PREPARED | V4L2_BUF_FLAG_DONE)) |
        V4L2_BUF_FLAG_QUEUED;
    g_queue_push_tail(&queue->queued, buffer);
}

/* QBUF, and PREPARE_BUF, which does the same checks but does not queue the buffer. */
static int submit_buffer(DeviceFile *file, void *argument)
{
    struct v4l2_buffer *given = argument;
    const bool queues = file->request == VIDIOC_QBUF;
    Queue *queue = &file->queue;
    if (buffers_are_taken(file))
        return EBUSY;
    if (given->type != V4L2_BUF_TYPE_VIDEO_CAPTURE || given->index >= queue->count ||
        given->memory != queue->memory)
        return EINVAL;
    if (given->flags & V4L2_BUF_FLAG_REQUEST_FD)
        return queues ? EBADR : EINVAL;

    Buffer *buffer = &queue->buffers[given->index];
    pthread_mutex_lock(&queue->lock);
    const bool prepared = buffer->info.flags & V4L2_BUF_FLAG_PREPARED;
    int cause = buffer->info.flags & OWNED_BY_DEVICE || (prepared && !queues) ? EINVAL : 0;
    if (!cause && !prepared)
        cause = prepare(queue, buffer, given);
    if (!cause && queues)
        enqueue(queue, buffer);
    else if (!cause)
        buffer->info.flags |= V4L2_BUF_FLAG_PREPARED;
    if (!cause)
        *given = buffers_describe(queue, buffer);
    pthread_mutex_unlock(&queue->lock);
    return cause;
}

/* Finds the oldest done buffer, and leaves it in its list. */
static int peek_frame(DeviceFile *file, void *result)
{
    Queue *queue = &file->queue;
    Buffer **buffer = result;
    if (queue->state != STREAM_ON)
        return queue->state == STREAM_OFF ? EINVAL : EIO;
    pthread_mutex_lock(&queue->lock);
    *buffer = g_queue_peek_head(&queue->done);
    pthread_mutex_unlock(&queue->lock);
    return *buffer ? 0 : EAGAIN;
}

static void take_frame(DeviceFile *file)
{
    Queue *queue = &file->queue;
    pthread_mutex_lock(&queue->lock);
    Buffer *buffer = g_queue_pop_head(&queue->done);
    buffer->info.flags &= ~(uint32_t)V4L2_BUF_FLAG_DONE;
    if (queue->for_read)
        enqueue(queue, buffer);
    if (g_queue_is_empty(&queue->done))
        poll_notifier_lower(&file->notifier, POLL_REASON_FRAME, file->fd);
    pthread_mutex_unlock(&queue->lock);
}

/* The kernel does the copy, so that a bad address gives an error instead of a crash. */
static int copy_out(const Queue *queue, const Buffer *buffer, size_t first, void *memory,
                    size_t bytes)
{
    return pread(queue->memory_fd, memory, bytes, buffer->offset + (off_t)first) == (ssize_t)bytes
               ? 0
               : EFAULT;
}

static int dequeue_buffer(DeviceFile *file, void *argument)
{
    struct v4l2_buffer *info = argument;
    if (buffers_are_taken(file))
        return EBUSY;
    if (info->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
        return EINVAL;
    Buffer *buffer = NULL;
    const int cause = file_wait(file, &file->queue.changes, peek_frame, &buffer);
    if (cause)
        return cause;
    take_frame(file);
    *info = buffers_describe(&file->queue, buffer);
    if (info->memory == V4L2_MEMORY_USERPTR &&
        copy_out(&file->queue, buffer, 0, (void *)info->m.userptr, info->bytesused) != 0)
        info->flags |= V4L2_BUF_FLAG_ERROR;
    return 0;
}

static int start(DeviceFile *file, void *argument)
{
    const int cause = check_kind(file, *(const uint32_t *)argument, V4L2_MEMORY_MMAP);
    if (cause || file->queue.count == 0)
        return cause ? cause : EINVAL;
    return file->queue.state == STREAM_OFF ? stream_start(file) : 0;
}

static int stop(DeviceFile *file, void *argument)
{
    const int cause = check_kind(file, *(const uint32_t *)argument, V4L2_MEMORY_MMAP);
    if (cause)
        return cause;
    stream_stop(&file->queue);
    /* A real driver wakes those who poll, with POLLERR. We can only make the descriptor
     * readable. */
    poll_notifier_raise(&file->notifier, POLL_REASON_FRAME);
    return 0;
}

static int start_for_read(DeviceFile *file)
{
    Queue *queue = &file->queue;
    int cause = queue->count > 0 ? EBUSY : buffers_add(file, V4L2_MEMORY_MMAP, READ_BUFFERS, 0);
    if (cause)
        return cause;
    queue->for_read = true;
    for (uint32_t i = 0; i < queue->count; i++)
        enqueue(queue, &queue->buffers[i]);
    cause = stream_start(file);
    if (cause)
        queue_clear(queue);
    /* A program that knows nothing of V4L2 may only want the start of the file, to guess its type.
     * OpenCV does that, sometimes leaves the file open, and then opens the camera properly. So such
     * a reader claims the device only when it takes a whole frame. */
    queue->is_probed = file->request == 0;
    if (cause || queue->is_probed)
        shared_claim(&file->shared, CLAIM_QUEUE, false);
    return cause;
}

int queue_read(DeviceFile *file, void *memory, size_t *bytes)
{
    Queue *queue = &file->queue;
    Buffer *buffer = NULL;
    int cause = queue->for_read ? 0 : start_for_read(file);
    if (!cause)
        cause = peek_frame(file, &buffer);
    if (cause)
        return cause;
    const size_t bytes_left = buffer->info.bytesused - queue->bytes_read;
    if (queue->is_probed && *bytes >= bytes_left) {
        if (buffers_claim(file) != 0)
            return EBUSY;
        queue->is_probed = false;
    }
    *bytes = MIN(*bytes, bytes_left);
    if (copy_out(queue, buffer, queue->bytes_read, memory, *bytes) != 0)
        return EFAULT;
    queue->bytes_read += *bytes;
    if (queue->bytes_read == buffer->info.bytesused) {
        queue->bytes_read = 0;
        take_frame(file);
    }
    return 0;
}

const Ioctl QUEUE_IOCTLS[] = {
    {.request = VIDIOC_QBUF, .handle = submit_buffer},
    {.request = VIDIOC_DQBUF, .handle = dequeue_buffer},
    {.request = VIDIOC_QUERYBUF, .handle = query_buffer},
    {.request = VIDIOC_PREPARE_BUF, .handle = submit_buffer},
    {.request = VIDIOC_REQBUFS, .handle = request_buffers, .needs_priority = true},
    {.request = VIDIOC_CREATE_BUFS, .handle = create_buffers, .needs_priority = true},
    {.request = VIDIOC_STREAMON, .handle = start, .needs_priority = true},
    {.request = VIDIOC_STREAMOFF, .handle = stop, .needs_priority = true},
    {0},
};
