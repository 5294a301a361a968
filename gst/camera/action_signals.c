#include "gst/camera/action_signals.h"

#include "gst/camera/camera_stream.h"
#include "gst/camera/properties.h"
#include "support/error.h"

static gboolean set_controls(GstElement *element, guint64 sequence, const GstStructure *settings)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) pairs = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; settings && !error && i < (guint)gst_structure_n_fields(settings); i++) {
        const char *name = gst_structure_nth_field_name(settings, i);
        g_ptr_array_add(pairs, g_strdup(name));
        g_ptr_array_add(pairs, properties_text_of(name, gst_structure_get_value(settings, name)));
        /* ccdtgfilter lacks some of the library's settings. */
        if (!g_object_class_find_property(G_OBJECT_GET_CLASS(element), name)) {
            error_value(&error, "there is no setting \"%s\"", name);
            g_ptr_array_set_size(pairs, 0);
        }
    }
    g_ptr_array_add(pairs, NULL);

    const CameraStream *stream = camera_stream_of(element);
    ccdtg_controls_set(stream->controls, MIN(sequence, CCDTG_NEXT_FRAME - 1),
                       (const char *const *)pairs->pdata, error ? NULL : &error);
    if (!error)
        return TRUE;
    g_autofree char *text =
        error->code == CCDTG_ERROR_LATE
            ? g_strdup_printf("set-controls: %s; lockstep=true would wait", error->message)
            : g_strdup_printf("set-controls for frame %" G_GUINT64_FORMAT " is ignored: %s",
                              sequence, error->message);
    camera_stream_warn(stream, text);
    return FALSE;
}

static int64_t time_ns_of(GstClockTime time)
{
    return GST_CLOCK_TIME_IS_VALID(time) ? (int64_t)MIN(time, G_MAXINT64) : CCDTG_NOW;
}

static void write_word(GstElement *element, guint64 word, GstClockTime time)
{
    ccdtg_controls_write_word(camera_stream_of(element)->controls, word, time_ns_of(time));
}

static void set_pin(GstElement *element, const char *pin, gboolean high, GstClockTime time)
{
    ccdtg_controls_set_pin(camera_stream_of(element)->controls, pin ? pin : "", high,
                           time_ns_of(time));
}

static gboolean fire_fault(GstElement *element, const char *fault)
{
    const CameraStream *stream = camera_stream_of(element);
    g_autoptr(GError) error = NULL;
    if (!ccdtg_controls_fire(stream->controls, fault ? fault : "", &error))
        camera_stream_warn(stream, error->message);
    return error == NULL;
}

void action_signals_install(GObjectClass *klass)
{
    const GType type = G_TYPE_FROM_CLASS(klass);
    const GSignalFlags flags = G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION;
    g_signal_new_class_handler("set-controls", type, flags, G_CALLBACK(set_controls), NULL, NULL,
                               NULL, G_TYPE_BOOLEAN, 2, G_TYPE_UINT64,
                               GST_TYPE_STRUCTURE | G_SIGNAL_TYPE_STATIC_SCOPE);
    g_signal_new_class_handler("write-word", type, flags, G_CALLBACK(write_word), NULL, NULL, NULL,
                               G_TYPE_NONE, 2, G_TYPE_UINT64, G_TYPE_UINT64);
    g_signal_new_class_handler("set-pin", type, flags, G_CALLBACK(set_pin), NULL, NULL, NULL,
                               G_TYPE_NONE, 3, G_TYPE_STRING, G_TYPE_BOOLEAN, G_TYPE_UINT64);
    g_signal_new_class_handler("fire-fault", type, flags, G_CALLBACK(fire_fault), NULL, NULL, NULL,
                               G_TYPE_BOOLEAN, 1, G_TYPE_STRING);
}
