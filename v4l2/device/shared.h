/* What all the openers of a device share, in any process: a small file that is private to the user.
 * Each opener's claims are locks on it, which the kernel lifts when a process dies. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "ccdtg.h"

enum { SHARED_CONTROLS = 5 };

typedef struct {
    int32_t value;
    uint32_t changes; /* 0 while it has the value of the settings */
    uint32_t writer;  /* the opener that changed it last */
} ControlState;

/* Zeroed, it is what the settings say. */
typedef struct {
    uint32_t standard; /* a value of that setting */
    uint32_t fourcc, width, height, field;
    ControlState controls[SHARED_CONTROLS];
} DeviceState;

typedef enum {
    CLAIM_OPEN = 1,
    CLAIM_QUEUE,
    CLAIM_PRIORITY, /* and one more for each level */
} Claim;

typedef struct SharedFile SharedFile;

typedef struct {
    int fd;
    SharedFile *file;
    pthread_mutex_t lock;
    uint32_t opener;
    char *key_file;       /* in force */
    atomic_uint *changes; /* a futex, bumped when a control changes */
} Shared;

/* The device starts afresh if nobody has it open or plugged in. Otherwise `key_file` must be the
 * one in force, unless `joins`. */
bool shared_open(Shared *shared, const char *path, const char *key_file, bool joins,
                 GError **error);
void shared_close(Shared *shared);
/* Keeps the device in being until this process ends, even through exec. */
bool shared_hold_for_process(Shared *shared, GError **error);

/* The state is the caller's to change until it unlocks. */
DeviceState *shared_lock(Shared *shared);
void shared_unlock(Shared *shared);
DeviceState shared_state(Shared *shared);

void shared_claim(const Shared *shared, Claim claim, bool held);
bool shared_claimed_by_others(const Shared *shared, Claim claim);
