/* What the fronts and the command call in the device's library. It needs libc alone. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* ccdtg run names each device in one of these variables: its path, a newline, and its key file. */
#define DEVICE_VARIABLE "CCDTG_V4L2_%d"

enum { MOST_DEVICES = 8 };

typedef struct DeviceFile DeviceFile;

/* Where a call fails, it returns NULL or -1 and sets errno. `fd` is any duplicate of the file's
 * descriptor, and tells whether to block. */
typedef struct {
    /* Keeps the device in being for as long as this process lives. With no key file it joins the
     * device as it runs already, if it does. Returns the key file in force, or NULL and the cause
     * in `refusal`. Free both with free. */
    char *(*plug_in)(const char *path, const char *key_file, char **refusal);

    /* Takes the flags of open(2). V4L2 has no way to say why it fails, so that goes to stderr. */
    DeviceFile *(*open)(const char *path, const char *key_file, int flags, int *fd);
    /* Whether the last duplicate of its descriptor has been closed. */
    bool (*is_abandoned)(const DeviceFile *file);
    void (*close)(DeviceFile *file);

    int (*ioctl)(DeviceFile *file, int fd, uint32_t request, void *argument);
    /* A cancellation point, as read(2) is. */
    ssize_t (*read)(DeviceFile *file, int fd, void *buffer, size_t bytes);
    void *(*mmap)(DeviceFile *file, void *address, size_t bytes, int protection, int flags,
                  off_t offset);
    /* A file that has the buffers at their offsets, or -1. It stays the device's. */
    int (*buffer_file)(DeviceFile *file);
} DeviceCalls;

extern __attribute__((visibility("default"))) const DeviceCalls ccdtg_v4l2_device;
