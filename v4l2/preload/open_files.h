/* The device's open files in this process. A descriptor is known by its socket's inode, so every
 * way of duplicating one works with no hook. */
#pragma once

#include "v4l2/preload/nodes.h"

typedef struct {
    const Node *node;
    const DeviceCalls *calls;
    DeviceFile *file;
    int access_mode;  /* O_RDONLY, O_WRONLY or O_RDWR */
    bool was_stopped; /* through syscall(), and still has the buffers of that stream */
} OpenFile;

/* A descriptor, or -1 and errno. */
int open_files_add(const Node *node, int flags);
/* If this is another process's descriptor of a device, opens that device afresh in its place. */
void open_files_adopt(int fd);

/* NULL for any other descriptor, with no lock taken and errno as it was. Release what it finds. */
const OpenFile *open_files_find(int fd);
/* It closes the file if that has no descriptor left, and leaves errno as it was. */
void open_files_release(const OpenFile *found);

/* These find a file with no need to release it, so its `file` may not be used.
 */
OpenFile *open_files_peek(int fd);
OpenFile *open_files_peek_inode(dev_t device, ino_t inode);
/* Through a link such as /dev/stdin or /proc/self/fd/3. */
OpenFile *open_files_peek_path(int folder_fd, const char *path);

/* Whether it is the device's descriptor, and then errno is `cause`. */
bool open_files_refuse(int fd, int cause);
