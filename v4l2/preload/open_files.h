/* The device's open files in this process. A descriptor is known by its socket's inode, so every
 * way of duplicating one works with no hook. */
#pragma once

#include "v4l2/preload/nodes.h"

typedef struct {
    const Node *node;
    const DeviceCalls *calls;
    DeviceFile *file;
    int access_mode;  /* O_RDONLY, O_WRONLY or O_RDWR */
    bool was_stopped; /* by a STREAMOFF through syscall(), and it still has those buffers */
} OpenFile;

/* A descriptor, or -1 and errno. */
int open_files_add(const Node *node, int flags);
/* If this is another process's descriptor of a device, opens that device afresh in its place. */
void open_files_adopt(int fd);

/* The open file of a descriptor, which the caller must release. For a descriptor that is not the
 * device's it returns NULL, takes no lock and leaves errno alone. */
const OpenFile *open_files_find(int fd);
/* Closes the file if it has no descriptor left. It leaves errno alone. */
void open_files_release(const OpenFile *found);

/* These need no release. In return, do not use the member `file`, which may be closed at any
 * time. */
OpenFile *open_files_peek(int fd);
OpenFile *open_files_peek_inode(dev_t device, ino_t inode);
/* Through a link such as /dev/stdin or /proc/self/fd/3. */
OpenFile *open_files_peek_path(int folder_fd, const char *path);

/* If the descriptor is the device's, sets errno to `cause` and returns true. */
bool open_files_refuse(int fd, int cause);
