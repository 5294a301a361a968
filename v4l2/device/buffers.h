/* Making and freeing a queue's buffers. Those that can fail return 0 or an errno. */
#pragma once

#include "v4l2/device/file.h"

/* Whether another file has the device's buffers, or this one has them for read(). */
bool buffers_are_taken(const DeviceFile *file);
/* Adds as many as fit, each of an image's size or `least_bytes`. The first claims the device. */
int buffers_add(DeviceFile *file, uint32_t memory, uint32_t count, uint32_t least_bytes);
/* Takes the claim back for buffers that gave it up, unless another file has it now. */
int buffers_claim_again(DeviceFile *file);
/* As the program is to see it now. */
struct v4l2_buffer buffers_describe(const Queue *queue, const Buffer *buffer);
/* As mmap(2). It sets `address` to where it mapped the buffer. */
int buffers_map(const Queue *queue, void **address, size_t bytes, int protection, int flags,
                off_t offset);
/* The stream is off. It keeps the claim. */
void buffers_free(Queue *queue);
