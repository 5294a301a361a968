#include "v4l2/preload/hook.h"

#include "v4l2/preload/link_hooks.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "v4l2/preload/open_files.h"
#include "v4l2/preload/status_hooks.h"
#include "v4l2/preload/sysfs.h"

/* _FORTIFY_SOURCE turns the plain calls into these. */
ssize_t __readlink_chk(const char *path, char *target, size_t bytes, size_t room);
ssize_t __readlinkat_chk(int folder, const char *path, char *target, size_t bytes, size_t room);
char *__realpath_chk(const char *path, char *resolved, size_t room);

ssize_t link_hooks_amend(ssize_t result, int folder, const char *path, char *target, size_t room)
{
    if (status_hooks_emulate(result, folder, path, &(struct stat){0}))
        errno = EINVAL;
    const size_t prefix = strlen("socket:[");
    const OpenFile *found = result >= (ssize_t)prefix && memcmp(target, "socket:[", prefix) == 0
                                ? open_files_peek_path(folder, path)
                                : NULL;
    if (!found)
        return result;
    const size_t length = strnlen(found->node->path, room);
    memcpy(target, found->node->path, length);
    return (ssize_t)length;
}

CHAINED_HOOK(ssize_t, readlink, (const char *path, char *target, size_t bytes))
{
    return link_hooks_amend(NEXT(readlink)(path, target, bytes), AT_FDCWD, path, target, bytes);
}

CHAINED_HOOK(ssize_t, readlinkat, (int folder, const char *path, char *target, size_t bytes))
{
    return link_hooks_amend(NEXT(readlinkat)(folder, path, target, bytes), folder, path, target,
                            bytes);
}

CHAINED_HOOK(ssize_t, __readlink_chk, (const char *path, char *target, size_t bytes, size_t room))
{
    return link_hooks_amend(NEXT(__readlink_chk)(path, target, bytes, room), AT_FDCWD, path, target,
                            bytes);
}

CHAINED_HOOK(ssize_t, __readlinkat_chk,
             (int folder, const char *path, char *target, size_t bytes, size_t room))
{
    return link_hooks_amend(NEXT(__readlinkat_chk)(folder, path, target, bytes, room), folder, path,
                            target, bytes);
}

DECLARE_NEXT(__realpath_chk)

static char *resolve(const char *path, char *resolved, size_t room)
{
    char *real = NEXT(__realpath_chk)(path, resolved, room);
    if (real || errno != ENOENT)
        return real;
    const OpenFile *found = open_files_peek_path(AT_FDCWD, path);
    const Node *node = found ? found->node : nodes_find(AT_FDCWD, path);
    char in_sysfs[SYSFS_PATH_BYTES];
    if (!node && !sysfs_real_path(sysfs_find(path), in_sysfs))
        return NULL;
    const char *ours = node ? node->path : in_sysfs;
    return resolved ? memcpy(resolved, ours, strlen(ours) + 1) : strdup(ours);
}

/* libc has two versions of realpath, and dlsym may find the old one, which refuses a NULL buffer.
 * So this goes through __realpath_chk. */
HOOK char *realpath(const char *path, char *resolved)
{
    return resolve(path, resolved, PATH_MAX);
}

HOOK char *__realpath_chk(const char *path, char *resolved, size_t room)
{
    return resolve(path, resolved, room);
}

HOOK char *canonicalize_file_name(const char *path)
{
    return resolve(path, NULL, PATH_MAX);
}
