#include "camera/settings/setter.h"

#include "camera/settings/preset.h"
#include "camera/settings/script.h"

Assignment *setter_prepare(const char *name, const char *text, GError **error)
{
    g_autoptr(Assignment) assignment = assignment_from_text(name, text, error);
    if (assignment && assignment->text && SETTING_IS(assignment->setting, preset)) {
        assignment->supplied = preset_read(assignment->text, error);
        if (!assignment->supplied)
            return NULL;
    }
    return assignment && script_read_for(assignment, error) ? g_steal_pointer(&assignment) : NULL;
}

bool ccdtg_settings_set(CcdtgSettings *settings, const char *name, const char *text, GError **error)
{
    g_autoptr(Assignment) assignment = setter_prepare(name, text, error);
    if (assignment)
        assignment_apply(assignment, settings);
    return assignment != NULL;
}

bool ccdtg_settings_set_number(CcdtgSettings *settings, const char *name, double number,
                               GError **error)
{
    g_autoptr(Assignment) assignment = assignment_from_number(name, number, error);
    if (assignment)
        assignment_apply(assignment, settings);
    return assignment != NULL;
}
