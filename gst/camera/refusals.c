#include "gst/camera/refusals.h"

#include "gst/camera/properties.h"

/* The settings that are given as text, which GObject cannot check. */
static const char *const CHECKED_LATE[] = {"shutter", "preset", "illuminant-location", NULL};

static GQuark key_of(const char *name)
{
    g_autofree char *key = g_strconcat("ccdtg-refusal-", name, NULL);
    return g_quark_from_string(key);
}

bool refusals_note(GstElement *element, const char *name, const GError *error, bool stopped)
{
    const char *setting = properties_is_exposure(name) ? "shutter" : name;
    if (!g_strv_contains(CHECKED_LATE, setting))
        return false;
    GError *kept = error && stopped ? g_error_copy(error) : NULL;
    g_object_set_qdata_full(G_OBJECT(element), key_of(setting), kept,
                            kept ? (GDestroyNotify)g_error_free : NULL);
    return kept != NULL;
}

bool refusals_check(GstElement *element, GError **error)
{
    for (const char *const *name = CHECKED_LATE; *name; name++) {
        const GError *kept = g_object_get_qdata(G_OBJECT(element), key_of(*name));
        if (kept) {
            g_propagate_error(error, g_error_copy(kept));
            return false;
        }
    }
    return true;
}
