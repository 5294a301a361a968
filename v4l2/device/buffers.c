#include "v4l2/device/buffers.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

/* A buffer's offset must fit 32 bits. */
enum { MOST_BUFFER_BYTES = 64 << 20 };

bool buffers_are_taken(const DeviceFile *file)
{
    return file->queue.for_read ||
           (file->queue.count == 0 && shared_claimed_by_others(&file->shared, CLAIM_QUEUE));
}

static size_t whole_pages(size_t bytes)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    return (bytes + page - 1) / page * page;
}

int buffers_claim(DeviceFile *file)
{
    const DeviceState *state = shared_lock(&file->shared);
    const bool taken = shared_claimed_by_others(&file->shared, CLAIM_QUEUE);
    shared_claim(&file->shared, CLAIM_QUEUE, !taken);
    /* Under the same lock, so that no other file can change the format in between. */
    if (file->queue.count == 0)
        file->queue.format = format_list_selected(file->settings, state);
    shared_unlock(&file->shared);
    return taken ? EBUSY : 0;
}

static bool add_buffer(Queue *queue, uint32_t bytes)
{
    const Buffer *last = queue->count ? &queue->buffers[queue->count - 1] : NULL;
    const off_t offset = last ? last->offset + (off_t)whole_pages(last->bytes) : 0;
    if (queue->count == VIDEO_MAX_FRAME || bytes > MOST_BUFFER_BYTES ||
        ftruncate(queue->memory_fd, offset + (off_t)whole_pages(bytes)) != 0)
        return false;
    void *pixels = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, queue->memory_fd, offset);
    if (pixels == MAP_FAILED)
        return false;
    queue->buffers[queue->count] = (Buffer){
        .info = {.index = queue->count,
                 .type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
                 .flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC | V4L2_BUF_FLAG_TSTAMP_SRC_EOF,
                 .memory = queue->memory,
                 .m.offset = queue->memory == V4L2_MEMORY_MMAP ? (uint32_t)offset : 0,
                 .length = bytes},
        .pixels = pixels,
        .offset = offset,
        .bytes = bytes,
    };
    queue->count++;
    return true;
}

int buffers_add(DeviceFile *file, uint32_t memory, uint32_t count, uint32_t least_bytes)
{
    Queue *queue = &file->queue;
    const uint32_t before = queue->count;
    if (before == VIDEO_MAX_FRAME)
        return ENOBUFS;
    if (before == 0) {
        if (buffers_claim(file) != 0)
            return EBUSY;
        queue->memory = memory;
        queue->memory_fd = memfd_create("ccdtg-buffers", MFD_CLOEXEC);
    }
    const uint32_t bytes = MAX(format_list_pix_format(&queue->format).sizeimage, least_bytes);
    while (queue->count - before < count && add_buffer(queue, bytes))
        continue;
    if (queue->count == 0) {
        buffers_free(queue);
        shared_claim(&file->shared, CLAIM_QUEUE, false);
    }
    return queue->count > before ? 0 : ENOMEM;
}

void buffers_free(Queue *queue)
{
    for (; queue->count > 0; queue->count--)
        munmap(queue->buffers[queue->count - 1].pixels, queue->buffers[queue->count - 1].bytes);
    if (queue->memory_fd >= 0)
        close(queue->memory_fd);
    queue->memory_fd = -1;
    queue->for_read = false;
}

/* V4L2_BUF_FLAG_MAPPED must follow the program's mappings, but we do not see munmap. So each
 * mapping is made from a newly opened file that locks the buffer's first byte. The kernel keeps
 * that file open, and the lock held, for exactly as long as the mapping exists. */
static struct flock mapping_lock(const Buffer *buffer, short type)
{
    return (struct flock){
        .l_type = type, .l_whence = SEEK_SET, .l_start = buffer->offset, .l_len = 1};
}

static const Buffer *mappable_buffer(const Queue *queue, off_t offset, size_t bytes)
{
    for (uint32_t i = 0; i < queue->count && queue->memory == V4L2_MEMORY_MMAP && !queue->for_read;
         i++) {
        if (queue->buffers[i].offset == offset && bytes <= whole_pages(queue->buffers[i].bytes))
            return &queue->buffers[i];
    }
    return NULL;
}

int buffers_map(const Queue *queue, void **address, size_t bytes, int protection, int flags,
                off_t offset)
{
    const Buffer *buffer = mappable_buffer(queue, offset, bytes);
    if (!buffer || !(flags & MAP_SHARED) || !(protection & PROT_READ))
        return EINVAL;
    g_autofree char *path = g_strdup_printf("/proc/thread-self/fd/%d", queue->memory_fd);
    const int fd = open(path, O_RDWR | O_CLOEXEC);
    if (fd < 0)
        return errno;
    struct flock lock = mapping_lock(buffer, F_RDLCK);
    fcntl(fd, F_OFD_SETLK, &lock);
    *address = mmap(*address, bytes, protection, flags, fd, offset);
    const int cause = *address == MAP_FAILED ? errno : 0;
    close(fd);
    return cause;
}

struct v4l2_buffer buffers_describe(const Queue *queue, const Buffer *buffer)
{
    struct v4l2_buffer info = buffer->info;
    struct flock lock = mapping_lock(buffer, F_WRLCK);
    if (fcntl(queue->memory_fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK)
        info.flags |= V4L2_BUF_FLAG_MAPPED;
    return info;
}
