/* The control queue's work on the camera's thread: it hands each frame the writes that are due. */
#include <string.h>

#include "camera/automatic.h"
#include "camera/control/arbiter.h"
#include "camera/control/queue.h"
#include "camera/control/redraw_watch.h"
#include "camera/settings/assignment.h"
#include "camera/settings/settings.h"

CcdtgControls *ccdtg_controls_new(const CcdtgSettings *settings,
                                  const CcdtgControlListener *listener)
{
    CcdtgControls *controls = g_new0(CcdtgControls, 1);
    if (listener)
        controls->listener = *listener;
    g_mutex_init(&controls->lock);
    g_cond_init(&controls->wake);
    controls->requested = settings ? ccdtg_settings_copy(settings) : ccdtg_settings_new();
    controls->schedule = g_sequence_new(NULL);
    return controls;
}

void ccdtg_controls_free(CcdtgControls *controls)
{
    if (!controls)
        return;
    ccdtg_controls_stop(controls);
    g_sequence_free(controls->schedule);
    ccdtg_settings_free(controls->requested);
    g_cond_clear(&controls->wake);
    g_mutex_clear(&controls->lock);
    g_free(controls);
}

static void report(const CcdtgControls *controls, CcdtgControlOutcome outcome, const char *name,
                   int64_t time_ns, const char *reason)
{
    const CcdtgControlReport told = {.outcome = outcome,
                                     .name = name,
                                     .sequence = controls->next_sequence,
                                     .time_ns =
                                         MAX(time_ns, ccdtg_camera_next_time_ns(controls->camera)),
                                     .reason = reason};
    if (controls->listener.report)
        controls->listener.report(controls->listener.user, &told);
}

static void report_clamp(const CcdtgControls *controls)
{
    const CcdtgPlan *plan = &controls->plan;
    g_autofree char *speed = ccdtg_settings_get(controls->applied, "shutter");
    g_autofree char *reason = g_strdup_printf(
        "shutter=%s is beyond the range of sensor %s in mode %s, and is clamped to %g s", speed,
        plan->format.sensor, plan->format.mode, (double)plan->exposure_ns / 1e9);
    report(controls, CCDTG_CONTROL_CLAMPED, "shutter", CCDTG_NOW, reason);
}

static bool has_reason(const GArray *refusals, guint count, const char *reason)
{
    while (count > 0 && strcmp(g_array_index(refusals, Refusal, count - 1).reason, reason) != 0)
        count--;
    return count > 0;
}

/* Takes the settings that the camera now has, and the refusals that it came with or NULL. Only what
 * is new is reported. */
static void note_applied(CcdtgControls *controls, CcdtgSettings *settings, GArray *refusals)
{
    const CcdtgPlan old_plan = controls->plan;
    g_autoptr(CcdtgSettings) old = controls->applied;
    g_autoptr(GArray) old_refusals = controls->refusals;
    automatic_overlay(&controls->camera->loops, settings);
    ccdtg_plan(settings, &controls->plan, NULL);
    ccdtg_settings_keep_family(settings, controls->plan.format.sensor);
    g_mutex_lock(&controls->lock);
    controls->applied = settings;
    controls->refusals = refusals;
    controls->requested->family = settings->family;
    g_mutex_unlock(&controls->lock);
    if (controls->state == QUEUE_RUNNING &&
        !ccdtg_format_equal(&controls->plan.format, &old_plan.format))
        controls->state = QUEUE_CHANGING_FORMAT;

    for (const Setting *setting = setting_table(); old && setting->info.name; setting++) {
        if (setting_differs(setting, old, settings))
            report(controls, CCDTG_CONTROL_APPLIED, setting->info.name, CCDTG_NOW, NULL);
    }
    if (controls->plan.exposure_clamped &&
        !(old && old_plan.exposure_clamped && old->exposure_ns == settings->exposure_ns))
        report_clamp(controls);
    for (guint i = 0; refusals && i < refusals->len; i++) {
        const Refusal *refusal = &g_array_index(refusals, Refusal, i);
        if (!has_reason(refusals, i, refusal->reason) &&
            !has_reason(old_refusals, old_refusals ? old_refusals->len : 0, refusal->reason))
            report(controls, CCDTG_CONTROL_HELD_BACK, refusal->name, CCDTG_NOW, refusal->reason);
    }
}

static void apply(CcdtgControls *controls, CcdtgSettings *settings)
{
    settings->family = controls->applied->family;
    note_applied(
        controls, settings,
        arbiter_configure(controls->camera, &controls->listener, controls->applied, settings));
}

/* A copy of the requested settings, or NULL if they are unchanged and `always` is false. */
static CcdtgSettings *take_requested(CcdtgControls *controls, bool always)
{
    QUEUE_LOCK_UNTIL_RETURN(controls);
    const bool wanted = controls->changed || always;
    controls->changed = false;
    return wanted ? ccdtg_settings_copy(controls->requested) : NULL;
}

/* Returns whether there was anything to apply. */
static bool apply_requested(CcdtgControls *controls, bool always)
{
    CcdtgSettings *settings = take_requested(controls, always);
    if (settings)
        apply(controls, settings);
    return settings != NULL;
}

static void apply_chip_writes(CcdtgControls *controls)
{
    for (;;) {
        g_mutex_lock(&controls->lock);
        g_autoptr(ChipWrite) write = g_queue_pop_head(&controls->chip_writes);
        g_mutex_unlock(&controls->lock);
        if (!write)
            return;
        if (write->before)
            apply(controls, g_steal_pointer(&write->before));
        g_autoptr(GError) error = NULL;
        CcdtgCamera *camera = controls->camera;
        const bool taken =
            write->pin
                ? ccdtg_camera_set_pin(camera, write->pin, write->value, write->time_ns, &error)
                : ccdtg_camera_write_word(camera, write->value, write->time_ns, &error);
        controls->last_write_ns = MAX(controls->last_write_ns, MAX(write->time_ns, 0));
        report(controls, taken ? CCDTG_CONTROL_APPLIED : CCDTG_CONTROL_REFUSED,
               write->pin ? write->pin : "word", write->time_ns, taken ? NULL : error->message);
    }
}

void ccdtg_controls_flush(CcdtgControls *controls)
{
    apply_chip_writes(controls);
    apply_requested(controls, controls->refusals && controls->refusals->len > 0);
}

static void start_at(CcdtgControls *controls, uint64_t sequence)
{
    controls->state = QUEUE_AT_START;
    controls->next_sequence = sequence;
    controls->last_write_ns = -1;
    QUEUE_LOCK_UNTIL_RETURN(controls);
    controls->redraw = (RedrawWatch){.thread = g_thread_self()};
    controls->open_sequence = sequence;
    controls->register_exposure_ns = 0;
    controls->register_format = (CcdtgFormat){0};
}

CcdtgCamera *ccdtg_controls_start(CcdtgControls *controls, const char *family, GError **error)
{
    if (controls->camera)
        return controls->camera;
    g_autoptr(CcdtgSettings) settings = take_requested(controls, true);
    if (family)
        ccdtg_settings_keep_family(settings, family);
    controls->camera = ccdtg_camera_new(settings, error);
    if (controls->camera) {
        start_at(controls, 0);
        redraw_watch_attach(controls);
        note_applied(controls, g_steal_pointer(&settings), NULL);
    }
    return controls->camera;
}

void ccdtg_controls_stop(CcdtgControls *controls)
{
    start_at(controls, 0);
    controls->state = QUEUE_STOPPED;
    g_clear_pointer(&controls->camera, ccdtg_camera_free);

    QUEUE_LOCK_UNTIL_RETURN(controls);
    controls->requested->family = NULL;
    g_clear_pointer(&controls->applied, ccdtg_settings_free);
    g_clear_pointer(&controls->refusals, g_array_unref);
    g_queue_clear_full(&controls->chip_writes, (GDestroyNotify)queue_free_chip_write);
    g_queue_clear_full(&controls->faults, g_free);
    for (Scheduled *scheduled = NULL; (scheduled = queue_take_due(controls, UINT64_MAX));)
        queue_free_scheduled(scheduled);
}

const CcdtgSettings *ccdtg_controls_get_applied(const CcdtgControls *controls)
{
    return controls->applied;
}

bool ccdtg_controls_seek(CcdtgControls *controls, int64_t time_ns)
{
    const bool changed = apply_requested(controls, false);
    /* A frame's time is rounded down, so it may lie up to a nanosecond before the frame. */
    const CcdtgFraction rate = controls->plan.format.frame_rate;
    const Timebase frames = {{rate.numerator, rate.denominator}, 0};
    const uint64_t sequence =
        (uint64_t)timebase_ticks(&frames, CLAMP(time_ns, 0, INT64_MAX - 1) + 1) - 1;
    const bool already_there =
        controls->state == QUEUE_AT_START && sequence == controls->next_sequence && !changed;
    if (!already_there && !ccdtg_camera_seek(controls->camera, sequence))
        return false;
    /* The automatic modes have started afresh, which undoes their choices. */
    if (automatic_is_on(controls->applied))
        apply_requested(controls, true);
    start_at(controls, sequence);
    return true;
}

/* Adds the names of the settings that are written, and of those that change with them, as a
 * preset's do. */
static void request_and_name(CcdtgControls *controls, const GPtrArray *assignments,
                             GPtrArray *names)
{
    g_autoptr(CcdtgSettings) before = ccdtg_settings_copy(controls->requested);
    queue_request(controls, assignments);
    for (guint i = 0; i < assignments->len; i++) {
        const Setting *written = ((const Assignment *)assignments->pdata[i])->setting;
        g_ptr_array_add(names, (gpointer)written->info.name);
        setting_copy(written, before, controls->requested);
    }
    for (const Setting *setting = setting_table(); setting->info.name; setting++) {
        if (setting_differs(setting, before, controls->requested))
            g_ptr_array_add(names, (gpointer)setting->info.name);
    }
}

/* Waits for the frame's turn, and makes what is scheduled for it part of the requested settings.
 * Returns the names of those settings, or NULL if it was interrupted. */
static GPtrArray *reach_frame(CcdtgControls *controls)
{
    const uint64_t sequence = controls->next_sequence;
    QUEUE_LOCK_UNTIL_RETURN(controls);
    while (controls->state != QUEUE_AT_START && controls->lockstep && !controls->interrupted &&
           !queue_is_scheduled(controls, sequence))
        g_cond_wait(&controls->wake, &controls->lock);
    if (controls->interrupted)
        return NULL;
    controls->open_sequence = sequence + 1;
    controls->redraw.thread = g_thread_self();

    GPtrArray *names = g_ptr_array_new();
    for (Scheduled *due = NULL; (due = queue_take_due(controls, sequence));) {
        request_and_name(controls, due->assignments, names);
        queue_free_scheduled(due);
    }
    g_ptr_array_add(names, NULL);
    return names;
}

/* After a word or a pin, the registers can differ from what the settings lead to. */
static void note_registers(CcdtgControls *controls)
{
    const uint64_t exposure_ns = ccdtg_camera_exposure_ns(controls->camera);
    QUEUE_LOCK_UNTIL_RETURN(controls);
    controls->register_format =
        controls->state == QUEUE_CHANGING_FORMAT ? (CcdtgFormat){0} : controls->frame.format;
    /* Settings that the chips have yet to see are the later write. */
    if (controls->changed)
        return;
    CcdtgPlan plan;
    controls->register_exposure_ns = 0;
    if (queue_plan(controls, &plan) && plan.exposure_ns != exposure_ns)
        controls->register_exposure_ns = exposure_ns;
}

static void fire_faults(CcdtgControls *controls)
{
    QUEUE_LOCK_UNTIL_RETURN(controls);
    while (controls->faults.length > 0) {
        g_autofree Cue *fault = g_queue_pop_head(&controls->faults);
        timeline_fire(&controls->camera->timeline, fault,
                      ccdtg_camera_next_time_ns(controls->camera));
    }
}

const CcdtgFrame *ccdtg_controls_advance(CcdtgControls *controls)
{
    const CcdtgControlListener *listener = &controls->listener;
    g_autoptr(GPtrArray) scheduled = reach_frame(controls);
    if (!scheduled)
        return NULL;
    if (listener->frame_starts)
        listener->frame_starts(listener->user, ccdtg_camera_next_time_ns(controls->camera),
                               (const char *const *)scheduled->pdata);
    /* A first frame has its settings in full, as if they had always held. */
    if (controls->state == QUEUE_AT_START && apply_requested(controls, false))
        ccdtg_camera_seek(controls->camera, controls->next_sequence);
    const bool loops_moved = automatic_step(controls->camera);
    apply_chip_writes(controls);
    apply_requested(controls, loops_moved);
    fire_faults(controls);

    controls->frame = *ccdtg_camera_advance(controls->camera);
    controls->next_sequence = controls->frame.sequence + 1;
    if (controls->state == QUEUE_AT_START ||
        ccdtg_format_equal(&controls->frame.format, &controls->plan.format))
        controls->state = QUEUE_RUNNING;
    if (controls->last_write_ns >= 0 || controls->camera->timeline.cues)
        note_registers(controls);
    return &controls->frame;
}

bool ccdtg_controls_is_overrun(CcdtgControls *controls, int64_t now_ns)
{
    QUEUE_LOCK_UNTIL_RETURN(controls);
    return !controls->lockstep &&
           now_ns >= controls->frame.time_ns + 2 * controls->frame.duration_ns;
}

bool ccdtg_controls_idle(CcdtgControls *controls, int64_t monotonic_us)
{
    QUEUE_LOCK_UNTIL_RETURN(controls);
    while (!controls->interrupted && !controls->lockstep &&
           controls->frame.time_ns >= controls->last_write_ns &&
           g_sequence_is_empty(controls->schedule) &&
           g_cond_wait_until(&controls->wake, &controls->lock, monotonic_us))
        continue;
    return !controls->interrupted;
}
