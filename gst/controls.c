#include "gst/controls.h"

#include "gst/chip_writes.h"
#include "gst/properties.h"
#include "gst/schedule.h"

enum {
    PROPERTY_ACTUAL_EXPOSURE = CONTROLS_FIRST_PROPERTY,
    PROPERTY_RESOLVED,
    PROPERTY_LOCKSTEP,
    PROPERTY_POST_MESSAGES,
    PROPERTY_FIRST_SETTING,
};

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
    schedule_install(klass);
    chip_writes_install(klass);
}

void controls_init(Controls *controls, GstElement *element)
{
    *controls = (Controls){
        .element = element, .settings = ccdtg_settings_new(), .schedule = g_sequence_new(NULL)};
    g_object_set_data(G_OBJECT(element), "ccdtg-controls", controls);
    g_mutex_init(&controls->lock);
    g_cond_init(&controls->schedule_changed);
}

void controls_clear(Controls *controls)
{
    schedule_forget(controls);
    g_sequence_free(controls->schedule);
    ccdtg_settings_free(controls->settings);
    g_free(controls->refusal);
    g_cond_clear(&controls->schedule_changed);
    g_mutex_clear(&controls->lock);
}

void controls_warn(const Controls *controls, const char *text)
{
    GST_ELEMENT_WARNING(controls->element, LIBRARY, SETTINGS, ("%s", text), (NULL));
}

/* While some settings cannot apply, the stream keeps what it has, but for its speed. */
CcdtgPlan controls_plan(const Controls *controls)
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
void controls_notify_change(const Controls *controls, bool exposure_set, guint64 before_ns,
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
    const guint64 before_ns = controls_plan(controls).exposure_ns;
    const bool taken = setting_from_value(controls->settings, name, value, &error);
    if (taken && setting_is_exposure(name))
        controls->register_exposure_ns = 0;
    const guint64 after_ns = controls_plan(controls).exposure_ns;
    const bool running = controls->running != NULL;
    controls->changed |= taken;
    if (setting_is_exposure(name)) {
        g_free(controls->refusal);
        controls->refusal = taken || running ? NULL : g_strdup(error->message);
    }
    g_mutex_unlock(&controls->lock);

    if (taken)
        controls_notify_change(controls, setting_is_exposure(name), before_ns, after_ns);
    else if (running || !setting_is_exposure(name))
        controls_warn(controls, error->message);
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
    const CcdtgPlan plan = controls_plan(controls);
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
        g_value_set_uint64(value, controls_plan(controls).exposure_ns);
    else if (id == PROPERTY_RESOLVED)
        g_value_take_boxed(value, describe_plan(controls));
    else
        g_value_set_boolean(value,
                            id == PROPERTY_LOCKSTEP ? controls->lockstep : controls->post_messages);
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
        schedule_forget(controls);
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
    const guint64 before_ns = controls_plan(controls).exposure_ns;
    controls->register_format = format ? *format : (CcdtgFormat){0};
    /* Settings that the chips have yet to see are the later write. */
    if (!controls->changed) {
        controls->register_exposure_ns = 0;
        if (controls_plan(controls).exposure_ns != exposure_ns)
            controls->register_exposure_ns = exposure_ns;
    }
    const guint64 after_ns = controls_plan(controls).exposure_ns;
    g_mutex_unlock(&controls->lock);
    controls_notify_change(controls, false, before_ns, after_ns);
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

CcdtgFraction controls_frame_rate(Controls *controls)
{
    g_mutex_lock(&controls->lock);
    const CcdtgFraction rate = controls_plan(controls).format.frame_rate;
    g_mutex_unlock(&controls->lock);
    return rate;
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
