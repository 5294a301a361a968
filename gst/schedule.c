#include "gst/schedule.h"

#include "gst/properties.h"

typedef struct {
    guint64 sequence;
    GstStructure *settings;
} Entry;

static void free_entry(gpointer data)
{
    Entry *entry = data;
    gst_structure_free(entry->settings);
    g_free(entry);
}

static bool apply_structure(const Controls *controls, CcdtgSettings *settings,
                            const GstStructure *structure, GError **error)
{
    for (guint i = 0; i < (guint)gst_structure_n_fields(structure); i++) {
        const char *name = gst_structure_nth_field_name(structure, i);
        if (!g_object_class_find_property(G_OBJECT_GET_CLASS(controls->element), name)) {
            g_set_error(error, CCDTG_ERROR, CCDTG_ERROR_VALUE, "there is no setting \"%s\"", name);
            return false;
        }
        if (!setting_from_value(settings, name, gst_structure_get_value(structure, name), error))
            return false;
    }
    return true;
}

/* GSequence inserts after equal entries, so those for one frame keep their order. */
static gint compare_entries(gconstpointer first, gconstpointer second, gpointer unused)
{
    (void)unused;
    const Entry *a = first;
    const Entry *b = second;
    return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

static gboolean set_controls(GstElement *element, guint64 sequence, const GstStructure *settings)
{
    Controls *controls = controls_of(element);
    g_autoptr(CcdtgSettings) trial = ccdtg_settings_new();
    g_autoptr(GError) error = NULL;
    const bool good = !settings || apply_structure(controls, trial, settings, &error);

    /* Refused settings still count as the frame's turn, or lockstep would wait for ever. */
    Entry *entry = g_new(Entry, 1);
    *entry = (Entry){sequence, good && settings ? gst_structure_copy(settings)
                                                : gst_structure_new_empty("controls")};
    g_mutex_lock(&controls->lock);
    const guint64 next_sequence = controls->next_sequence;
    g_sequence_insert_sorted(controls->schedule, entry, compare_entries, NULL);
    g_cond_broadcast(&controls->schedule_changed);
    g_mutex_unlock(&controls->lock);

    if (good && sequence >= next_sequence)
        return TRUE;
    g_autofree char *text =
        good ? g_strdup_printf("set-controls for frame %" G_GUINT64_FORMAT " came too late, and is "
                               "written during frame %" G_GUINT64_FORMAT
                               "; lockstep=true would wait",
                               sequence, next_sequence)
             : g_strdup_printf("set-controls for frame %" G_GUINT64_FORMAT " is ignored: %s",
                               sequence, error->message);
    controls_warn(controls, text);
    return FALSE;
}

static bool is_scheduled(const Controls *controls, guint64 sequence)
{
    return g_sequence_lookup(controls->schedule, &(Entry){sequence, NULL}, compare_entries, NULL);
}

/* Takes out the first entry, if it is for this frame or an earlier one. */
static Entry *take_due(const Controls *controls, guint64 sequence)
{
    GSequenceIter *first = g_sequence_get_begin_iter(controls->schedule);
    Entry *entry = g_sequence_iter_is_end(first) ? NULL : g_sequence_get(first);
    if (!entry || entry->sequence > sequence)
        return NULL;
    g_sequence_remove(first);
    return entry;
}

static void notify_entries(const Controls *controls, const GQueue *entries, guint64 before_ns,
                           guint64 after_ns)
{
    GObject *object = G_OBJECT(controls->element);
    bool exposure_set = false;
    g_object_freeze_notify(object);
    for (const GList *link = entries->head; link; link = link->next) {
        const GstStructure *settings = ((const Entry *)link->data)->settings;
        for (guint i = 0; i < (guint)gst_structure_n_fields(settings); i++) {
            const char *name = ccdtg_setting_named(gst_structure_nth_field_name(settings, i))->name;
            g_object_notify(object, name);
            exposure_set |= setting_is_exposure(name);
        }
    }
    controls_notify_change(controls, exposure_set, before_ns, after_ns);
    g_object_thaw_notify(object);
}

bool schedule_reach_frame(Controls *controls, guint64 sequence, bool in_step)
{
    g_mutex_lock(&controls->lock);
    controls->next_sequence = sequence;
    while (in_step && controls->lockstep && !controls->interrupted &&
           !is_scheduled(controls, sequence))
        g_cond_wait(&controls->schedule_changed, &controls->lock);
    const bool reached = !controls->interrupted;
    controls->next_sequence += reached;

    GQueue due = G_QUEUE_INIT;
    for (Entry *entry = NULL; reached && (entry = take_due(controls, sequence));)
        g_queue_push_tail(&due, entry);
    const guint64 before_ns = due.head ? controls_plan(controls).exposure_ns : 0;
    for (const GList *link = due.head; link; link = link->next) {
        const GstStructure *settings = ((const Entry *)link->data)->settings;
        apply_structure(controls, controls->settings, settings, NULL);
        controls->changed |= gst_structure_n_fields(settings) > 0;
    }
    const guint64 after_ns = due.head ? controls_plan(controls).exposure_ns : 0;
    g_mutex_unlock(&controls->lock);

    if (due.head)
        notify_entries(controls, &due, before_ns, after_ns);
    g_queue_clear_full(&due, free_entry);
    return reached;
}

bool schedule_idle_until(Controls *controls, gint64 monotonic_us)
{
    g_mutex_lock(&controls->lock);
    while (!controls->interrupted && !controls->lockstep &&
           g_sequence_is_empty(controls->schedule) &&
           g_cond_wait_until(&controls->schedule_changed, &controls->lock, monotonic_us))
        continue;
    const bool interrupted = controls->interrupted;
    g_mutex_unlock(&controls->lock);
    return !interrupted;
}

void schedule_interrupt(Controls *controls, bool interrupted)
{
    g_mutex_lock(&controls->lock);
    controls->interrupted = interrupted;
    g_cond_broadcast(&controls->schedule_changed);
    g_mutex_unlock(&controls->lock);
}

void schedule_rewind(Controls *controls, guint64 sequence)
{
    g_mutex_lock(&controls->lock);
    controls->next_sequence = sequence;
    g_mutex_unlock(&controls->lock);
}

void schedule_forget(Controls *controls)
{
    for (Entry *entry = NULL; (entry = take_due(controls, G_MAXUINT64));)
        free_entry(entry);
    controls->next_sequence = 0;
}

void schedule_install(GObjectClass *klass)
{
    g_signal_new_class_handler("set-controls", G_TYPE_FROM_CLASS(klass),
                               G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK(set_controls), NULL,
                               NULL, NULL, G_TYPE_BOOLEAN, 2, G_TYPE_UINT64,
                               GST_TYPE_STRUCTURE | G_SIGNAL_TYPE_STATIC_SCOPE);
}
