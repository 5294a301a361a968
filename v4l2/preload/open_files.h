/* The device's open files in this process. A descriptor is known by its socket's inode, so every
 * way of duplicating one works with no hook. */
#pragma once

#include "v4l2/preload/nodes.h"

typedef struct {
    const Node *node;
    const DeviceCalls *calls;
    DeviceFile *file;
} OpenFile;

/* A descriptor, or -1 and errno. */
int open_files_add(const Node *node, int flags);

/* NULL for any other descriptor, with no lock taken and errno as it was. Release what it finds. */
const OpenFile *open_files_find(int fd);
/* It closes the file if that has no descriptor left, and leaves errno as it was. */
void open_files_release(const OpenFile *found);
