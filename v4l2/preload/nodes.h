/* The device nodes, such as /dev/video90, that ccdtg run names in the environment. They exist only
 * through our hooks. No function here changes errno, except nodes_real_fstatat. */
#pragma once

#include <limits.h>
#include <sys/stat.h>

#include "v4l2/device_calls.h"

enum { VIDEO_MAJOR = 81, KERNEL_NAME_BYTES = 16 };

typedef struct {
    char path[PATH_MAX];
    const char *name; /* the last part of the path */
    /* "video" and a number, by which tools recognise a V4L2 device. A node with another name can
     * also be opened under this one in /dev, as if udev had renamed it. */
    char kernel_name[KERNEL_NAME_BYTES];
    const char *key_file;
    unsigned minor;
    struct stat folder;
} Node;

/* NULL after the last. */
const Node *nodes_at(size_t index);
bool nodes_is_in_folder(const Node *node, int folder_fd);
/* The node that a path leads to. NULL for any other, and wherever a real file has that name. */
const Node *nodes_find(int folder_fd, const char *path);
void nodes_status(const Node *node, struct stat *status);

/* libc's fstatat, bypassing our hook. The second returns 0 or the errno. */
int nodes_real_fstatat(int fd, const char *path, struct stat *status, int flags);
int nodes_look_up(int fd, const char *path, struct stat *status, int flags);
