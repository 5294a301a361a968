/* The interface of the device's library, which the preload library, the libv4l2 plugin and ccdtg
 * run load with dlopen. This header needs only libc. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* ccdtg run sets one such environment variable for each device. It holds the device's path, a
 * newline, and the text of its key file. */
#define DEVICE_VARIABLE "CCDTG_V4L2_%d"

enum { MOST_DEVICES = 8 };

typedef struct DeviceFile DeviceFile;

/* A call that fails returns NULL or -1 and sets errno. `fd` is any duplicate of the file's
 * descriptor; its flag O_NONBLOCK decides whether the call may wait. */
typedef struct {
    /* Makes the device exist for as long as this process lives. With a NULL key file, a device that
     * exists already keeps its settings. Returns the key file in force, or NULL with the cause in
     * `refusal`. The caller frees both. */
    char *(*plug_in)(const char *path, const char *key_file, char **refusal);

    /* Changes settings of a device that exists. `pairs` has a name, its value, and so on up to a
     * NULL name. Returns NULL, or the cause of a refusal for the caller to free. */
    char *(*change)(const char *path, const char *const *pairs);

    /* Takes the flags of open(2). An errno cannot explain a failure, so the cause is printed on
     * stderr. */
    DeviceFile *(*open)(const char *path, const char *key_file, int flags, int *fd);
    /* Whether the last duplicate of its descriptor has been closed. */
    bool (*is_abandoned)(const DeviceFile *file);
    void (*close)(DeviceFile *file);

    int (*ioctl)(DeviceFile *file, int fd, uint32_t request, void *argument);
    /* A cancellation point, as read(2) is. */
    ssize_t (*read)(DeviceFile *file, int fd, void *buffer, size_t bytes);
    void *(*mmap)(DeviceFile *file, void *address, size_t bytes, int protection, int flags,
                  off_t offset);
    /* The descriptor of a file that holds the buffers at their offsets, or -1. Do not close it. */
    int (*buffer_file)(DeviceFile *file);
} DeviceCalls;

extern __attribute__((visibility("default"))) const DeviceCalls ccdtg_v4l2_device;
