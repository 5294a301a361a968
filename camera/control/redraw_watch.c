#include "camera/control/redraw_watch.h"

#include "camera/camera.h"
#include "camera/settings/settings.h"

/* A change spares a redraw that takes less than GRACE_US, so that ordinary changes cost no frame.
 * And it spares those that begin PATIENCE_US after the first cancel, so that frames still come
 * while a slider is dragged. */
enum { POLL_US = 10000, GRACE_US = 100000, PATIENCE_US = 1000000 };

static bool draws_the_same(const CcdtgSettings *a, const CcdtgSettings *b)
{
    Resolved first;
    Resolved second;
    /* Settings that cannot apply replace nothing. */
    if (!resolve_settings(a, &first, NULL) || !resolve_settings(b, &second, NULL))
        return true;
    return g_strcmp0(a->scene_location, b->scene_location) == 0 &&
           settings_place_scene_alike(a, b) &&
           imager_sees_alike(&first.conditions, &second.conditions);
}

static bool begin(void *user, bool may_lose_frame)
{
    CcdtgControls *controls = user;
    RedrawWatch *watch = &controls->redraw;
    QUEUE_LOCK_UNTIL_RETURN(controls);
    may_lose_frame &= !controls->lockstep;
    if (may_lose_frame && controls->camera->frame.sequence < watch->stale_before)
        return false;
    watch->began_us = watch->polled_us = g_get_monotonic_time();
    watch->thread = NULL;
    watch->may_lose_frame = may_lose_frame;
    watch->yields = may_lose_frame && (watch->starved_since_us == 0 ||
                                       watch->began_us < watch->starved_since_us + PATIENCE_US);
    return true;
}

static bool is_moot(void *user)
{
    CcdtgControls *controls = user;
    RedrawWatch *watch = &controls->redraw;
    const int64_t now_us = g_get_monotonic_time();
    if (now_us < watch->polled_us + POLL_US)
        return false;
    watch->polled_us = now_us;
    const bool yields = watch->yields && now_us >= watch->began_us + GRACE_US;
    if (yields && controls->listener.redraw_is_slow)
        controls->listener.redraw_is_slow(controls->listener.user);

    QUEUE_LOCK_UNTIL_RETURN(controls);
    if (controls->interrupted)
        return true;
    if (!yields || !watch->before || draws_the_same(watch->before, controls->requested) ||
        draws_the_same(controls->camera->active->settings, controls->requested))
        return false;
    watch->stale_before = watch->written_during + 1;
    if (watch->starved_since_us == 0)
        watch->starved_since_us = now_us;
    return true;
}

static void end(void *user, bool finished)
{
    CcdtgControls *controls = user;
    RedrawWatch *watch = &controls->redraw;
    QUEUE_LOCK_UNTIL_RETURN(controls);
    watch->thread = g_thread_self();
    if (finished && watch->may_lose_frame)
        watch->starved_since_us = 0;
}

void redraw_watch_attach(CcdtgControls *controls)
{
    controls->camera->redraw_guard = (RedrawGuard){controls, begin, is_moot, end};
}

void redraw_watch_start_frame(RedrawWatch *watch, uint64_t sequence)
{
    watch->thread = g_thread_self();
    if (sequence > watch->written_during)
        g_clear_pointer(&watch->before, ccdtg_settings_free);
}

void redraw_watch_clear(RedrawWatch *watch)
{
    ccdtg_settings_free(watch->before);
    *watch = (RedrawWatch){.thread = g_thread_self()};
}
