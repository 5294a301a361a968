#include "v4l2/device/file.h"

#include <time.h>

#include "v4l2/device/futex.h"

void events_init(Events *events)
{
    *events = (Events){.lock = PTHREAD_MUTEX_INITIALIZER};
}

void events_adopt(Events *events)
{
    events->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    events->watching = false;
}

void events_clear(DeviceFile *file)
{
    Events *events = &file->events;
    pthread_mutex_lock(&events->lock);
    const bool watched = events->watching;
    events->watching = false;
    pthread_mutex_unlock(&events->lock);
    if (!watched)
        return;
    futex_bump(file->shared.changes);
    pthread_join(events->watcher, NULL);
}

static void post(DeviceFile *file, int32_t knob, const DeviceState *state, uint32_t changes)
{
    Subscription *subscription = &file->events.subscriptions[knob];
    const struct v4l2_query_ext_ctrl control = control_table_describe(knob, file->settings);
    subscription->event = (struct v4l2_event){
        .type = V4L2_EVENT_CTRL,
        .u.ctrl = {.changes =
                       changes | (subscription->pending ? subscription->event.u.ctrl.changes : 0),
                   .type = control.type,
                   .value64 = control_table_value(knob, file->settings, state),
                   .minimum = (int32_t)control.minimum,
                   .maximum = (int32_t)control.maximum,
                   .step = (int32_t)control.step,
                   .default_value = (int32_t)control.default_value},
        .sequence = file->events.next_sequence++,
        .id = control.id,
    };
    clock_gettime(CLOCK_MONOTONIC, &subscription->event.timestamp);
    subscription->pending = true;
    poll_notifier_raise(&file->notifier, POLL_REASON_EVENT);
}

/* Under the lock. Returns the state that it saw. */
static DeviceState post_changes(DeviceFile *file)
{
    const DeviceState state = shared_state(&file->shared);
    for (int32_t knob = 0; knob < KNOBS; knob++) {
        Subscription *subscription = &file->events.subscriptions[knob];
        if (control_table_slot(knob) == NO_KNOB)
            continue;
        const ControlState *control = &state.controls[control_table_slot(knob)];
        if (subscription->subscribed && subscription->seen_changes != control->changes &&
            (subscription->wants_own || control->writer != file->shared.opener))
            post(file, knob, &state, V4L2_EVENT_CTRL_CH_VALUE);
        subscription->seen_changes = control->changes;
    }
    return state;
}

static void *watch(void *data)
{
    DeviceFile *file = data;
    for (;;) {
        const uint32_t seen = atomic_load(file->shared.changes);
        pthread_mutex_lock(&file->events.lock);
        const bool watching = file->events.watching;
        post_changes(file);
        pthread_mutex_unlock(&file->events.lock);
        if (!watching)
            return NULL;
        futex_wait(file->shared.changes, seen);
    }
}

static int subscribe(DeviceFile *file, void *argument)
{
    const struct v4l2_event_subscription *wanted = argument;
    const int32_t knob = control_table_with_id(wanted->id);
    if (wanted->type != V4L2_EVENT_CTRL || knob == NO_KNOB)
        return EINVAL;
    Events *events = &file->events;
    Subscription *subscription = &events->subscriptions[knob];

    pthread_mutex_lock(&events->lock);
    const DeviceState state = post_changes(file);
    events->watching = events->watching || file_start_thread(file, &events->watcher, watch);
    if (events->watching && !subscription->subscribed) {
        subscription->subscribed = true;
        subscription->wants_own = wanted->flags & V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK;
        if (wanted->flags & V4L2_EVENT_SUB_FL_SEND_INITIAL && control_table_slot(knob) != NO_KNOB)
            post(file, knob, &state, V4L2_EVENT_CTRL_CH_VALUE | V4L2_EVENT_CTRL_CH_FLAGS);
    }
    pthread_mutex_unlock(&events->lock);
    return events->watching ? 0 : ENOMEM;
}

/* Under the lock. It hushes the bell if there are none. */
static uint32_t count_pending(DeviceFile *file)
{
    uint32_t count = 0;
    for (int32_t knob = 0; knob < KNOBS; knob++)
        count += file->events.subscriptions[knob].pending;
    if (count == 0)
        poll_notifier_lower(&file->notifier, POLL_REASON_EVENT, file->fd);
    return count;
}

static int unsubscribe(DeviceFile *file, void *argument)
{
    const struct v4l2_event_subscription *unwanted = argument;
    pthread_mutex_lock(&file->events.lock);
    for (int32_t knob = 0; knob < KNOBS; knob++) {
        if (unwanted->type == V4L2_EVENT_ALL ||
            (unwanted->type == V4L2_EVENT_CTRL && unwanted->id == control_table_id(knob)))
            file->events.subscriptions[knob] = (Subscription){0};
    }
    count_pending(file);
    pthread_mutex_unlock(&file->events.lock);
    return 0;
}

static bool take_oldest(DeviceFile *file, struct v4l2_event *event)
{
    pthread_mutex_lock(&file->events.lock);
    post_changes(file);
    Subscription *oldest = NULL;
    for (int32_t knob = 0; knob < KNOBS; knob++) {
        Subscription *each = &file->events.subscriptions[knob];
        if (each->pending && (!oldest || each->event.sequence < oldest->event.sequence))
            oldest = each;
    }
    if (oldest) {
        oldest->pending = false;
        *event = oldest->event;
        event->pending = count_pending(file);
    }
    pthread_mutex_unlock(&file->events.lock);
    return oldest != NULL;
}

static int dequeue_event(DeviceFile *file, void *argument)
{
    for (;;) {
        const uint32_t seen = atomic_load(file->shared.changes);
        if (take_oldest(file, argument))
            return 0;
        const int cause = file_wait(file, file->shared.changes, seen);
        if (cause)
            return cause == EAGAIN ? ENOENT : cause;
    }
}

const Ioctl EVENT_IOCTLS[] = {
    {VIDIOC_SUBSCRIBE_EVENT, false, subscribe},
    {VIDIOC_UNSUBSCRIBE_EVENT, false, unsubscribe},
    {VIDIOC_DQEVENT, false, dequeue_event},
    {0},
};
