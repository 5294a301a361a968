#include "v4l2/device/poll_notifier.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

int poll_notifier_open(PollNotifier *notifier, int flags)
{
    int ends[2];
    *notifier = (PollNotifier){
        .own_end = -1, .lock = PTHREAD_MUTEX_INITIALIZER, .receive = dlsym(RTLD_NEXT, "recv")};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    notifier->own_end = ends[1];

    /* A camera never polls as writable. Filling the socket's send buffer gives the same effect. */
    static const char FILLING[1024] = {0};
    setsockopt(ends[0], SOL_SOCKET, SO_SNDBUF, &(int){1}, sizeof(int));
    while (send(ends[0], FILLING, sizeof FILLING, MSG_DONTWAIT) > 0)
        continue;

    /* A read or write that bypasses our hooks must fail rather than hang. */
    static const struct timeval AT_ONCE = {.tv_usec = 1};
    setsockopt(ends[0], SOL_SOCKET, SO_SNDTIMEO, &AT_ONCE, sizeof AT_ONCE);
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &AT_ONCE, sizeof AT_ONCE);

    fcntl(ends[0], F_SETFL, flags & O_NONBLOCK);
    fcntl(ends[0], F_SETFD, flags & O_CLOEXEC ? FD_CLOEXEC : 0);
    return ends[0];
}

void poll_notifier_close(PollNotifier *notifier)
{
    if (notifier->own_end >= 0)
        close(notifier->own_end);
}

bool poll_notifier_is_abandoned(const PollNotifier *notifier)
{
    struct pollfd end = {.fd = notifier->own_end};
    return poll(&end, 1, 0) == 1 && end.revents & POLLHUP;
}

static void send_byte(const PollNotifier *notifier, PollReason reason)
{
    send(notifier->own_end, "", 1,
         MSG_DONTWAIT | MSG_NOSIGNAL | (reason == POLL_REASON_EVENT ? MSG_OOB : 0));
}

void poll_notifier_raise(PollNotifier *notifier, PollReason reason)
{
    pthread_mutex_lock(&notifier->lock);
    notifier->raised[reason] = true;
    send_byte(notifier, reason);
    pthread_mutex_unlock(&notifier->lock);
}

void poll_notifier_lower(PollNotifier *notifier, PollReason reason, int program_end)
{
    pthread_mutex_lock(&notifier->lock);
    if (notifier->raised[reason]) {
        notifier->raised[reason] = false;
        char bytes[256];
        notifier->receive(program_end, bytes, 1, MSG_DONTWAIT | MSG_OOB);
        while (notifier->receive(program_end, bytes, sizeof bytes, MSG_DONTWAIT) > 0)
            continue;
        for (PollReason other = POLL_REASON_FRAME; other < POLL_REASONS; other++) {
            if (notifier->raised[other])
                send_byte(notifier, other);
        }
    }
    pthread_mutex_unlock(&notifier->lock);
}
