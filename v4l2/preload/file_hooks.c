#include "v4l2/preload/hook.h"

#include "v4l2/preload/file_hooks.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "v4l2/preload/open_files.h"
#include "v4l2/preload/sysfs.h"

/* _FORTIFY_SOURCE turns open and openat into these. */
int __open_2(const char *path, int flags);
int __open64_2(const char *path, int flags);
int __openat_2(int folder, const char *path, int flags);
int __openat64_2(int folder, const char *path, int flags);

/* Declares `name`, and sets it to the variadic argument after `last` if `given` holds. */
#define OPTIONAL_ARGUMENT(type, name, last, given)                                                 \
    va_list arguments;                                                                             \
    va_start(arguments, last);                                                                     \
    type name = (given) ? va_arg(arguments, type) : 0; /* NOLINT(bugprone-macro-parentheses) */    \
    va_end(arguments)

bool file_hooks_open(int folder, const char *path, int flags, int *fd)
{
    const OpenFile *linked = path && *path ? open_files_peek_path(folder, path) : NULL;
    const Node *device = linked ? linked->node : nodes_find(folder, path);
    const SysfsEntry entry = sysfs_find(path);
    if (device)
        *fd = open_files_add(device, flags);
    else if (entry.kind == SYSFS_ATTRIBUTE)
        *fd = sysfs_open(entry, flags);
    return device || entry.kind == SYSFS_ATTRIBUTE;
}

CHAINED_HOOK(int, open, (const char *path, int flags, ...))
{
    OPTIONAL_ARGUMENT(mode_t, mode, flags, __OPEN_NEEDS_MODE(flags));
    int fd = -1;
    return file_hooks_open(AT_FDCWD, path, flags, &fd) ? fd : NEXT(open)(path, flags, mode);
}

CHAINED_HOOK(int, openat, (int folder, const char *path, int flags, ...))
{
    OPTIONAL_ARGUMENT(mode_t, mode, flags, __OPEN_NEEDS_MODE(flags));
    int fd = -1;
    return file_hooks_open(folder, path, flags, &fd) ? fd : NEXT(openat)(folder, path, flags, mode);
}

CHAINED_HOOK(int, __open_2, (const char *path, int flags))
{
    int fd = -1;
    return file_hooks_open(AT_FDCWD, path, flags, &fd) ? fd : NEXT(__open_2)(path, flags);
}

CHAINED_HOOK(int, __openat_2, (int folder, const char *path, int flags))
{
    int fd = -1;
    return file_hooks_open(folder, path, flags, &fd) ? fd : NEXT(__openat_2)(folder, path, flags);
}

CHAINED_HOOK(int, creat, (const char *path, mode_t mode))
{
    int fd = -1;
    return file_hooks_open(AT_FDCWD, path, O_WRONLY, &fd) ? fd : NEXT(creat)(path, mode);
}

CHAINED_HOOK(int, close, (int fd))
{
    const OpenFile *found = open_files_find(fd);
    if (!found)
        return NEXT(close)(fd);
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    const int result = NEXT(close)(fd);
    open_files_release(found);
    pthread_setcancelstate(cancel_state, NULL);
    return result;
}

CHAINED_HOOK(int, ioctl, (int fd, unsigned long request, ...))
{
    OPTIONAL_ARGUMENT(void *, argument, request, true);
    /* The kernel handles these for any kind of file, so also for our socket. */
    const bool general = request == FIONBIO || request == FIOCLEX || request == FIONCLEX;
    const OpenFile *found = general ? NULL : open_files_find(fd);
    if (!found)
        return NEXT(ioctl)(fd, request, argument);
    const int result = found->calls->ioctl(found->file, fd, (uint32_t)request, argument);
    open_files_release(found);
    return result;
}

CHAINED_HOOK(int, fcntl, (int fd, int command, ...))
{
    OPTIONAL_ARGUMENT(void *, argument, command, true);
    const int result = NEXT(fcntl)(fd, command, argument);
    const OpenFile *found = command == F_GETFL ? open_files_peek(fd) : NULL;
    return found ? (result & ~O_ACCMODE) | found->access_mode : result;
}

CHAINED_HOOK(void *, mmap,
             (void *address, size_t bytes, int protection, int flags, int fd, off_t offset))
{
    const OpenFile *found = flags & MAP_ANONYMOUS ? NULL : open_files_find(fd);
    if (!found)
        return NEXT(mmap)(address, bytes, protection, flags, fd, offset);
    void *mapping = found->calls->mmap(found->file, address, bytes, protection, flags, offset);
    open_files_release(found);
    return mapping;
}

HOOK_ALIAS(open64, open);
HOOK_ALIAS(openat64, openat);
HOOK_ALIAS(__open64_2, __open_2);
HOOK_ALIAS(__openat64_2, __openat_2);
HOOK_ALIAS(creat64, creat);
HOOK_ALIAS(fcntl64, fcntl);
HOOK_ALIAS(mmap64, mmap);
