/* The state of one open file of the device, which every ioctl works on. Open files have nothing in
 * common but `shared`, even within one process. */
#pragma once

#include <errno.h>

#include "v4l2/device/poll_notifier.h"
#include "v4l2/device_calls.h"
#include "v4l2/state/control_table.h"
#include "v4l2/state/format_list.h"

enum { READ_BUFFERS = 3 };

typedef struct {
    struct v4l2_buffer info; /* as the program sees it, but without the flag MAPPED */
    uint8_t *pixels;
    off_t offset;
    uint32_t bytes;
} Buffer;

typedef enum { STREAM_OFF, STREAM_ON, STREAM_FAILED } StreamState;

/* All buffers lie in one memfd. A USERPTR buffer gets a copy when it is dequeued, so that no thread
 * of ours writes to memory that the program may have freed. */
typedef struct {
    FormatEntry format;
    uint32_t memory; /* an enum v4l2_memory */
    int memory_fd;
    Buffer buffers[VIDEO_MAX_FRAME];
    uint32_t count;
    bool for_read;     /* the buffers serve read(), and the program does not see them */
    bool is_probed;    /* read() has begun, but has not claimed the device yet */
    size_t bytes_read; /* how much of the oldest done buffer read() has returned */

    struct Stream *stream;
    pthread_t thread;
    bool has_thread;

    /* The stream's thread also uses the members below, and the buffers in the two lists. */
    pthread_mutex_t lock;
    pthread_cond_t stopped;
    _Atomic StreamState state;
    GQueue queued, done;
    atomic_uint changes; /* a futex, incremented when a buffer is done or the state changes */
} Queue;

typedef struct {
    bool subscribed;
    bool wants_own;        /* this file's own changes give events too */
    uint32_t seen_changes; /* the control's count of changes when it was last looked at */
    bool pending;          /* `event` is unread. A later one replaces it, as in the kernel */
    struct v4l2_event event;
} Subscription;

typedef struct {
    pthread_mutex_t lock;
    Subscription subscriptions[CONTROL_ROWS];
    uint32_t next_sequence;
    atomic_bool watching;
    pthread_t watcher;
} Events;

struct DeviceFile {
    pid_t pid; /* the process that the file's threads run in */
    char *path;
    CcdtgSettings *settings; /* they change only while `calls` and the events' lock are held */
    uint32_t revision;       /* of those settings */
    uint32_t unplugs;        /* the device's count when the file was opened */
    Shared shared;
    PollNotifier notifier;

    pthread_mutex_t calls; /* held during each of the program's calls, except while it waits */
    int fd;                /* the descriptor that the present call came through */
    uint32_t request;      /* the present or latest ioctl, or 0 if there has been none */
    uint32_t priority;
    Queue queue;
    Events events;
};

/* Makes the file this process's own. After a fork, that fails a running stream. */
void file_adopt(DeviceFile *file);

/* Takes what ccdtg set has written since the file's last call. */
void file_catch_up(DeviceFile *file);
/* As with a real camera, a file stays so even when the device is back. */
bool file_is_unplugged(const DeviceFile *file);

/* Repeats the attempt after each change of the counter until it returns other than EAGAIN, and
 * releases `calls` in between. Also gives EINTR, or EAGAIN if the descriptor is non-blocking. */
typedef int (*Attempt)(DeviceFile *file, void *result);
int file_wait(DeviceFile *file, atomic_uint *counter, Attempt attempt, void *result);
/* The thread blocks every signal, so that the program's handlers run on its own threads. */
bool file_start_thread(DeviceFile *file, pthread_t *thread, void *(*run)(void *file));
void file_print_error(const DeviceFile *file, const char *message);

/* The format that is selected on the device now. */
FormatEntry file_format(DeviceFile *file);
/* The highest V4L2 priority that any open file of the device has. */
uint32_t file_top_priority(const DeviceFile *file);
