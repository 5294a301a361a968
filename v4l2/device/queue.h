/* The ioctls and the read() that move buffers between the program and the stream. */
#pragma once

#include "v4l2/device/ioctls.h"

/* Stops the stream and frees the buffers. The program's mappings stay valid. */
void queue_clear(Queue *queue);
/* Returns 0 or an errno, and sets `bytes` to how many it read. It gives EAGAIN and never waits. */
int queue_read(DeviceFile *file, void *memory, size_t *bytes);
