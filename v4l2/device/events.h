/* Control events. A thread watches the shared state for as long as the file has subscribed. */
#pragma once

#include "v4l2/device/control_table.h"
#include "v4l2/device_calls.h"

typedef struct {
    bool subscribed;
    bool wants_own;        /* events for this file's own changes too */
    uint32_t seen_changes; /* of the control */
    bool pending;          /* a later event for the same control replaces it, as in the kernel */
    struct v4l2_event event;
} Subscription;

typedef struct {
    pthread_mutex_t lock;
    Subscription subscriptions[KNOBS];
    uint32_t next_sequence;
    bool watching;
    pthread_t watcher;
} Events;

void events_init(Events *events);
void events_clear(DeviceFile *file);
/* In a forked child. */
void events_adopt(Events *events);
