#include "camera/settings/assignment.h"

#include <math.h>

#include "camera/settings/built_in_files.h"
#include "camera/settings/number_list.h"
#include "camera/settings/setting_text.h"
#include "camera/settings/settings.h"
#include "scene/spectral/spectrum_file.h"
#include "sensor/file/sensor_file.h"
#include "support/error.h"

/* The settings whose names start as this one does. */
static char *suggest_names(const char *name)
{
    enum { ALIKE_LETTERS = 4 };
    GString *hint = g_string_new(NULL);
    for (const Setting *setting = setting_table(); setting->info.name; setting++) {
        if (g_ascii_strncasecmp(name, setting->info.name, ALIKE_LETTERS) == 0)
            g_string_append_printf(hint, "%s%s", hint->len ? ", " : "; there is ",
                                   setting->info.name);
    }
    return g_string_free(hint, FALSE);
}

static Assignment *assignment_new(const char *name, GError **error)
{
    const Setting *setting = setting_named(name);
    if (!setting) {
        g_autofree char *hint = suggest_names(name);
        error_value(error, "there is no setting \"%s\"%s", name, hint);
        return NULL;
    }
    return g_memdup2(&(Assignment){.setting = setting, .given = true}, sizeof(Assignment));
}

void assignment_free(Assignment *assignment)
{
    g_free(assignment->text);
    flat_frame_replace(&assignment->files.flat_frame, NULL);
    g_clear_pointer(&assignment->files.script, g_array_unref);
    g_clear_pointer(&assignment->supplied, g_ptr_array_unref);
    g_free(assignment);
}

GPtrArray *assignment_list_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)assignment_free);
}

static bool is_listed(const CcdtgSettingInfo *info, uint32_t value)
{
    uint32_t flags = 0;
    for (const CcdtgChoice *choice = info->choices; choice->name; choice++) {
        if (choice->value == value)
            return true;
        flags |= choice->value;
    }
    return info->type == CCDTG_SETTING_FLAGS && (value & ~flags) == 0;
}

/* Times and frequencies are stored in whole units, but programs compute them with fractions, so we
 * round them. In any other whole-number setting, a fraction is a mistake and is refused. */
static bool is_rounded(const Setting *setting)
{
    return SETTING_IS(setting, exposure_ns) || SETTING_IS(setting, oscillator_hz);
}

static bool check_number(const Setting *setting, double number, GError **error)
{
    const CcdtgSettingInfo *info = &setting->info;
    const bool whole = info->type != CCDTG_SETTING_DOUBLE && !is_rounded(setting);
    const bool in_range =
        number >= info->minimum && number <= info->maximum && (!whole || number == floor(number));
    if (setting_is_text(setting))
        return error_value(error, "%s takes %s", info->name,
                           info->type == CCDTG_SETTING_PATH ? "a file name" : "its list as text");
    if (info->choices && !(in_range && is_listed(info, (uint32_t)number)))
        return error_value(error, "%s has no value %g", info->name, number);
    return in_range ||
           error_value(error, "%s=%.15g: it takes a %snumber from %.15g to %.15g", info->name,
                       number, whole ? "whole " : "", info->minimum, info->maximum);
}

static bool take_number(Assignment *assignment, double number, GError **error)
{
    /* An exposure of 0 turns the shutter off, so nothing else may round to it. */
    assignment->number =
        is_rounded(assignment->setting) && number > 0 ? MAX(round(number), 1) : number;
    return check_number(assignment->setting, assignment->number, error);
}

static bool parse_sensor_setting(const char *name, const char *text, double *number, GError **error)
{
    const Setting *setting = setting_named(name);
    return setting_from_text(&setting->info, text, number, error) &&
           check_number(setting, *number, error);
}

static bool take_path(Assignment *assignment, const char *path, GError **error)
{
    const Setting *setting = assignment->setting;
    FileContents *files = &assignment->files;
    if (!*path || (SETTING_IS(setting, preset) && g_str_equal(path, "none")))
        return true;
    assignment->text = g_strdup(path);
    if (SETTING_IS(setting, sensor_location)) {
        files->sensor =
            sensor_file_read(path, built_in_file_text(setting, path), parse_sensor_setting, error);
        return files->sensor != NULL;
    }
    if (SETTING_IS(setting, flat_field_location)) {
        files->flat_frame = flat_frame_read(path, error);
        return files->flat_frame != NULL;
    }
    return !SETTING_IS(setting, illuminant_location) ||
           spectrum_file_read(path, &files->measured_light, error);
}

static bool take_text(Assignment *assignment, const char *text, GError **error)
{
    const CcdtgSettingInfo *info = &assignment->setting->info;
    if (info->type == CCDTG_SETTING_PATH)
        return take_path(assignment, text, error);
    if (info->type == CCDTG_SETTING_NUMBERS) {
        NumberList list;
        const bool good = number_list_from_text(info, text, &list, error);
        assignment->text = good ? number_list_to_text(&list) : NULL;
        return good;
    }
    double number = 0;
    return setting_from_text(info, text, &number, error) && take_number(assignment, number, error);
}

Assignment *assignment_from_number(const char *name, double number, GError **error)
{
    g_autoptr(Assignment) assignment = assignment_new(name, error);
    return assignment && take_number(assignment, number, error) ? g_steal_pointer(&assignment)
                                                                : NULL;
}

Assignment *assignment_from_text(const char *name, const char *text, GError **error)
{
    g_autoptr(Assignment) assignment = assignment_new(name, error);
    if (!assignment || (text && !take_text(assignment, text, error)))
        return NULL;
    assignment->given = text != NULL;
    return g_steal_pointer(&assignment);
}

static bool *given_flag(const Setting *setting, CcdtgSettings *settings)
{
    return &settings->given[setting_row(setting)];
}

static void store(const Assignment *assignment, CcdtgSettings *settings)
{
    const Setting *setting = assignment->setting;
    if (setting_is_text(setting))
        setting_store_text(setting, settings, assignment->text, &assignment->files);
    else
        setting_store(setting, settings, assignment->number);
}

static void count_write(const Setting *setting, CcdtgSettings *settings)
{
    settings->exposure_writes += SETTING_IS(setting, exposure_ns);
    settings->scan_writes += SETTING_IS(setting, mode) || SETTING_IS(setting, standard) ||
                             SETTING_IS(setting, af_shift) || SETTING_IS(setting, binning) ||
                             SETTING_IS(setting, partial_scan_height) ||
                             SETTING_IS(setting, partial_scan_start);
}

/* NULL if the preset has no value for it. A file replaces a choice, so the preset's file has to
 * yield to a choice that is given. */
static const Assignment *find_supplied(const Setting *setting, CcdtgSettings *settings)
{
    for (const Setting *choice = setting_table(); choice->info.name; choice++) {
        if (setting_replacement(choice) == setting && *given_flag(choice, settings))
            return NULL;
    }
    for (guint i = settings->supplied ? settings->supplied->len : 0; i > 0; i--) {
        const Assignment *supplied = settings->supplied->pdata[i - 1];
        if (supplied->setting->offset == setting->offset)
            return supplied;
    }
    return NULL;
}

/* What a sensor's file says of it counts for more than a preset. NULL if it says nothing. */
static const SensorSetting *find_in_sensor_file(const Setting *setting,
                                                const CcdtgSettings *settings)
{
    const SensorSetting *own =
        settings->files.sensor ? settings->files.sensor->file->settings : NULL;
    while (own && own->name && !g_str_equal(own->name, setting->info.name))
        own++;
    return own && own->name ? own : NULL;
}

/* Unless the setting is given, it takes its default. Returns whether that amounts to a write. */
static bool follow_preset(const Setting *setting, CcdtgSettings *settings)
{
    if (*given_flag(setting, settings))
        return false;
    const SensorSetting *own = find_in_sensor_file(setting, settings);
    if (own) {
        setting_store(setting, settings, own->value);
        return true;
    }
    const Assignment *supplied = find_supplied(setting, settings);
    const Assignment initial = {.setting = setting, .number = setting_default(setting, settings)};
    const bool written = supplied || setting_load(setting, settings) != initial.number;
    store(supplied ? supplied : &initial, settings);
    return written;
}

static void change_preset(const Assignment *assignment, CcdtgSettings *settings)
{
    store(assignment, settings);
    g_clear_pointer(&settings->supplied, g_ptr_array_unref);
    settings->supplied = assignment->supplied ? g_ptr_array_ref(assignment->supplied) : NULL;
    for (const Setting *setting = setting_table(); setting->info.name; setting++) {
        if (setting != assignment->setting && follow_preset(setting, settings))
            count_write(setting, settings);
    }
}

static void assign(const Assignment *assignment, CcdtgSettings *settings)
{
    const Setting *setting = assignment->setting;
    *given_flag(setting, settings) = assignment->given;
    settings->writes[setting_row(setting)]++;
    if (assignment->given)
        store(assignment, settings);
    else
        follow_preset(setting, settings);
    count_write(setting, settings);
    if (setting_replacement(setting))
        follow_preset(setting_replacement(setting), settings);
}

static void follow_sensor_file(const SensorPart *part, CcdtgSettings *settings)
{
    for (const SensorSetting *own = part ? part->file->settings : NULL; own && own->name; own++)
        follow_preset(setting_named(own->name), settings);
}

void assignment_apply(const Assignment *assignment, CcdtgSettings *settings)
{
    const SensorPart *before = settings->files.sensor;
    const uint32_t was_webcam = settings->webcam;
    (SETTING_IS(assignment->setting, preset) ? change_preset : assign)(assignment, settings);
    if (settings->webcam != was_webcam) {
        follow_preset(setting_named("auto-exposure"), settings);
        follow_preset(setting_named("wb-mode"), settings);
    }
    if (settings->files.sensor == before)
        return;
    follow_sensor_file(before, settings);
    follow_sensor_file(settings->files.sensor, settings);
}
