#include "camera/control/redraw_watch.h"

#include "camera/camera.h"
#include "camera/control/queue.h"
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
    if (may_lose_frame &&
        (watch->starved_since_us == 0 || watch->began_us < watch->starved_since_us + PATIENCE_US))
        watch->requested = ccdtg_settings_copy(controls->requested);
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
    const bool yields = watch->requested && now_us >= watch->began_us + GRACE_US;
    if (yields && controls->listener.redraw_is_slow)
        controls->listener.redraw_is_slow(controls->listener.user);

    QUEUE_LOCK_UNTIL_RETURN(controls);
    if (controls->interrupted)
        return true;
    if (!yields || draws_the_same(watch->requested, controls->requested))
        return false;
    /* The change is written during the next frame, and shows in the one after that. */
    watch->stale_before = controls->open_sequence + 1;
    if (watch->starved_since_us == 0)
        watch->starved_since_us = now_us;
    return true;
}

static void end(void *user, bool finished)
{
    RedrawWatch *watch = &((CcdtgControls *)user)->redraw;
    g_clear_pointer(&watch->requested, ccdtg_settings_free);
    if (finished)
        watch->starved_since_us = 0;
}

void redraw_watch_attach(CcdtgControls *controls)
{
    controls->camera->redraw_guard = (RedrawGuard){controls, begin, is_moot, end};
}
