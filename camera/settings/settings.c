#include "camera/settings/settings.h"

#include <math.h>

#include "camera/settings/setting_text.h"

void setting_store(const Setting *setting, CcdtgSettings *settings, double number)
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
    case CCDTG_SETTING_NUMBERS:
        break;
    default:
        *(uint32_t *)place = (uint32_t)number;
        break;
    }
}

double setting_load(const Setting *setting, const CcdtgSettings *settings)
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
    case CCDTG_SETTING_NUMBERS:
        return NAN;
    default:
        return *(const uint32_t *)place;
    }
}

double setting_default(const Setting *setting, const CcdtgSettings *settings)
{
    if (settings->webcam && SETTING_IS(setting, auto_exposure))
        return 1;
    return settings->webcam && SETTING_IS(setting, wb_mode) ? WB_AUTO : setting->info.initial;
}

const char *setting_load_text(const Setting *setting, const CcdtgSettings *settings)
{
    return setting_is_text(setting) ? G_STRUCT_MEMBER(const char *, settings, setting->offset)
                                    : NULL;
}

static char **text_member(const Setting *setting, CcdtgSettings *settings)
{
    return G_STRUCT_MEMBER_P(settings, setting->offset);
}

void setting_store_text(const Setting *setting, CcdtgSettings *settings, const char *text,
                        const FileContents *files)
{
    char *copy = g_strdup(text);
    g_free(*text_member(setting, settings));
    *text_member(setting, settings) = copy;
    if (SETTING_IS(setting, illuminant_location))
        settings->files.measured_light = files->measured_light;
    if (SETTING_IS(setting, sensor_location))
        settings->files.sensor = files->sensor;
    if (SETTING_IS(setting, script_location)) {
        GArray *script = files->script ? g_array_ref(files->script) : NULL;
        g_clear_pointer(&settings->files.script, g_array_unref);
        settings->files.script = script;
    }
    if (SETTING_IS(setting, flat_field_location))
        flat_frame_replace(&settings->files.flat_frame, files->flat_frame);
}

CcdtgSettings *ccdtg_settings_new(void)
{
    CcdtgSettings *settings = g_new0(CcdtgSettings, 1);
    for (const Setting *setting = setting_table(); setting->info.name; setting++)
        setting_store(setting, settings, setting->info.initial);
    return settings;
}

CcdtgSettings *ccdtg_settings_copy(const CcdtgSettings *settings)
{
    CcdtgSettings *copy = g_memdup2(settings, sizeof *settings);
    for (const Setting *setting = setting_table(); setting->info.name; setting++) {
        if (setting_is_text(setting))
            *text_member(setting, copy) = g_strdup(setting_load_text(setting, settings));
    }
    copy->files.flat_frame = NULL;
    flat_frame_replace(&copy->files.flat_frame, settings->files.flat_frame);
    if (copy->files.script)
        g_array_ref(copy->files.script);
    if (copy->supplied)
        g_ptr_array_ref(copy->supplied);
    return copy;
}

void ccdtg_settings_free(CcdtgSettings *settings)
{
    if (!settings)
        return;
    for (const Setting *setting = setting_table(); setting->info.name; setting++) {
        if (setting_is_text(setting))
            g_free(*text_member(setting, settings));
    }
    flat_frame_replace(&settings->files.flat_frame, NULL);
    g_clear_pointer(&settings->files.script, g_array_unref);
    g_clear_pointer(&settings->supplied, g_ptr_array_unref);
    g_free(settings);
}

double ccdtg_settings_get_number(const CcdtgSettings *settings, const char *name)
{
    const Setting *setting = setting_named(name);
    return setting ? setting_load(setting, settings) : NAN;
}

bool ccdtg_settings_differ(const CcdtgSettings *a, const CcdtgSettings *b, size_t index)
{
    return ccdtg_setting_at(index) && setting_differs(&setting_table()[index], a, b);
}

char *ccdtg_settings_get(const CcdtgSettings *settings, const char *name)
{
    const Setting *setting = setting_named(name);
    if (!setting)
        return NULL;
    if (setting_is_text(setting))
        return g_strdup(setting_load_text(setting, settings));
    return setting_to_text(&setting->info, setting_load(setting, settings));
}

void ccdtg_settings_keep_family(CcdtgSettings *settings, const char *sensor)
{
    const SensorPart *part = sensor ? catalogue_find(sensor) : NULL;
    settings->family = part && !part->file ? part : NULL;
}

static bool same_spectrum(const Spectrum *a, const Spectrum *b)
{
    int32_t i = 0;
    while (i < SPECTRUM_SAMPLES && a->v[i] == b->v[i])
        i++;
    return i == SPECTRUM_SAMPLES;
}

bool setting_differs(const Setting *setting, const CcdtgSettings *a, const CcdtgSettings *b)
{
    if (!setting_is_text(setting))
        return setting_load(setting, a) != setting_load(setting, b);
    /* A file that is named again may have changed. */
    return g_strcmp0(setting_load_text(setting, a), setting_load_text(setting, b)) != 0 ||
           (SETTING_IS(setting, illuminant_location) &&
            !same_spectrum(&a->files.measured_light, &b->files.measured_light)) ||
           (SETTING_IS(setting, sensor_location) && a->files.sensor != b->files.sensor) ||
           (SETTING_IS(setting, flat_field_location) && a->files.flat_frame != b->files.flat_frame);
}

void setting_copy(const Setting *setting, CcdtgSettings *to, const CcdtgSettings *from)
{
    if (setting_is_text(setting))
        setting_store_text(setting, to, setting_load_text(setting, from), &from->files);
    else
        setting_store(setting, to, setting_load(setting, from));
}

bool settings_place_scene_alike(const CcdtgSettings *a, const CcdtgSettings *b)
{
    return a->scene == b->scene && a->flat_color == b->flat_color &&
           a->highlight_boost == b->highlight_boost && a->scene_fit == b->scene_fit &&
           a->scene_shift_x == b->scene_shift_x && a->scene_shift_y == b->scene_shift_y;
}
