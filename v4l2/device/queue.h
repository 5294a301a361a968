/* A file's buffers. All lie in one memfd. A user's own memory gets a copy when it is dequeued, so
 * that no thread of ours writes to memory that the program may have freed. */
#pragma once

#include "v4l2/device/format_list.h"
#include "v4l2/device_calls.h"

enum { READ_BUFFERS = 3 };

typedef struct {
    struct v4l2_buffer told; /* its flags have its state, but for being mapped */
    uint8_t *pixels;
    off_t offset;
    uint32_t bytes;
} Buffer;

typedef enum { STREAM_OFF, STREAM_ON, STREAM_FAILED } StreamState;

typedef struct {
    FormatEntry format;
    uint32_t memory;
    int memory_fd;
    Buffer buffers[VIDEO_MAX_FRAME];
    uint32_t count;
    bool for_read;
    bool is_probed;    /* read, but with no claim on the device yet */
    size_t bytes_read; /* of the oldest done buffer */

    CcdtgControls *controls;
    CcdtgCamera *camera;
    pthread_t thread;
    bool has_thread;

    /* The thread shares what follows, and the buffers that are in these lists. */
    pthread_mutex_t lock;
    pthread_cond_t stopped;
    _Atomic StreamState state;
    GQueue queued, done;
    atomic_uint changes; /* a futex, bumped for a done buffer or another state */
} Queue;

void queue_init(Queue *queue);
/* Stops the stream and frees the buffers. The program's mappings stay good. */
void queue_clear(Queue *queue);
/* In a forked child, where a running stream has failed. */
void queue_adopt(Queue *queue);

/* Returns 0 or an errno, and leaves in `address` where it mapped the buffer. */
int queue_map(const Queue *queue, void **address, size_t bytes, int protection, int flags,
              off_t offset);
/* Returns 0 or an errno, and leaves in `bytes` how many it gave. It never waits: EAGAIN. */
int queue_read(DeviceFile *file, void *memory, size_t *bytes);
