#pragma once

#include <stdbool.h>

/* Returns whether the path is one of ours. Then `fd` is its descriptor, or -1 with errno. */
bool file_hooks_open(int folder, const char *path, int flags, int *fd);
