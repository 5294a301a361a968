/* The hooks that open, control, map and close the device. */
#pragma once

#include <stdbool.h>

/* Opens the path if it is one of ours, and returns whether it is. In that case `fd` is the
 * descriptor, or -1 with errno set. */
bool file_hooks_open(int folder, const char *path, int flags, int *fd);
