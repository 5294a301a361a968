/* The hooks that resolve paths. Our nodes are not symbolic links, and the link of a device's
 * descriptor in /proc leads to its node. */
#pragma once

#include <sys/types.h>

/* Takes the result of a real readlink, with its errno, and returns what the program is to see. */
ssize_t link_hooks_amend(ssize_t result, int folder, const char *path, char *target, size_t room);
