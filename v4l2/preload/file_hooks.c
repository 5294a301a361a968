/* Opening the device, and what is done with its descriptor. */
#include "v4l2/preload/hook.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "v4l2/preload/open_files.h"

/* What _FORTIFY_SOURCE makes of open, openat and read. */
int __open_2(const char *path, int flags);
int __open64_2(const char *path, int flags);
int __openat_2(int folder, const char *path, int flags);
int __openat64_2(int folder, const char *path, int flags);
ssize_t __read_chk(int fd, void *buffer, size_t bytes, size_t room);

DECLARE_NEXT(open)
DECLARE_NEXT(openat)
DECLARE_NEXT(__open_2)
DECLARE_NEXT(__openat_2)
DECLARE_NEXT(fopen)
DECLARE_NEXT(close)
DECLARE_NEXT(ioctl)
DECLARE_NEXT(read)
DECLARE_NEXT(__read_chk)
DECLARE_NEXT(mmap)
DECLARE_NEXT(syscall)

enum { SYSCALL_ARGUMENTS = 6 };

/* Returns whether the path is one of ours. */
static bool open_ours(int folder, const char *path, int flags, int *fd)
{
    const Node *device = node_named(folder, path);
    const Node *described = device ? NULL : node_of_uevent(path);
    if (device || described)
        *fd = device ? open_files_add(device, flags) : node_open_uevent(described, flags);
    return device || described;
}

static mode_t mode_if_given(int flags, va_list arguments)
{
    return __OPEN_NEEDS_MODE(flags) ? va_arg(arguments, mode_t) : 0;
}

HOOK int open(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = mode_if_given(flags, arguments);
    va_end(arguments);
    int fd = -1;
    return open_ours(AT_FDCWD, path, flags, &fd) ? fd : NEXT(open)(path, flags, mode);
}

HOOK int openat(int folder, const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = mode_if_given(flags, arguments);
    va_end(arguments);
    int fd = -1;
    return open_ours(folder, path, flags, &fd) ? fd : NEXT(openat)(folder, path, flags, mode);
}

HOOK int __open_2(const char *path, int flags)
{
    int fd = -1;
    return open_ours(AT_FDCWD, path, flags, &fd) ? fd : NEXT(__open_2)(path, flags);
}

HOOK int __openat_2(int folder, const char *path, int flags)
{
    int fd = -1;
    return open_ours(folder, path, flags, &fd) ? fd : NEXT(__openat_2)(folder, path, flags);
}

HOOK FILE *fopen(const char *path, const char *mode)
{
    int fd = -1;
    if (!open_ours(AT_FDCWD, path, strchr(mode, 'e') ? O_CLOEXEC : 0, &fd))
        return NEXT(fopen)(path, mode);
    return fd < 0 ? NULL : fdopen(fd, mode);
}

HOOK int close(int fd)
{
    const OpenFile *found = open_files_find(fd);
    const int result = NEXT(close)(fd);
    if (found)
        open_files_release(found);
    return result;
}

/* Each of these three takes over what open_files_find found. */

static int control_ours(const OpenFile *found, int fd, unsigned long request, void *argument)
{
    /* The kernel does these for any kind of file. */
    const bool general = request == FIONBIO || request == FIOCLEX || request == FIONCLEX;
    const int result = general ? NEXT(ioctl)(fd, request, argument)
                               : found->calls->ioctl(found->file, fd, (uint32_t)request, argument);
    open_files_release(found);
    return result;
}

static ssize_t read_ours(const OpenFile *found, int fd, void *buffer, size_t bytes)
{
    const ssize_t result = found->calls->read(found->file, fd, buffer, bytes);
    open_files_release(found);
    return result;
}

static void *map_ours(const OpenFile *found, void *address, size_t bytes, int protection, int flags,
                      off_t offset)
{
    void *mapping = found->calls->mmap(found->file, address, bytes, protection, flags, offset);
    open_files_release(found);
    return mapping;
}

HOOK int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    const OpenFile *found = open_files_find(fd);
    return found ? control_ours(found, fd, request, argument) : NEXT(ioctl)(fd, request, argument);
}

HOOK ssize_t read(int fd, void *buffer, size_t bytes)
{
    const OpenFile *found = open_files_find(fd);
    return found ? read_ours(found, fd, buffer, bytes) : NEXT(read)(fd, buffer, bytes);
}

HOOK ssize_t __read_chk(int fd, void *buffer, size_t bytes, size_t room)
{
    const OpenFile *found = bytes <= room ? open_files_find(fd) : NULL;
    return found ? read_ours(found, fd, buffer, bytes) : NEXT(__read_chk)(fd, buffer, bytes, room);
}

HOOK void *mmap(void *address, size_t bytes, int protection, int flags, int fd, off_t offset)
{
    const OpenFile *found = flags & MAP_ANONYMOUS ? NULL : open_files_find(fd);
    return found ? map_ours(found, address, bytes, protection, flags, offset)
                 : NEXT(mmap)(address, bytes, protection, flags, fd, offset);
}

/* Returns whether the system call concerns the device. */
static bool call_ours(long number, const long *a, long *result)
{
    int fd = -1;
    bool opened = number == SYS_openat && open_ours((int)a[0], (const char *)a[1], (int)a[2], &fd);
#ifdef SYS_open
    opened |= number == SYS_open && open_ours(AT_FDCWD, (const char *)a[0], (int)a[1], &fd);
#endif
    *result = fd;
    const bool on_descriptor =
        number == SYS_ioctl || number == SYS_read || number == SYS_close || number == SYS_mmap;
    const OpenFile *found =
        on_descriptor ? open_files_find((int)a[number == SYS_mmap ? 4 : 0]) : NULL;
    if (!found)
        return opened;

    if (number == SYS_ioctl) {
        *result = control_ours(found, (int)a[0], (uint32_t)a[1], (void *)a[2]);
    } else if (number == SYS_read) {
        *result = read_ours(found, (int)a[0], (void *)a[1], (size_t)a[2]);
    } else if (number == SYS_mmap) {
        *result = (long)map_ours(found, (void *)a[0], (size_t)a[1], (int)a[2], (int)a[3], a[5]);
    } else {
        *result = NEXT(close)((int)a[0]);
        open_files_release(found);
    }
    return true;
}

/* libv4l2 makes all of its calls this way. */
HOOK long syscall(long number, ...)
{
    long a[SYSCALL_ARGUMENTS];
    va_list arguments;
    va_start(arguments, number);
    for (size_t i = 0; i < SYSCALL_ARGUMENTS; i++)
        a[i] = va_arg(arguments, long);
    va_end(arguments);
    long result = 0;
    return call_ours(number, a, &result)
               ? result
               : NEXT(syscall)(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}

TWIN(open64, open);
TWIN(openat64, openat);
TWIN(__open64_2, __open_2);
TWIN(__openat64_2, __openat_2);
TWIN(fopen64, fopen);
TWIN(mmap64, mmap);
