/* The program's descriptor is one end of a socket pair, so that poll, select and epoll work on it.
 * A byte from our end makes it readable, and an urgent byte gives POLLPRI. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <sys/types.h>

typedef enum { BELL_FRAME, BELL_EVENT, BELL_REASONS } BellReason;

typedef struct {
    int own_end;
    pthread_mutex_t lock;
    bool ringing[BELL_REASONS];
    /* libc's own recv, since the preload's refuses the program's end. */
    ssize_t (*receive)(int fd, void *buffer, size_t bytes, int flags);
} Bell;

/* Returns the program's end, or -1. It takes O_NONBLOCK and O_CLOEXEC from `flags`. */
int bell_open(Bell *bell, int flags);
void bell_close(Bell *bell);
/* Whether the program has closed its end. */
bool bell_is_abandoned(const Bell *bell);

/* Each ring is a new edge for epoll. */
void bell_ring(Bell *bell, BellReason reason);
/* Only the program's end can be emptied, so this is for the program's own calls. */
void bell_hush(Bell *bell, BellReason reason, int program_end);
