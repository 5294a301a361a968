/* The device's descriptor is really a socket, so these hooks make socket calls on it fail as they
 * would on a device. They also take over descriptors of the device that arrive in a message. */
#include "v4l2/preload/hook.h"

#include <errno.h>
#include <sys/socket.h>

#include "v4l2/preload/open_files.h"

/* _FORTIFY_SOURCE turns recv and recvfrom into these. */
ssize_t __recv_chk(int fd, void *buffer, size_t bytes, size_t room, int flags);
ssize_t __recvfrom_chk(int fd, void *buffer, size_t bytes, size_t room, int flags,
                       __SOCKADDR_ARG address, socklen_t *length);

static void adopt_descriptors(struct msghdr *message)
{
    for (struct cmsghdr *part = CMSG_FIRSTHDR(message); part; part = CMSG_NXTHDR(message, part)) {
        if (part->cmsg_level != SOL_SOCKET || part->cmsg_type != SCM_RIGHTS)
            continue;
        const int *fds = (const int *)CMSG_DATA(part);
        for (size_t i = 0; CMSG_LEN((i + 1) * sizeof *fds) <= part->cmsg_len; i++)
            open_files_adopt(fds[i]);
    }
}

CHAINED_HOOK(ssize_t, recvmsg, (int fd, struct msghdr *message, int flags))
{
    const ssize_t result = open_files_refuse(fd, ENOTSOCK) ? -1 : NEXT(recvmsg)(fd, message, flags);
    if (result >= 0)
        adopt_descriptors(message);
    return result;
}

#define SOCKET_HOOK(type, name, parameters, arguments)                                             \
    REFUSING_HOOK(type, name, open_files_refuse(fd, ENOTSOCK), parameters, arguments)

/* clang-format off */
SOCKET_HOOK(ssize_t, recv,
            (int fd, void *buffer, size_t bytes, int flags), (fd, buffer, bytes, flags))
SOCKET_HOOK(ssize_t, __recv_chk,
            (int fd, void *buffer, size_t bytes, size_t room, int flags),
            (fd, buffer, bytes, room, flags))
SOCKET_HOOK(ssize_t, recvfrom,
            (int fd, void *buffer, size_t bytes, int flags, __SOCKADDR_ARG address,
             socklen_t *length),
            (fd, buffer, bytes, flags, address, length))
SOCKET_HOOK(ssize_t, __recvfrom_chk,
            (int fd, void *buffer, size_t bytes, size_t room, int flags, __SOCKADDR_ARG address,
             socklen_t *length),
            (fd, buffer, bytes, room, flags, address, length))
SOCKET_HOOK(int, recvmmsg,
            (int fd, struct mmsghdr *messages, unsigned count, int flags, struct timespec *timeout),
            (fd, messages, count, flags, timeout))
SOCKET_HOOK(ssize_t, send,
            (int fd, const void *buffer, size_t bytes, int flags), (fd, buffer, bytes, flags))
SOCKET_HOOK(ssize_t, sendto,
            (int fd, const void *buffer, size_t bytes, int flags, __CONST_SOCKADDR_ARG address,
             socklen_t length),
            (fd, buffer, bytes, flags, address, length))
SOCKET_HOOK(ssize_t, sendmsg,
            (int fd, const struct msghdr *message, int flags), (fd, message, flags))
SOCKET_HOOK(int, sendmmsg,
            (int fd, struct mmsghdr *messages, unsigned count, int flags),
            (fd, messages, count, flags))
SOCKET_HOOK(int, getsockopt,
            (int fd, int level, int option, void *value, socklen_t *length),
            (fd, level, option, value, length))
SOCKET_HOOK(int, setsockopt,
            (int fd, int level, int option, const void *value, socklen_t length),
            (fd, level, option, value, length))
SOCKET_HOOK(int, getsockname,
            (int fd, __SOCKADDR_ARG address, socklen_t *length), (fd, address, length))
SOCKET_HOOK(int, getpeername,
            (int fd, __SOCKADDR_ARG address, socklen_t *length), (fd, address, length))
SOCKET_HOOK(int, accept,
            (int fd, __SOCKADDR_ARG address, socklen_t *length), (fd, address, length))
SOCKET_HOOK(int, accept4,
            (int fd, __SOCKADDR_ARG address, socklen_t *length, int flags),
            (fd, address, length, flags))
SOCKET_HOOK(int, bind,
            (int fd, __CONST_SOCKADDR_ARG address, socklen_t length), (fd, address, length))
SOCKET_HOOK(int, connect,
            (int fd, __CONST_SOCKADDR_ARG address, socklen_t length), (fd, address, length))
SOCKET_HOOK(int, listen, (int fd, int backlog), (fd, backlog))
SOCKET_HOOK(int, shutdown, (int fd, int how), (fd, how))
REFUSING_HOOK(int, sockatmark, open_files_refuse(fd, ENOTTY), (int fd), (fd))
/* clang-format on */
