#include "camera/control/queue.h"

#include "camera/settings/script.h"
#include "camera/settings/setter.h"
#include "camera/setup.h"
#include "support/error.h"

void queue_free_scheduled(Scheduled *scheduled)
{
    g_ptr_array_unref(scheduled->assignments);
    g_free(scheduled);
}

void queue_free_chip_write(ChipWrite *write)
{
    g_free(write->pin);
    ccdtg_settings_free(write->before);
    g_free(write);
}

/* GSequence inserts after equal entries, so those for one frame keep their order. */
static gint compare_sequences(gconstpointer first, gconstpointer second,
                              G_GNUC_UNUSED gpointer unused)
{
    const Scheduled *a = first;
    const Scheduled *b = second;
    return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

bool queue_is_scheduled(const CcdtgControls *controls, uint64_t sequence)
{
    return g_sequence_lookup(controls->schedule, &(Scheduled){sequence, NULL}, compare_sequences,
                             NULL);
}

Scheduled *queue_take_due(CcdtgControls *controls, uint64_t sequence)
{
    GSequenceIter *first = g_sequence_get_begin_iter(controls->schedule);
    Scheduled *scheduled = g_sequence_iter_is_end(first) ? NULL : g_sequence_get(first);
    if (!scheduled || scheduled->sequence > sequence)
        return NULL;
    g_sequence_remove(first);
    return scheduled;
}

void queue_request(CcdtgControls *controls, const GPtrArray *assignments)
{
    const uint32_t exposure_writes = controls->requested->exposure_writes;
    for (guint i = 0; i < assignments->len; i++) {
        assignment_apply(assignments->pdata[i], controls->requested);
        controls->changed = true;
    }
    if (controls->requested->exposure_writes != exposure_writes)
        controls->register_exposure_ns = 0;
}

/* A write from another thread may cancel a redraw. For those, this gives a copy of the requested
 * settings, which note_change takes over after the write. */
static CcdtgSettings *before_change(const CcdtgControls *controls)
{
    const bool counts = controls->applied && controls->redraw.thread != g_thread_self();
    return counts ? ccdtg_settings_copy(controls->requested) : NULL;
}

static void note_change(CcdtgControls *controls, CcdtgSettings *before)
{
    /* It is written during the next frame, and shows in the one after that. */
    if (before && !setup_draws_alike(before, controls->requested))
        controls->redraw.outdated_before = controls->open_sequence + 1;
    ccdtg_settings_free(before);
}

/* One bad pair leaves the array empty. */
static bool prepare(const char *const *pairs, GPtrArray *assignments, GError **error)
{
    for (; *pairs; pairs += 2) {
        Assignment *assignment = setter_prepare(pairs[0], pairs[1], error);
        if (!assignment) {
            g_ptr_array_set_size(assignments, 0);
            return false;
        }
        g_ptr_array_add(assignments, assignment);
    }
    return true;
}

bool ccdtg_controls_set(CcdtgControls *controls, uint64_t sequence, const char *const *pairs,
                        GError **error)
{
    /* Files are read here, so that neither the lock nor the camera's thread waits for a disk. */
    g_autoptr(GPtrArray) assignments = assignment_list_new();
    const bool good = prepare(pairs, assignments, error);

    QUEUE_LOCK_UNTIL_RETURN(controls);
    if (sequence == CCDTG_NEXT_FRAME) {
        CcdtgSettings *before = before_change(controls);
        queue_request(controls, assignments);
        note_change(controls, before);
        return good;
    }
    /* Refused settings still count as the frame's turn, or lockstep would wait for ever. */
    const Scheduled scheduled = {sequence, g_steal_pointer(&assignments)};
    g_sequence_insert_sorted(controls->schedule, g_memdup2(&scheduled, sizeof scheduled),
                             compare_sequences, NULL);
    g_cond_broadcast(&controls->wake);
    if (!good || sequence >= controls->open_sequence)
        return good;
    return error_set(error, CCDTG_ERROR_LATE,
                     "the write for frame %" G_GUINT64_FORMAT
                     " came too late, and is made during frame %" G_GUINT64_FORMAT,
                     sequence, controls->open_sequence);
}

void ccdtg_controls_configure(CcdtgControls *controls, const CcdtgSettings *settings)
{
    QUEUE_LOCK_UNTIL_RETURN(controls);
    CcdtgSettings *before = before_change(controls);
    CcdtgSettings *copy = ccdtg_settings_copy(settings);
    if (controls->applied && !copy->family)
        copy->family = controls->applied->family;
    ccdtg_settings_free(controls->requested);
    controls->requested = copy;
    controls->changed = true;
    note_change(controls, before);
}

static void queue_chip_write(CcdtgControls *controls, ChipWrite write)
{
    QUEUE_LOCK_UNTIL_RETURN(controls);
    if (controls->changed && controls->applied) {
        write.before = ccdtg_settings_copy(controls->requested);
        controls->changed = false;
    }
    g_queue_push_tail(&controls->chip_writes, g_memdup2(&write, sizeof write));
}

void ccdtg_controls_write_word(CcdtgControls *controls, uint64_t word, int64_t time_ns)
{
    queue_chip_write(controls, (ChipWrite){.value = word, .time_ns = time_ns});
}

void ccdtg_controls_set_pin(CcdtgControls *controls, const char *name, bool high, int64_t time_ns)
{
    queue_chip_write(controls,
                     (ChipWrite){.pin = g_strdup(name), .value = high, .time_ns = time_ns});
}

bool ccdtg_controls_fire(CcdtgControls *controls, const char *fault, GError **error)
{
    Cue cue;
    if (!script_parse_fault(fault, &cue, error))
        return false;
    QUEUE_LOCK_UNTIL_RETURN(controls);
    g_queue_push_tail(&controls->faults, g_memdup2(&cue, sizeof cue));
    return true;
}

static void set_flag(CcdtgControls *controls, bool *flag, bool value)
{
    QUEUE_LOCK_UNTIL_RETURN(controls);
    *flag = value;
    g_cond_broadcast(&controls->wake);
}

void ccdtg_controls_set_lockstep(CcdtgControls *controls, bool lockstep)
{
    set_flag(controls, &controls->lockstep, lockstep);
}

void ccdtg_controls_interrupt(CcdtgControls *controls, bool interrupted)
{
    set_flag(controls, &controls->interrupted, interrupted);
}

CcdtgSettings *ccdtg_controls_get_requested(CcdtgControls *controls)
{
    QUEUE_LOCK_UNTIL_RETURN(controls);
    return ccdtg_settings_copy(controls->requested);
}

bool queue_plan(const CcdtgControls *controls, CcdtgPlan *plan)
{
    const bool held_back = controls->refusals && controls->refusals->len > 0;
    CcdtgSettings wanted = *controls->requested;
    if (wanted.auto_exposure && controls->applied && controls->applied->auto_exposure)
        wanted.exposure_ns = controls->applied->exposure_ns;
    if (held_back || !ccdtg_plan(&wanted, plan, NULL)) {
        if (!controls->applied)
            return false;
        /* While some settings cannot apply, the stream keeps what it has, but for its speed. */
        CcdtgSettings settings = *controls->applied;
        settings.exposure_ns = wanted.exposure_ns;
        ccdtg_plan(&settings, plan, NULL);
    }
    if (controls->register_exposure_ns)
        plan->exposure_ns = controls->register_exposure_ns;
    if (controls->register_format.sensor)
        plan->format = controls->register_format;
    return true;
}

bool ccdtg_controls_plan(CcdtgControls *controls, CcdtgPlan *plan)
{
    QUEUE_LOCK_UNTIL_RETURN(controls);
    *plan = (CcdtgPlan){0};
    return queue_plan(controls, plan);
}
