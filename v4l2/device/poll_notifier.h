/* The program's descriptor is one end of a socket pair, so that poll, select and epoll work on it.
 * A byte from our end makes it readable, and an urgent byte gives POLLPRI. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <sys/types.h>

typedef enum { POLL_REASON_FRAME, POLL_REASON_EVENT, POLL_REASONS } PollReason;

typedef struct {
    int own_end;
    pthread_mutex_t lock;
    bool raised[POLL_REASONS];
    /* libc's own recv, since the preload library's recv refuses the program's end. */
    ssize_t (*receive)(int fd, void *buffer, size_t bytes, int flags);
} PollNotifier;

/* Returns the program's end, or -1. It takes O_NONBLOCK and O_CLOEXEC from `flags`. */
int poll_notifier_open(PollNotifier *notifier, int flags);
void poll_notifier_close(PollNotifier *notifier);
/* Whether the program has closed its end. */
bool poll_notifier_is_abandoned(const PollNotifier *notifier);

/* Every call wakes an edge-triggered epoll, even if the reason was raised already. */
void poll_notifier_raise(PollNotifier *notifier, PollReason reason);
/* It has to drain the program's end of the socket, so call it only within one of the program's
 * calls, which gives us that descriptor. */
void poll_notifier_lower(PollNotifier *notifier, PollReason reason, int program_end);
