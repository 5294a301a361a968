#include "v4l2/device/events.h"

#include <time.h>

#include "v4l2/state/futex.h"

void events_stop(DeviceFile *file)
{
    if (!atomic_exchange(&file->events.watching, false))
        return;
    futex_bump(file->shared.changes);
    pthread_join(file->events.watcher, NULL);
}

static Subscription *subscription_of(DeviceFile *file, const ControlRow *row)
{
    return &file->events.subscriptions[row - CONTROL_TABLE];
}

static void post(DeviceFile *file, const ControlRow *row, const DeviceState *state,
                 uint32_t changes)
{
    Subscription *subscription = subscription_of(file, row);
    const struct v4l2_query_ext_ctrl control = control_table_describe(row, file->settings);
    subscription->event = (struct v4l2_event){
        .type = V4L2_EVENT_CTRL,
        .u.ctrl = {.changes =
                       changes | (subscription->pending ? subscription->event.u.ctrl.changes : 0),
                   .type = control.type,
                   .value64 = control_table_value(row, file->settings, state),
                   .flags = control.flags | (control_table_is_inactive(row, file->settings, state)
                                                 ? V4L2_CTRL_FLAG_INACTIVE
                                                 : 0),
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

/* Posts an event for each subscribed control that has changed, and returns the shared state that it
 * saw. The caller holds the events' lock. */
static DeviceState post_changes(DeviceFile *file)
{
    const DeviceState state = shared_state(&file->shared);
    for (const ControlRow *row = CONTROL_TABLE; row < CONTROL_TABLE + CONTROL_ROWS; row++) {
        Subscription *subscription = subscription_of(file, row);
        if (row->slot == NO_SLOT)
            continue;
        const ControlState *control = &state.controls[row->slot];
        if (subscription->subscribed && subscription->seen_changes != control->changes &&
            (subscription->wants_own || control->writer != file->shared.opener))
            post(file, row, &state, V4L2_EVENT_CTRL_CH_VALUE);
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
        if (file_is_unplugged(file))
            poll_notifier_raise(&file->notifier, POLL_REASON_EVENT);
        futex_wait(file->shared.changes, seen);
    }
}

static int subscribe(DeviceFile *file, void *argument)
{
    const struct v4l2_event_subscription *wanted = argument;
    const ControlRow *row = control_table_find(wanted->id);
    if (wanted->type != V4L2_EVENT_CTRL || !row)
        return EINVAL;
    Events *events = &file->events;
    Subscription *subscription = subscription_of(file, row);

    pthread_mutex_lock(&events->lock);
    const DeviceState state = post_changes(file);
    events->watching = events->watching || file_start_thread(file, &events->watcher, watch);
    if (events->watching && !subscription->subscribed) {
        subscription->subscribed = true;
        subscription->wants_own = wanted->flags & V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK;
        if (wanted->flags & V4L2_EVENT_SUB_FL_SEND_INITIAL && row->slot != NO_SLOT)
            post(file, row, &state,
                 (row->fault ? 0 : V4L2_EVENT_CTRL_CH_VALUE) | V4L2_EVENT_CTRL_CH_FLAGS);
    }
    pthread_mutex_unlock(&events->lock);
    return events->watching ? 0 : ENOMEM;
}

/* Also clears POLLPRI if no event is pending. The caller holds the events' lock. */
static uint32_t count_pending(DeviceFile *file)
{
    uint32_t count = 0;
    for (size_t i = 0; i < CONTROL_ROWS; i++)
        count += file->events.subscriptions[i].pending;
    if (count == 0)
        poll_notifier_lower(&file->notifier, POLL_REASON_EVENT, file->fd);
    return count;
}

static int unsubscribe(DeviceFile *file, void *argument)
{
    const struct v4l2_event_subscription *unwanted = argument;
    pthread_mutex_lock(&file->events.lock);
    for (size_t i = 0; i < CONTROL_ROWS; i++) {
        if (unwanted->type == V4L2_EVENT_ALL ||
            (unwanted->type == V4L2_EVENT_CTRL && unwanted->id == CONTROL_TABLE[i].id))
            file->events.subscriptions[i] = (Subscription){0};
    }
    count_pending(file);
    pthread_mutex_unlock(&file->events.lock);
    return 0;
}

static int take_oldest(DeviceFile *file, void *event)
{
    pthread_mutex_lock(&file->events.lock);
    post_changes(file);
    Subscription *oldest = NULL;
    for (size_t i = 0; i < CONTROL_ROWS; i++) {
        Subscription *each = &file->events.subscriptions[i];
        if (each->pending && (!oldest || each->event.sequence < oldest->event.sequence))
            oldest = each;
    }
    if (oldest) {
        oldest->pending = false;
        oldest->event.pending = count_pending(file);
        *(struct v4l2_event *)event = oldest->event;
    }
    pthread_mutex_unlock(&file->events.lock);
    return oldest ? 0 : EAGAIN;
}

static int dequeue_event(DeviceFile *file, void *argument)
{
    const int cause = file_wait(file, file->shared.changes, take_oldest, argument);
    return cause == EAGAIN ? ENOENT : cause;
}

const Ioctl EVENTS_IOCTLS[] = {
    {.request = VIDIOC_SUBSCRIBE_EVENT, .handle = subscribe},
    {.request = VIDIOC_UNSUBSCRIBE_EVENT, .handle = unsubscribe},
    {.request = VIDIOC_DQEVENT, .handle = dequeue_event},
    {0},
};
