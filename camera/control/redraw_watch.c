#include "camera/control/redraw_watch.h"

#include "camera/camera.h"
#include "camera/control/queue.h"

/* A change spares a redraw that takes less than GRACE_US. And it spares those that begin
 * PATIENCE_US after the first cancel, by the clock or in the stream, so that frames still come
 * while a slider is dragged. */
enum { POLL_US = 10000, GRACE_US = 100000, PATIENCE_US = 1000000 };

/* Only for these may a change cost frames. An ordinary stream stays whole on the slowest machine.
 */
static bool has_wide_blur(const CcdtgCamera *camera)
{
    enum { WIDE_SIGMA_PX = 4 };
    const Lens *lens = &camera->sensor.lens;
    return lens_level_blur(lens, lens_blur_levels(lens) - 1).down >= WIDE_SIGMA_PX * WIDE_SIGMA_PX;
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
    const int64_t starved_us =
        MAX(watch->began_us - watch->starved_since_us,
            (controls->camera->frame.time_ns - watch->starved_since_ns) / 1000);
    watch->yields = may_lose_frame && has_wide_blur(controls->camera) &&
                    (watch->starved_since_us == 0 || starved_us < PATIENCE_US);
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
    if (!yields || controls->camera->frame.sequence >= watch->outdated_before ||
        setup_draws_alike(controls->camera->active->settings, controls->requested))
        return false;
    watch->stale_before = watch->outdated_before;
    if (watch->starved_since_us == 0) {
        watch->starved_since_us = now_us;
        watch->starved_since_ns = controls->camera->frame.time_ns;
    }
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
