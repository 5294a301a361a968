/* The hook for syscall(), which would bypass all the other hooks. libv4l2 makes all of its calls
 * this way, and libuv and Rust make some. */
#include "v4l2/preload/hook.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <pthread.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include "v4l2/preload/file_hooks.h"
#include "v4l2/preload/link_hooks.h"
#include "v4l2/preload/open_files.h"
#include "v4l2/preload/status_hooks.h"

enum { SYSCALL_ARGUMENTS = 6 };

/* Calls whose first argument is a descriptor. Each list ends with -1. */
static const long FILE_CALLS[] = {SYS_read,  SYS_pread64,  SYS_readv,   SYS_preadv,  SYS_preadv2,
                                  SYS_write, SYS_pwrite64, SYS_writev,  SYS_pwritev, SYS_pwritev2,
                                  SYS_ioctl, SYS_close,    SYS_fstatfs, -1};
static const long SOCKET_CALLS[] = {
    SYS_recvfrom,   SYS_recvmsg,    SYS_recvmmsg,    SYS_sendto,      SYS_sendmsg, SYS_sendmmsg,
    SYS_getsockopt, SYS_setsockopt, SYS_getsockname, SYS_getpeername, SYS_accept,  SYS_accept4,
    SYS_bind,       SYS_connect,    SYS_listen,      SYS_shutdown,    -1};

static bool is_among(long number, const long *calls)
{
    while (*calls >= 0 && *calls != number)
        calls++;
    return *calls >= 0;
}

static bool opens_ours(long number, const long *a, int *fd)
{
#ifdef SYS_open
    if (number == SYS_open)
        return file_hooks_open(AT_FDCWD, (const char *)a[0], (int)a[1], fd);
#endif
    return number == SYS_openat && file_hooks_open((int)a[0], (const char *)a[1], (int)a[2], fd);
}

/* Whether the call is on the device's descriptor, and must go to the hook of its name. */
static bool uses_ours(long number, const long *a)
{
    switch (number) {
    case SYS_fcntl:
        return (int)a[1] == F_GETFL && open_files_peek((int)a[0]);
    case SYS_mmap:
        return !(a[3] & MAP_ANONYMOUS) && open_files_peek((int)a[4]);
    case SYS_sendfile:
        return open_files_peek((int)a[0]) || open_files_peek((int)a[1]);
    case SYS_splice:
        return open_files_peek((int)a[0]) || open_files_peek((int)a[2]);
    default:
        return is_among(number, FILE_CALLS) && open_files_peek((int)a[0]);
    }
}

/* The device can free buffers that are still mapped, and v4l2src relies on that to change caps
 * while a sink holds a frame. But libv4l2 refuses to free a buffer that has the flag MAPPED, so we
 * hide that flag from it once the stream has stopped. */
static int control(int fd, uint32_t request, void *argument)
{
    OpenFile *found = open_files_peek(fd);
    const int result = ioctl(fd, request, argument);
    if (result != 0 || !found)
        return result;
    if (request == VIDIOC_STREAMOFF || request == VIDIOC_STREAMON || request == VIDIOC_REQBUFS)
        found->was_stopped = request == VIDIOC_STREAMOFF;
    if (request == VIDIOC_QUERYBUF && found->was_stopped)
        ((struct v4l2_buffer *)argument)->flags &= ~(uint32_t)V4L2_BUF_FLAG_MAPPED;
    return 0;
}

static long call_hook(long number, const long *a)
{
    const int fd = (int)a[0];
    void *data = (void *)a[1];
    switch (number) {
    case SYS_read:
        return read(fd, data, (size_t)a[2]);
    case SYS_pread64:
        return pread(fd, data, (size_t)a[2], a[3]);
    case SYS_readv:
        return readv(fd, data, (int)a[2]);
    case SYS_preadv:
        return preadv(fd, data, (int)a[2], a[3]);
    case SYS_preadv2:
        return preadv2(fd, data, (int)a[2], a[3], (int)a[5]);
    case SYS_ioctl:
        return control(fd, (uint32_t)a[1], (void *)a[2]);
    case SYS_close:
        return close(fd);
    case SYS_fstatfs:
        return fstatfs(fd, data);
    case SYS_fcntl:
        return fcntl(fd, F_GETFL);
    case SYS_mmap:
        return (long)mmap((void *)a[0], (size_t)a[1], (int)a[2], (int)a[3], (int)a[4], a[5]);
    case SYS_sendfile:
        return sendfile(fd, (int)a[1], (off_t *)a[2], (size_t)a[3]);
    case SYS_splice:
        return splice(fd, data, (int)a[2], (loff_t *)a[3], (size_t)a[4], (unsigned)a[5]);
    default:
        /* Every kind of write fails alike. */
        return write(fd, "", 0);
    }
}

/* On 64-bit systems, the kernel's struct stat is libc's. */
static long amend(long result, long number, const long *a)
{
    const int folder = (int)a[0];
    const char *path = (const char *)a[1];
    switch (number) {
    case SYS_statx:
        return status_hooks_amend_extended((int)result, folder, path, (struct statx *)a[4]);
    case SYS_newfstatat:
        return status_hooks_amend((int)result, folder, path, (struct stat *)a[2]);
    case SYS_fstat:
        return status_hooks_amend((int)result, folder, NULL, (struct stat *)a[1]);
    case SYS_faccessat:
    case SYS_faccessat2:
        return status_hooks_amend_access((int)result, folder, path, (int)a[2]);
    case SYS_readlinkat:
        return link_hooks_amend(result, folder, path, (char *)a[2], (size_t)a[3]);
#ifdef SYS_stat
    case SYS_stat:
    case SYS_lstat:
        return status_hooks_amend((int)result, AT_FDCWD, (const char *)a[0], (struct stat *)a[1]);
    case SYS_access:
        return status_hooks_amend_access((int)result, AT_FDCWD, (const char *)a[0], (int)a[1]);
    case SYS_readlink:
        return link_hooks_amend(result, AT_FDCWD, (const char *)a[0], (char *)a[1], (size_t)a[2]);
#endif
    default:
        return result;
    }
}

CHAINED_HOOK(long, syscall, (long number, ...))
{
    long a[SYSCALL_ARGUMENTS];
    va_list arguments;
    va_start(arguments, number);
    for (size_t i = 0; i < SYSCALL_ARGUMENTS; i++)
        a[i] = va_arg(arguments, long);
    va_end(arguments);

    int fd = -1;
    if (opens_ours(number, a, &fd))
        return fd;
    if (is_among(number, SOCKET_CALLS) && open_files_refuse((int)a[0], ENOTSOCK))
        return -1;
    if (!uses_ours(number, a))
        return amend(NEXT(syscall)(number, a[0], a[1], a[2], a[3], a[4], a[5]), number, a);

    /* syscall() is not a cancellation point. libv4l2 counts on that, as it holds a lock while it
     * reads. */
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    const long result = call_hook(number, a);
    pthread_setcancelstate(cancel_state, NULL);
    return result;
}
