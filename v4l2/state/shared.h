/* The state that all open files of a device share, across processes. It lives in a small file that
 * is private to the user. A claim is a lock on a byte of that file, so the kernel releases it when
 * a process dies. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "ccdtg.h"

enum { SHARED_CONTROLS = 15 };

typedef struct {
    int32_t value;
    uint32_t changes; /* a count; while it is 0, the settings give the value */
    uint32_t writer;  /* the number of the open file that changed it last */
} ControlState;

/* A member that is zero leaves the choice to the device's settings. */
typedef struct {
    uint32_t standard; /* a value of the setting "standard" */
    uint32_t fourcc, width, height, field;
    ControlState controls[SHARED_CONTROLS];
} DeviceState;

typedef enum {
    CLAIM_OPEN = 1,
    CLAIM_QUEUE,
    CLAIM_UNPLUGGED, /* by the file that was streaming then */
    CLAIM_PRIORITY,  /* add the V4L2 priority to this */
} Claim;

typedef struct SharedFile SharedFile;

typedef struct {
    int fd;
    SharedFile *file;
    pthread_mutex_t lock;
    uint32_t opener;
    char *key_file;                  /* the one in force */
    atomic_uint *changes;            /* a futex, incremented when a control changes */
    atomic_uint *unplugs, *revision; /* counts: of that fault, and of what ccdtg set has written */
} Shared;

/* If nobody has the device open or plugged in, its state is reset and `key_file` comes into force.
 * Otherwise `key_file` must equal the one in force, unless `joins` is set. */
bool shared_open(Shared *shared, const char *path, const char *key_file, bool joins,
                 GError **error);
/* For a process that only changes the state. It fails if nobody has the device. */
bool shared_join(Shared *shared, const char *path, GError **error);
void shared_close(Shared *shared);
/* Keeps the device's state until this process ends, even across exec. */
bool shared_hold_for_process(Shared *shared, GError **error);

/* The caller may change the returned state until it unlocks. */
DeviceState *shared_lock(Shared *shared);
void shared_unlock(Shared *shared);
DeviceState shared_state(Shared *shared);

/* A copy of what ccdtg set has written. The caller holds the lock for these two. */
GBytes *shared_read_overrides(const Shared *shared);
/* False if they are too long. */
bool shared_write_overrides(Shared *shared, GBytes *overrides);

void shared_claim(const Shared *shared, Claim claim, bool held);
bool shared_claimed_by_others(const Shared *shared, Claim claim);
