#include "camera/settings/settings.h"

#include <math.h>

#include "camera/settings/setting_text.h"
#include "support/error.h"

static const Setting *find(const char *name, GError **error)
{
    const Setting *setting = setting_named(name);
    if (!setting)
        error_value(error, "there is no setting \"%s\"", name);
    return setting;
}

static void store(CcdtgSettings *settings, const Setting *setting, double number)
{
    void *place = (char *)settings + setting->offset;
    switch (setting->info.type) {
    case CCDTG_SETTING_DOUBLE:
        *(double *)place = number;
        break;
    case CCDTG_SETTING_UINT64:
    case CCDTG_SETTING_SPEED:
        *(uint64_t *)place = (uint64_t)number;
        break;
    case CCDTG_SETTING_INT:
        *(int32_t *)place = (int32_t)number;
        break;
    case CCDTG_SETTING_PATH:
        break;
    default:
        *(uint32_t *)place = (uint32_t)number;
        break;
    }
}

static double load(const CcdtgSettings *settings, const Setting *setting)
{
    const void *place = (const char *)settings + setting->offset;
    switch (setting->info.type) {
    case CCDTG_SETTING_DOUBLE:
        return *(const double *)place;
    case CCDTG_SETTING_UINT64:
    case CCDTG_SETTING_SPEED:
        return (double)*(const uint64_t *)place;
    case CCDTG_SETTING_INT:
        return *(const int32_t *)place;
    case CCDTG_SETTING_PATH:
        return NAN;
    default:
        return *(const uint32_t *)place;
    }
}

CcdtgSettings *ccdtg_settings_new(void)
{
    CcdtgSettings *settings = g_new0(CcdtgSettings, 1);
    for (const Setting *setting = setting_table(); setting->info.name; setting++)
        store(settings, setting, setting->info.initial);
    return settings;
}

CcdtgSettings *ccdtg_settings_copy(const CcdtgSettings *settings)
{
    CcdtgSettings *copy = g_memdup2(settings, sizeof *settings);
    copy->scene_location = g_strdup(settings->scene_location);
    return copy;
}

void ccdtg_settings_free(CcdtgSettings *settings)
{
    if (settings)
        g_free(settings->scene_location);
    g_free(settings);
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
    return setting->offset == offsetof(CcdtgSettings, exposure_ns) ||
           setting->offset == offsetof(CcdtgSettings, oscillator_hz);
}

static bool check_number(const Setting *setting, double number, GError **error)
{
    const CcdtgSettingInfo *info = &setting->info;
    const bool whole = info->type != CCDTG_SETTING_DOUBLE && !is_rounded(setting);
    const bool in_range =
        number >= info->minimum && number <= info->maximum && (!whole || number == floor(number));
    if (info->type == CCDTG_SETTING_PATH)
        return error_value(error, "%s takes a file name", info->name);
    if (info->choices && !(in_range && is_listed(info, (uint32_t)number)))
        return error_value(error, "%s has no value %g", info->name, number);
    return in_range ||
           error_value(error, "%s=%.15g: it takes a %snumber from %.15g to %.15g", info->name,
                       number, whole ? "whole " : "", info->minimum, info->maximum);
}

bool ccdtg_settings_set_number(CcdtgSettings *settings, const char *name, double number,
                               GError **error)
{
    const Setting *setting = find(name, error);
    /* An exposure of 0 turns the shutter off, so nothing else may round to it. */
    if (setting && is_rounded(setting) && number > 0)
        number = MAX(round(number), 1);
    if (!setting || !check_number(setting, number, error))
        return false;
    store(settings, setting, number);
    const size_t offset = setting->offset;
    settings->exposure_writes += offset == offsetof(CcdtgSettings, exposure_ns);
    settings->scan_writes += offset == offsetof(CcdtgSettings, mode) ||
                             offset == offsetof(CcdtgSettings, standard) ||
                             offset == offsetof(CcdtgSettings, af_shift);
    return true;
}

bool ccdtg_settings_set(CcdtgSettings *settings, const char *name, const char *text, GError **error)
{
    const Setting *setting = find(name, error);
    if (!setting)
        return false;
    if (setting->info.type == CCDTG_SETTING_PATH) {
        char *path = text && *text ? g_strdup(text) : NULL;
        g_free(settings->scene_location);
        settings->scene_location = path;
        return true;
    }
    double number = setting->info.initial;
    return (!text || setting_from_text(&setting->info, text, &number, error)) &&
           ccdtg_settings_set_number(settings, name, number, error);
}

double ccdtg_settings_get_number(const CcdtgSettings *settings, const char *name)
{
    const Setting *setting = setting_named(name);
    return setting ? load(settings, setting) : NAN;
}

char *ccdtg_settings_get(const CcdtgSettings *settings, const char *name)
{
    const Setting *setting = setting_named(name);
    if (!setting)
        return NULL;
    if (setting->info.type == CCDTG_SETTING_PATH)
        return g_strdup(settings->scene_location);
    return setting_to_text(&setting->info, load(settings, setting));
}

void ccdtg_settings_keep_family(CcdtgSettings *settings, const char *sensor)
{
    settings->family = sensor ? catalogue_find(sensor) : NULL;
}

bool settings_check(const char *name, const char *text, GError **error)
{
    CcdtgSettings scratch = {0};
    const bool good = ccdtg_settings_set(&scratch, name, text, error);
    g_free(scratch.scene_location);
    return good;
}

bool setting_differs(const Setting *setting, const CcdtgSettings *a, const CcdtgSettings *b)
{
    if (setting->info.type == CCDTG_SETTING_PATH)
        return g_strcmp0(a->scene_location, b->scene_location) != 0;
    return load(a, setting) != load(b, setting);
}

void setting_copy(const Setting *setting, CcdtgSettings *to, const CcdtgSettings *from)
{
    if (setting->info.type == CCDTG_SETTING_PATH)
        ccdtg_settings_set(to, setting->info.name, from->scene_location, NULL);
    else
        store(to, setting, load(from, setting));
}
