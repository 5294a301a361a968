#include "camera/control/arbiter.h"

#include "camera/resolve.h"
#include "camera/settings/settings.h"

static const char *const SCRIPT[] = {
    "script-location", "sensor", "sensor-location", "mode", "standard", "binning", NULL};
static const char *const PICTURE[] = {"scene-location", NULL};
static const char *const FLAT_FRAME[] = {"flat-field-location", NULL};

typedef struct {
    const CcdtgControlListener *listener;
    const CcdtgSettings *present;
} Arbiter;

static bool any_differs(const CcdtgSettings *a, const CcdtgSettings *b, const char *const *names)
{
    while (*names && !setting_differs(setting_named(*names), a, b))
        names++;
    return *names != NULL;
}

/* Returns the settings that clash, or NULL if none do. */
static const char *const *find_conflict(const Arbiter *arbiter, const CcdtgSettings *candidate,
                                        GError **error)
{
    const CcdtgControlListener *listener = arbiter->listener;
    Resolved resolved;
    if (!resolve_settings(candidate, &resolved, error))
        return resolved.conflict;
    if (!any_differs(candidate, arbiter->present, SETTINGS_OF_FORMAT) || !listener->accepts ||
        listener->accepts(listener->user, candidate, &resolved.format, error))
        return NULL;
    return SETTINGS_OF_FORMAT;
}

static bool holds_without(const Arbiter *arbiter, const CcdtgSettings *candidate, const char *name)
{
    g_autoptr(CcdtgSettings) trial = ccdtg_settings_copy(candidate);
    setting_copy(setting_named(name), trial, arbiter->present);
    return !find_conflict(arbiter, trial, NULL);
}

/* Holds back one of the changed settings of a conflict, and returns its name: the first without
 * which all the rest can apply, or else simply the first. */
static const char *hold_back(const Arbiter *arbiter, CcdtgSettings *candidate,
                             const char *const *conflict)
{
    const char *held = NULL;
    for (const char *const *name = conflict; *name; name++) {
        if (!setting_differs(setting_named(*name), candidate, arbiter->present))
            continue;
        held = held ? held : *name;
        if (holds_without(arbiter, candidate, *name)) {
            held = *name;
            break;
        }
    }
    if (held)
        setting_copy(setting_named(held), candidate, arbiter->present);
    return held;
}

static void clear_refusal(gpointer refusal)
{
    g_free(((Refusal *)refusal)->reason);
}

GArray *arbiter_configure(CcdtgCamera *camera, const CcdtgControlListener *listener,
                          const CcdtgSettings *present, CcdtgSettings *candidate)
{
    GArray *refusals = g_array_new(FALSE, FALSE, sizeof(Refusal));
    g_array_set_clear_func(refusals, clear_refusal);
    const Arbiter arbiter = {listener, present};

    /* Each round undoes one change, and the present settings have no conflict. */
    for (;;) {
        g_autoptr(GError) error = NULL;
        const char *const *conflict = find_conflict(&arbiter, candidate, &error);
        if (!conflict && ccdtg_camera_configure(camera, candidate, &error))
            return refusals;
        if (!conflict && !g_error_matches(error, CCDTG_ERROR, CCDTG_ERROR_IMAGE) &&
            !g_error_matches(error, CCDTG_ERROR, CCDTG_ERROR_FILE))
            conflict = SCRIPT;
        else if (!conflict)
            conflict =
                g_error_matches(error, CCDTG_ERROR, CCDTG_ERROR_IMAGE) ? FLAT_FRAME : PICTURE;
        const char *held = hold_back(&arbiter, candidate, conflict);
        const Refusal refusal = {held ? held : "script-location",
                                 g_strdup(error ? error->message : "it is not accepted")};
        g_array_append_val(refusals, refusal);
        /* The clash is with what a script has set, which is not for us to hold back. So all waits.
         */
        for (const Setting *setting = setting_table(); !held && setting->info.name; setting++)
            setting_copy(setting, candidate, present);
        if (!held)
            return refusals;
    }
}
