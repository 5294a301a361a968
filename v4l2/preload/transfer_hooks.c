/* Reading and writing. As with a driver, every kind of read gives frames and ignores its offset,
 * and nothing can be written or spliced. */
#include "v4l2/preload/hook.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/sendfile.h>
#include <sys/uio.h>
#include <unistd.h>

#include "v4l2/preload/open_files.h"

/* _FORTIFY_SOURCE turns the plain calls into these. */
ssize_t __read_chk(int fd, void *buffer, size_t bytes, size_t room);
ssize_t __pread_chk(int fd, void *buffer, size_t bytes, off_t offset, size_t room);
ssize_t __pread64_chk(int fd, void *buffer, size_t bytes, off_t offset, size_t room);
int __dprintf_chk(int fd, int level, const char *format, ...);
int __vdprintf_chk(int fd, int level, const char *format, va_list arguments);

/* Like readv. It stops after a part that it could not fill because the frame ended. */
static ssize_t read_parts(const OpenFile *found, int fd, const struct iovec *parts, int count)
{
    if (found->access_mode == O_WRONLY) {
        errno = EBADF;
        return -1;
    }
    if (count < 0 || count > IOV_MAX || (count > 0 && !parts)) {
        errno = parts ? EINVAL : EFAULT;
        return -1;
    }
    ssize_t total = 0;
    for (int i = 0; i < count; i++) {
        /* A lone read of zero bytes is passed on, because it starts the stream. */
        if (parts[i].iov_len == 0 && count > 1)
            continue;
        const ssize_t bytes =
            found->calls->read(found->file, fd, parts[i].iov_base, parts[i].iov_len);
        if (bytes < 0)
            return total > 0 ? total : -1;
        total += bytes;
        if ((size_t)bytes < parts[i].iov_len)
            break;
    }
    return total;
}

static void release(void *found)
{
    open_files_release(found);
}

/* Releases `found`, even if the thread is cancelled during the read. */
static ssize_t read_ours(const OpenFile *found, int fd, const struct iovec *parts, int count)
{
    volatile ssize_t result = 0;
    pthread_cleanup_push(release, (void *)found);
    result = read_parts(found, fd, parts, count);
    pthread_cleanup_pop(true);
    return result;
}

/* Defines a hook that reads into `parts`. A call that is not `valid` is passed on, so that the
 * kernel or libc refuses it in the usual way. */
#define READ_HOOK(name, valid, parts, count, parameters, arguments)                                \
    CHAINED_HOOK(ssize_t, name, parameters)                                                        \
    {                                                                                              \
        const OpenFile *found = (valid) ? open_files_find(fd) : NULL;                              \
        return found ? read_ours(found, fd, parts, count)                                          \
                     : NEXT(name) arguments; /* NOLINT(bugprone-macro-parentheses) */              \
    }
#define ONE_PART (&(struct iovec){buffer, bytes})

/* clang-format off */
READ_HOOK(read, true, ONE_PART, 1, (int fd, void *buffer, size_t bytes), (fd, buffer, bytes))
READ_HOOK(__read_chk, bytes <= room, ONE_PART, 1,
          (int fd, void *buffer, size_t bytes, size_t room), (fd, buffer, bytes, room))
READ_HOOK(pread, offset >= 0, ONE_PART, 1,
          (int fd, void *buffer, size_t bytes, off_t offset), (fd, buffer, bytes, offset))
READ_HOOK(__pread_chk, offset >= 0 && bytes <= room, ONE_PART, 1,
          (int fd, void *buffer, size_t bytes, off_t offset, size_t room),
          (fd, buffer, bytes, offset, room))
READ_HOOK(readv, true, parts, count,
          (int fd, const struct iovec *parts, int count), (fd, parts, count))
READ_HOOK(preadv, offset >= 0, parts, count,
          (int fd, const struct iovec *parts, int count, off_t offset), (fd, parts, count, offset))
/* clang-format on */

CHAINED_HOOK(ssize_t, preadv2,
             (int fd, const struct iovec *parts, int count, off_t offset, int flags))
{
    if (flags & ~RWF_HIPRI && open_files_refuse(fd, EOPNOTSUPP))
        return -1;
    const OpenFile *found = offset >= -1 ? open_files_find(fd) : NULL;
    return found ? read_ours(found, fd, parts, count)
                 : NEXT(preadv2)(fd, parts, count, offset, flags);
}

static bool refuse_write(int fd)
{
    const OpenFile *found = open_files_peek(fd);
    if (found)
        errno = found->access_mode == O_RDONLY ? EBADF : EINVAL;
    return found != NULL;
}

/* clang-format off */
REFUSING_HOOK(ssize_t, write, refuse_write(fd),
              (int fd, const void *buffer, size_t bytes), (fd, buffer, bytes))
REFUSING_HOOK(ssize_t, pwrite, refuse_write(fd),
              (int fd, const void *buffer, size_t bytes, off_t offset), (fd, buffer, bytes, offset))
REFUSING_HOOK(ssize_t, writev, refuse_write(fd),
              (int fd, const struct iovec *parts, int count), (fd, parts, count))
REFUSING_HOOK(ssize_t, pwritev, refuse_write(fd),
              (int fd, const struct iovec *parts, int count, off_t offset),
              (fd, parts, count, offset))
REFUSING_HOOK(ssize_t, pwritev2, refuse_write(fd),
              (int fd, const struct iovec *parts, int count, off_t offset, int flags),
              (fd, parts, count, offset, flags))
REFUSING_HOOK(int, vdprintf, refuse_write(fd),
              (int fd, const char *format, va_list arguments), (fd, format, arguments))
REFUSING_HOOK(int, __vdprintf_chk, refuse_write(fd),
              (int fd, int level, const char *format, va_list arguments),
              (fd, level, format, arguments))
REFUSING_HOOK(ssize_t, sendfile, refuse_write(to) || open_files_refuse(from, EINVAL),
              (int to, int from, off_t *offset, size_t bytes), (to, from, offset, bytes))
REFUSING_HOOK(ssize_t, splice, refuse_write(to) || open_files_refuse(from, EINVAL),
              (int from, loff_t *from_offset, int to, loff_t *to_offset, size_t bytes,
               unsigned flags),
              (from, from_offset, to, to_offset, bytes, flags))
/* clang-format on */

HOOK int dprintf(int fd, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int result = vdprintf(fd, format, arguments);
    va_end(arguments);
    return result;
}

HOOK int __dprintf_chk(int fd, int level, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int result = __vdprintf_chk(fd, level, format, arguments);
    va_end(arguments);
    return result;
}

HOOK_ALIAS(pread64, pread);
HOOK_ALIAS(__pread64_chk, __pread_chk);
HOOK_ALIAS(preadv64, preadv);
HOOK_ALIAS(preadv64v2, preadv2);
HOOK_ALIAS(pwrite64, pwrite);
HOOK_ALIAS(pwritev64, pwritev);
HOOK_ALIAS(pwritev64v2, pwritev2);
HOOK_ALIAS(sendfile64, sendfile);
