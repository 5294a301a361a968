/* The device nodes that ccdtg run has named, and their entries in /sys. None of this changes errno.
 */
#pragma once

#include <limits.h>
#include <sys/stat.h>

#include "v4l2/device_calls.h"

enum { VIDEO_MAJOR = 81 };

typedef struct {
    char path[PATH_MAX];
    const char *name; /* the last part of the path */
    const char *key_file;
    unsigned minor;
    struct stat folder;
} Node;

/* NULL after the last. */
const Node *node_at(size_t index);
bool node_is_in(const Node *node, int folder_fd);
/* The node that a path leads to. NULL for any other, and wherever a real file has that name. */
const Node *node_named(int folder_fd, const char *path);
void node_status(const Node *node, struct stat *status);

/* The node whose uevent file this is, or NULL. */
const Node *node_of_uevent(const char *path);
int node_open_uevent(const Node *node, int flags);

/* fstatat, without our own stand-in. */
int real_status(int fd, const char *path, struct stat *status, int flags);
