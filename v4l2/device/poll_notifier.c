#include "v4l2/device/poll_notifier.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

int bell_open(Bell *bell, int flags)
{
    int ends[2];
    *bell = (Bell){
        .own_end = -1, .lock = PTHREAD_MUTEX_INITIALIZER, .receive = dlsym(RTLD_NEXT, "recv")};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    bell->own_end = ends[1];

    /* A camera is never writable, and nor is a full socket. */
    static const char FILLING[1024] = {0};
    setsockopt(ends[0], SOL_SOCKET, SO_SNDBUF, &(int){1}, sizeof(int));
    while (send(ends[0], FILLING, sizeof FILLING, MSG_DONTWAIT) > 0)
        continue;

    /* A call that no front sees must fail rather than hang. */
    static const struct timeval AT_ONCE = {.tv_usec = 1};
    setsockopt(ends[0], SOL_SOCKET, SO_SNDTIMEO, &AT_ONCE, sizeof AT_ONCE);
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &AT_ONCE, sizeof AT_ONCE);

    fcntl(ends[0], F_SETFL, flags & O_NONBLOCK);
    fcntl(ends[0], F_SETFD, flags & O_CLOEXEC ? FD_CLOEXEC : 0);
    return ends[0];
}

void bell_close(Bell *bell)
{
    if (bell->own_end >= 0)
        close(bell->own_end);
}

bool bell_is_abandoned(const Bell *bell)
{
    struct pollfd end = {.fd = bell->own_end};
    return poll(&end, 1, 0) == 1 && end.revents & POLLHUP;
}

static void send_byte(const Bell *bell, BellReason reason)
{
    send(bell->own_end, "", 1, MSG_DONTWAIT | MSG_NOSIGNAL | (reason == BELL_EVENT ? MSG_OOB : 0));
}

void bell_ring(Bell *bell, BellReason reason)
{
    pthread_mutex_lock(&bell->lock);
    bell->ringing[reason] = true;
    send_byte(bell, reason);
    pthread_mutex_unlock(&bell->lock);
}

void bell_hush(Bell *bell, BellReason reason, int program_end)
{
    pthread_mutex_lock(&bell->lock);
    if (bell->ringing[reason]) {
        bell->ringing[reason] = false;
        char bytes[256];
        bell->receive(program_end, bytes, 1, MSG_DONTWAIT | MSG_OOB);
        while (bell->receive(program_end, bytes, sizeof bytes, MSG_DONTWAIT) > 0)
            continue;
        for (BellReason other = BELL_FRAME; other < BELL_REASONS; other++) {
            if (bell->ringing[other])
                send_byte(bell, other);
        }
    }
    pthread_mutex_unlock(&bell->lock);
}
