/* One open file of the device. Openers share nothing but `shared`, even within a process. */
#pragma once

#include <errno.h>
#include <linux/videodev2.h>

#include "v4l2/device/events.h"
#include "v4l2/device/poll_notifier.h"
#include "v4l2/device/queue.h"
#include "v4l2/device/shared.h"
#include "v4l2/device_calls.h"

struct DeviceFile {
    pid_t pid; /* whose threads it has */
    char *path;
    CcdtgSettings *settings;
    Shared shared;
    PollNotifier notifier;

    pthread_mutex_t calls; /* held through each of the program's calls, but while it waits */
    int fd;                /* that the present call came through */
    bool has_had_ioctl;
    uint32_t priority;
    Queue queue;
    Events events;
};

/* An ioctl. It returns 0 or an errno. */
typedef struct {
    uint32_t request;
    bool needs_priority;
    int (*handle)(DeviceFile *file, void *argument);
} Ioctl;

/* Each ends with a zeroed entry. */
extern const Ioctl IDENTITY_IOCTLS[], FORMAT_IOCTLS[], CONTROL_IOCTLS[], EVENT_IOCTLS[],
    QUEUE_IOCTLS[];

/* Lets go of `calls` until the counter has changed. Returns 0, EINTR, or EAGAIN if the descriptor
 * does not block. */
int file_wait(DeviceFile *file, atomic_uint *counter, uint32_t seen);
/* With every signal blocked, so that the program's handlers run on its own threads. */
bool file_start_thread(DeviceFile *file, pthread_t *thread, void *(*run)(void *file));
void file_complain(const char *path, const GError *error);

/* The highest of all openers. */
uint32_t file_top_priority(const DeviceFile *file);
