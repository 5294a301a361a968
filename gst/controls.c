#include "gst/controls.h"

#include <string.h>

#include "gst/chip_writes.h"
#include "gst/properties.h"

enum {
    PROPERTY_ACTUAL_EXPOSURE = CONTROLS_FIRST_PROPERTY,
    PROPERTY_RESOLVED,
    PROPERTY_LOCKSTEP,
    PROPERTY_POST_MESSAGES,
    PROPERTY_FIRST_SETTING,
};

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

static gboolean set_controls(GstElement *element, guint64 sequence, const GstStructure *settings);

Controls *controls_of(GstElement *element)
{
    return g_object_get_data(G_OBJECT(element), "ccdtg-controls");
}

void controls_install(GObjectClass *klass, bool with_scene)
{
    static const char *const SCENE_SETTINGS[] = {"scene", "scene-location", "flat-color", NULL};
    for (guint i = 0; ccdtg_setting_at(i); i++) {
        if (with_scene || !g_strv_contains(SCENE_SETTINGS, ccdtg_setting_at(i)->name))
            g_object_class_install_property(klass, PROPERTY_FIRST_SETTING + i,
                                            property_for_setting(ccdtg_setting_at(i)));
    }
    const GParamFlags readable = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
    const GParamFlags writable = readable | G_PARAM_WRITABLE | GST_PARAM_MUTABLE_PLAYING;
    g_object_class_install_property(
        klass, PROPERTY_ACTUAL_EXPOSURE,
        g_param_spec_uint64("actual-exposure-time", "actual-exposure-time",
                            "The exposure that the chip makes of the request, in nanoseconds", 0,
                            G_MAXUINT64, 0, readable));
    g_object_class_install_property(klass, PROPERTY_RESOLVED,
                                    g_param_spec_boxed("resolved", "resolved",
                                                       "What each automatic setting became",
                                                       GST_TYPE_STRUCTURE, readable));
    g_object_class_install_property(
        klass, PROPERTY_LOCKSTEP,
        g_param_spec_boolean("lockstep", "lockstep",
                             "Each frame after the first waits for its set-controls", FALSE,
                             writable));
    g_object_class_install_property(klass, PROPERTY_POST_MESSAGES,
                                    g_param_spec_boolean("post-messages", "post-messages",
                                                         "Post each frame's meta on the bus", FALSE,
                                                         writable));
    g_signal_new_class_handler("set-controls", G_TYPE_FROM_CLASS(klass),
                               G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK(set_controls), NULL,
                               NULL, NULL, G_TYPE_BOOLEAN, 2, G_TYPE_UINT64,
                               GST_TYPE_STRUCTURE | G_SIGNAL_TYPE_STATIC_SCOPE);
    chip_writes_install(klass);
}

void controls_init(Controls *controls, GstElement *element)
{
    *controls = (Controls){.element = element, .settings = ccdtg_settings_new()};
    g_object_set_data(G_OBJECT(element), "ccdtg-controls", controls);
    g_mutex_init(&controls->lock);
    g_cond_init(&controls->schedule_changed);
}

void controls_clear(Controls *controls)
{
    g_queue_clear_full(&controls->schedule, free_entry);
    ccdtg_settings_free(controls->settings);
    g_free(controls->refusal);
    g_cond_clear(&controls->schedule_changed);
    g_mutex_clear(&controls->lock);
}

static void warn(const Controls *controls, const char *text)
{
    GST_ELEMENT_WARNING(controls->element, LIBRARY, SETTINGS, ("%s", text), (NULL));
}

static bool is_exposure(const char *name)
{
    return strcmp(name, "shutter") == 0 || strcmp(name, "exposure-time") == 0;
}

/* While some settings cannot apply, the stream keeps what it has, but for its speed. */
static CcdtgPlan current_plan(const Controls *controls)
{
    CcdtgPlan plan = {0};
    if ((controls->held_back || !ccdtg_plan(controls->settings, &plan, NULL)) &&
        controls->running) {
        g_autoptr(CcdtgSettings) settings = ccdtg_settings_copy(controls->running);
        ccdtg_settings_set_number(settings, "exposure-time",
                                  ccdtg_settings_get_number(controls->settings, "exposure-time"),
                                  NULL);
        ccdtg_plan(settings, &plan, NULL);
    }
    if (controls->register_exposure_ns)
        plan.exposure_ns = controls->register_exposure_ns;
    if (controls->register_format.sensor)
        plan.format = controls->register_format;
    return plan;
}

/* GObject has queued the notification of the property itself, and folds ours into it. */
static void notify_change(const Controls *controls, bool exposure_set, guint64 before_ns,
                          guint64 after_ns)
{
    GObject *object = G_OBJECT(controls->element);
    if (exposure_set) {
        g_object_notify(object, "shutter");
        g_object_notify(object, "exposure-time");
    }
    if (exposure_set || before_ns != after_ns)
        g_object_notify(object, "actual-exposure-time");
}

static void set_setting(Controls *controls, const char *name, const GValue *value)
{
    g_autoptr(GError) error = NULL;
    g_mutex_lock(&controls->lock);
    const guint64 before_ns = current_plan(controls).exposure_ns;
    const bool taken = setting_from_value(controls->settings, name, value, &error);
    if (taken && is_exposure(name))
        controls->register_exposure_ns = 0;
    const guint64 after_ns = current_plan(controls).exposure_ns;
    const bool running = controls->running != NULL;
    controls->changed |= taken;
    if (is_exposure(name)) {
        g_free(controls->refusal);
        controls->refusal = taken || running ? NULL : g_strdup(error->message);
    }
    g_mutex_unlock(&controls->lock);

    if (taken)
        notify_change(controls, is_exposure(name), before_ns, after_ns);
    else if (running || !is_exposure(name))
        warn(controls, error->message);
}

void controls_set_property(Controls *controls, guint id, const GValue *value, GParamSpec *spec)
{
    if (id >= PROPERTY_FIRST_SETTING) {
        set_setting(controls, spec->name, value);
        return;
    }
    g_mutex_lock(&controls->lock);
    *(id == PROPERTY_LOCKSTEP ? &controls->lockstep : &controls->post_messages) =
        g_value_get_boolean(value);
    g_cond_broadcast(&controls->schedule_changed);
    g_mutex_unlock(&controls->lock);
}

static GstStructure *describe_plan(const Controls *controls)
{
    const CcdtgPlan plan = current_plan(controls);
    const CcdtgFormat *format = &plan.format;
    if (!format->sensor)
        return NULL;
    GstStructure *resolved = gst_structure_new(
        "resolved", "sensor", G_TYPE_STRING, format->sensor, "mode", G_TYPE_STRING, format->mode,
        "standard", G_TYPE_STRING, format->standard, "f-number", G_TYPE_DOUBLE, plan.f_number,
        "af-shift", G_TYPE_INT, format->af_shift, "framerate", GST_TYPE_FRACTION,
        format->frame_rate.numerator, format->frame_rate.denominator, NULL);
    if (controls->output)
        gst_structure_set(resolved, "output", G_TYPE_STRING, controls->output, "area",
                          G_TYPE_STRING, controls->area, NULL);
    return resolved;
}

void controls_get_property(Controls *controls, guint id, GValue *value, GParamSpec *spec)
{
    g_mutex_lock(&controls->lock);
    if (id >= PROPERTY_FIRST_SETTING)
        setting_to_value(controls->settings, spec->name, value);
    else if (id == PROPERTY_ACTUAL_EXPOSURE)
        g_value_set_uint64(value, current_plan(controls).exposure_ns);
    else if (id == PROPERTY_RESOLVED)
        g_value_take_boxed(value, describe_plan(controls));
    else
        g_value_set_boolean(value,
                            id == PROPERTY_LOCKSTEP ? controls->lockstep : controls->post_messages);
    g_mutex_unlock(&controls->lock);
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

/* Entries for one frame keep their order. */
static gint compare_entries(gconstpointer queued, gconstpointer added, gpointer unused)
{
    (void)unused;
    return ((const Entry *)queued)->sequence <= ((const Entry *)added)->sequence ? -1 : 1;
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
    g_queue_insert_sorted(&controls->schedule, entry, compare_entries, NULL);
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
    warn(controls, text);
    return FALSE;
}

static bool is_scheduled(const Controls *controls, guint64 sequence)
{
    for (const GList *link = controls->schedule.head; link; link = link->next) {
        if (((const Entry *)link->data)->sequence == sequence)
            return true;
    }
    return false;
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
            exposure_set |= is_exposure(name);
        }
    }
    notify_change(controls, exposure_set, before_ns, after_ns);
    g_object_thaw_notify(object);
}

bool controls_reach_frame(Controls *controls, guint64 sequence, bool in_step)
{
    g_mutex_lock(&controls->lock);
    controls->next_sequence = sequence;
    while (in_step && controls->lockstep && !controls->interrupted &&
           !is_scheduled(controls, sequence))
        g_cond_wait(&controls->schedule_changed, &controls->lock);
    const bool reached = !controls->interrupted;
    controls->next_sequence += reached;

    GQueue due = G_QUEUE_INIT;
    while (reached && controls->schedule.head &&
           ((const Entry *)controls->schedule.head->data)->sequence <= sequence)
        g_queue_push_tail(&due, g_queue_pop_head(&controls->schedule));
    const guint64 before_ns = due.head ? current_plan(controls).exposure_ns : 0;
    for (const GList *link = due.head; link; link = link->next) {
        const GstStructure *settings = ((const Entry *)link->data)->settings;
        apply_structure(controls, controls->settings, settings, NULL);
        controls->changed |= gst_structure_n_fields(settings) > 0;
    }
    const guint64 after_ns = due.head ? current_plan(controls).exposure_ns : 0;
    g_mutex_unlock(&controls->lock);

    if (due.head)
        notify_entries(controls, &due, before_ns, after_ns);
    g_queue_clear_full(&due, free_entry);
    return reached;
}

void controls_interrupt(Controls *controls, bool interrupted)
{
    g_mutex_lock(&controls->lock);
    controls->interrupted = interrupted;
    g_cond_broadcast(&controls->schedule_changed);
    g_mutex_unlock(&controls->lock);
}

void controls_rewind(Controls *controls, guint64 sequence)
{
    g_mutex_lock(&controls->lock);
    controls->next_sequence = sequence;
    g_mutex_unlock(&controls->lock);
}

CcdtgSettings *controls_take(Controls *controls, bool always)
{
    g_mutex_lock(&controls->lock);
    CcdtgSettings *copy =
        controls->changed || always ? ccdtg_settings_copy(controls->settings) : NULL;
    controls->changed = false;
    g_mutex_unlock(&controls->lock);
    return copy;
}

bool controls_check(Controls *controls, GError **error)
{
    g_mutex_lock(&controls->lock);
    const bool good = !controls->refusal;
    if (!good)
        g_set_error_literal(error, CCDTG_ERROR, CCDTG_ERROR_VALUE, controls->refusal);
    g_mutex_unlock(&controls->lock);
    return good;
}

void controls_set_running(Controls *controls, const CcdtgSettings *applied, const char *sensor)
{
    g_mutex_lock(&controls->lock);
    ccdtg_settings_keep_family(controls->settings, sensor);
    ccdtg_settings_free(controls->running);
    controls->running = applied ? ccdtg_settings_copy(applied) : NULL;
    if (!applied) {
        g_queue_clear_full(&controls->schedule, free_entry);
        controls->next_sequence = 0;
        controls->output = controls->area = NULL;
        controls->held_back = false;
        controls->register_exposure_ns = 0;
        controls->register_format = (CcdtgFormat){0};
        g_queue_clear_full(&controls->writes, (GDestroyNotify)chip_write_free);
    }
    g_mutex_unlock(&controls->lock);
}

void controls_note_registers(Controls *controls, guint64 exposure_ns, const CcdtgFormat *format)
{
    g_mutex_lock(&controls->lock);
    const guint64 before_ns = current_plan(controls).exposure_ns;
    controls->register_format = format ? *format : (CcdtgFormat){0};
    /* Settings that the chips have yet to see are the later write. */
    if (!controls->changed) {
        controls->register_exposure_ns = 0;
        if (current_plan(controls).exposure_ns != exposure_ns)
            controls->register_exposure_ns = exposure_ns;
    }
    const guint64 after_ns = current_plan(controls).exposure_ns;
    g_mutex_unlock(&controls->lock);
    notify_change(controls, false, before_ns, after_ns);
}

void controls_set_held_back(Controls *controls, bool held_back)
{
    g_mutex_lock(&controls->lock);
    controls->held_back = held_back;
    g_mutex_unlock(&controls->lock);
}

void controls_set_negotiated(Controls *controls, CcdtgOutput output, CcdtgArea area)
{
    g_mutex_lock(&controls->lock);
    controls->output = ccdtg_setting_named("output")->choices[output].name;
    controls->area = ccdtg_setting_named("area")
                         ->choices[area == CCDTG_AREA_AUTO ? CCDTG_AREA_PICTURE : area]
                         .name;
    g_mutex_unlock(&controls->lock);
    g_object_notify(G_OBJECT(controls->element), "resolved");
}

GstClockTime controls_frames_duration(Controls *controls, guint64 frames)
{
    g_mutex_lock(&controls->lock);
    const CcdtgFraction rate = current_plan(controls).format.frame_rate;
    g_mutex_unlock(&controls->lock);
    return rate.numerator ? gst_util_uint64_scale(frames, (guint64)rate.denominator * GST_SECOND,
                                                  (guint64)rate.numerator)
                          : GST_CLOCK_TIME_NONE;
}

static bool read_flag(Controls *controls, const bool *flag)
{
    g_mutex_lock(&controls->lock);
    const bool value = *flag;
    g_mutex_unlock(&controls->lock);
    return value;
}

bool controls_lockstep(Controls *controls)
{
    return read_flag(controls, &controls->lockstep);
}

bool controls_post_messages(Controls *controls)
{
    return read_flag(controls, &controls->post_messages);
}
