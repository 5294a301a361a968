#include "v4l2/device/file.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>

#include "v4l2/state/device_settings.h"
#include "v4l2/state/futex.h"

/* A forked child has none of the parent's threads, and one of them may have held any lock. */
void file_adopt(DeviceFile *file)
{
    Queue *queue = &file->queue;
    if (file->pid == getpid())
        return;
    file->pid = getpid();
    file->calls = file->shared.lock = file->notifier.lock = file->events.lock = queue->lock =
        (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&queue->stopped, &attributes);
    pthread_condattr_destroy(&attributes);
    file->events.watching = false;
    if (!queue->has_thread)
        return;
    /* The parent's thread may have been changing these, so they are dropped and not freed. */
    queue->has_thread = false;
    queue->stream = NULL;
    queue->queued = queue->done = (GQueue)G_QUEUE_INIT;
    queue->state = STREAM_FAILED;
}

void file_catch_up(DeviceFile *file)
{
    if (file->revision == *file->shared.revision)
        return;
    g_autoptr(GError) error = NULL;
    DeviceState state;
    pthread_mutex_lock(&file->events.lock);
    if (!device_settings_catch_up(&file->shared, file->settings, &file->revision, &state, &error))
        file_print_error(file, error->message);
    pthread_mutex_unlock(&file->events.lock);
}

bool file_is_unplugged(const DeviceFile *file)
{
    return file->unplugs != *file->shared.unplugs;
}

int file_wait(DeviceFile *file, atomic_uint *counter, Attempt attempt, void *result)
{
    const int fd = file->fd;
    for (;;) {
        const uint32_t seen = atomic_load(counter);
        const int cause = file_is_unplugged(file) ? ENODEV : attempt(file, result);
        if (cause != EAGAIN || fcntl(fd, F_GETFL) & O_NONBLOCK)
            return cause;
        pthread_mutex_unlock(&file->calls);
        const bool changed = futex_wait(counter, seen);
        pthread_mutex_lock(&file->calls);
        file->fd = fd;
        if (!changed)
            return EINTR;
    }
}

bool file_start_thread(DeviceFile *file, pthread_t *thread, void *(*run)(void *file))
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const bool started = pthread_create(thread, NULL, run, file) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

void file_print_error(const DeviceFile *file, const char *message)
{
    g_autofree char *name = g_filename_display_name(file->path);
    fprintf(stderr, "ccdtg: %s: %s\n", name, message);
}

FormatEntry file_format(DeviceFile *file)
{
    const DeviceState state = shared_state(&file->shared);
    return format_list_selected(file->settings, &state);
}

uint32_t file_top_priority(const DeviceFile *file)
{
    uint32_t level = V4L2_PRIORITY_RECORD;
    while (level > file->priority &&
           !shared_claimed_by_others(&file->shared, CLAIM_PRIORITY + level))
        level--;
    return level;
}
