/* Allocates, maps and frees a queue's buffers. Only one open file of a device can have buffers at a
 * time, and holds CLAIM_QUEUE meanwhile. Functions that can fail return 0 or an errno. */
#pragma once

#include "v4l2/device/file.h"

/* Whether another file has the device's buffers, or this one has them for read(). */
bool buffers_are_taken(const DeviceFile *file);
/* Adds up to `count` buffers, each of an image's size or `least_bytes`, whichever is larger. The
 * first buffer claims the device. */
int buffers_add(DeviceFile *file, uint32_t memory, uint32_t count, uint32_t least_bytes);
/* Claims the device, unless another file has. With no buffers yet, it also takes the selected
 * format. */
int buffers_claim(DeviceFile *file);
/* The buffer as QUERYBUF reports it. */
struct v4l2_buffer buffers_describe(const Queue *queue, const Buffer *buffer);
/* As mmap(2). It sets `address` to where it mapped the buffer. */
int buffers_map(const Queue *queue, void **address, size_t bytes, int protection, int flags,
                off_t offset);
/* The stream must be off. The file keeps its claim on the device. */
void buffers_free(Queue *queue);
