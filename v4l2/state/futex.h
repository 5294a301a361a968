/* Waits for a counter to change. Unlike a condition variable, this works between processes that may
 * be killed, and a signal interrupts it as it does a system call. */
#pragma once

#include <errno.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <unistd.h>

/* False if a signal interrupted it. */
static inline bool futex_wait(atomic_uint *counter, uint32_t seen)
{
    return syscall(SYS_futex, counter, FUTEX_WAIT, seen, NULL, NULL, 0) == 0 || errno != EINTR;
}

/* The same, as a cancellation point. Only the system call runs while a cancellation can strike. */
static inline bool futex_wait_cancellably(atomic_uint *counter, uint32_t seen)
{
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL); /* NOLINT(cert-pos47-c) */
    const bool changed = futex_wait(counter, seen);
    pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, NULL);
    return changed;
}

static inline void futex_bump(atomic_uint *counter)
{
    atomic_fetch_add(counter, 1);
    syscall(SYS_futex, counter, FUTEX_WAKE, INT32_MAX, NULL, NULL, 0);
}
