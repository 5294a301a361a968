#include "gst/camera/camera_properties.h"

#include "gst/camera/action_signals.h"
#include "gst/camera/refusals.h"

enum {
    PROPERTY_ACTUAL_EXPOSURE = CAMERA_FIRST_PROPERTY,
    PROPERTY_RESOLVED,
    PROPERTY_LOCKSTEP,
    PROPERTY_POST_MESSAGES,
    PROPERTY_VSUB_CODE,
    PROPERTY_FIRST_SETTING,
};

void camera_properties_install(GObjectClass *klass, bool with_scene)
{
    static const char *const SCENE_SETTINGS[] = {"scene", "scene-location", "flat-color", NULL};
    for (guint i = 0; ccdtg_setting_at(i); i++) {
        if (with_scene || !g_strv_contains(SCENE_SETTINGS, ccdtg_setting_at(i)->name))
            g_object_class_install_property(klass, PROPERTY_FIRST_SETTING + i,
                                            properties_spec_of(ccdtg_setting_at(i)));
    }
    const GParamFlags readable = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
    const GParamFlags writable = readable | G_PARAM_WRITABLE | GST_PARAM_MUTABLE_PLAYING;
    INSTALL_PROPERTY(klass, PROPERTY_ACTUAL_EXPOSURE, uint64, "actual-exposure-time",
                     "The exposure that the chip makes of the request, in nanoseconds", 0,
                     G_MAXUINT64, 0, readable);
    INSTALL_PROPERTY(klass, PROPERTY_RESOLVED, boxed, "resolved",
                     "What each automatic setting became", GST_TYPE_STRUCTURE, readable);
    INSTALL_PROPERTY(klass, PROPERTY_LOCKSTEP, boolean, "lockstep",
                     "Each frame after the first waits for its set-controls", FALSE, writable);
    INSTALL_PROPERTY(klass, PROPERTY_POST_MESSAGES, boolean, "post-messages",
                     "Post each frame's meta on the bus", FALSE, writable);
    INSTALL_PROPERTY(klass, PROPERTY_VSUB_CODE, string, "vsub-code",
                     "The code on this seed's package, which stands for its right vsub", NULL,
                     readable);
    action_signals_install(klass);
}

static void set_setting(CameraStream *stream, const char *name, const GValue *value)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = properties_text_of(name, value);
    g_autoptr(CcdtgSettings) before = ccdtg_controls_get_requested(stream->controls);
    const bool taken = ccdtg_controls_set(stream->controls, CCDTG_NEXT_FRAME,
                                          (const char *[]){name, text, NULL}, &error);

    GST_OBJECT_LOCK(stream->element);
    const bool fails_start =
        refusals_note(stream->element, name, error, stream->state == STREAM_STOPPED);
    GST_OBJECT_UNLOCK(stream->element);

    if (taken) {
        g_autoptr(CcdtgSettings) after = ccdtg_controls_get_requested(stream->controls);
        g_autofree const char **changed = properties_changed(name, before, after);
        camera_stream_notify(stream, changed);
    } else if (!fails_start) {
        camera_stream_warn(stream, error->message);
    }
}

void camera_properties_set(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    CameraStream *stream = camera_stream_of(GST_ELEMENT(object));
    if (id >= PROPERTY_FIRST_SETTING) {
        set_setting(stream, spec->name, value);
    } else if (id == PROPERTY_LOCKSTEP) {
        stream->lockstep = g_value_get_boolean(value);
        ccdtg_controls_set_lockstep(stream->controls, g_value_get_boolean(value));
    } else {
        stream->post_messages = g_value_get_boolean(value);
    }
}

static GstStructure *describe_plan(CameraStream *stream)
{
    CcdtgPlan plan;
    const CcdtgFormat *format = &plan.format;
    if (!ccdtg_controls_plan(stream->controls, &plan))
        return NULL;
    GstStructure *resolved = gst_structure_new(
        "resolved", "sensor", G_TYPE_STRING, format->sensor, "mode", G_TYPE_STRING, format->mode,
        "standard", G_TYPE_STRING, format->standard, "f-number", G_TYPE_DOUBLE, plan.f_number,
        "af-shift", G_TYPE_INT, format->af_shift, "framerate", GST_TYPE_FRACTION,
        format->frame_rate.numerator, format->frame_rate.denominator, NULL);
    GST_OBJECT_LOCK(stream->element);
    if (stream->output)
        gst_structure_set(resolved, "output", G_TYPE_STRING, stream->output, "area", G_TYPE_STRING,
                          stream->area, NULL);
    GST_OBJECT_UNLOCK(stream->element);
    return resolved;
}

void camera_properties_get(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    CameraStream *stream = camera_stream_of(GST_ELEMENT(object));
    if (id >= PROPERTY_FIRST_SETTING) {
        g_autoptr(CcdtgSettings) requested = ccdtg_controls_get_requested(stream->controls);
        properties_get_value(requested, spec->name, value);
    } else if (id == PROPERTY_ACTUAL_EXPOSURE) {
        CcdtgPlan plan;
        ccdtg_controls_plan(stream->controls, &plan);
        g_value_set_uint64(value, plan.exposure_ns);
    } else if (id == PROPERTY_VSUB_CODE) {
        g_autoptr(CcdtgSettings) requested = ccdtg_controls_get_requested(stream->controls);
        g_value_set_static_string(value, ccdtg_vsub_code(requested, NULL));
    } else if (id == PROPERTY_RESOLVED) {
        g_value_take_boxed(value, describe_plan(stream));
    } else {
        g_value_set_boolean(value,
                            id == PROPERTY_LOCKSTEP ? stream->lockstep : stream->post_messages);
    }
}
