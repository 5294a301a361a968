#include "camera/settings/key_file.h"

#include "camera/settings/assignment.h"
#include "camera/settings/built_in_files.h"
#include "camera/settings/key_file_entries.h"
#include "camera/settings/settings.h"

CcdtgSettings *key_file_read(const char *text, const char *folder, GError **error)
{
    g_autoptr(GArray) entries = key_file_entries(text, folder, error);
    g_autoptr(CcdtgSettings) settings = entries ? ccdtg_settings_new() : NULL;
    for (guint i = 0; entries && i < entries->len; i++) {
        const KeyFileEntry *entry = &g_array_index(entries, KeyFileEntry, i);
        if (!ccdtg_settings_set(settings, entry->name, entry->value, error)) {
            g_prefix_error(error, "line %d: ", entry->line);
            return NULL;
        }
    }
    return g_steal_pointer(&settings);
}

char *key_file_write(const CcdtgSettings *settings)
{
    g_autoptr(CcdtgSettings) defaults = ccdtg_settings_new();
    /* A webcam and a sensor file have defaults of their own, which the reader will take again. */
    for (const Setting *setting = setting_table(); setting->info.name; setting++)
        setting_store(setting, defaults, setting_default(setting, settings));
    for (const SensorSetting *own = settings->files.sensor ? settings->files.sensor->file->settings
                                                           : NULL;
         own && own->name; own++)
        setting_store(setting_named(own->name), defaults, own->value);
    GString *text = g_string_new("[" KEY_FILE_GROUP "]\n");
    for (const Setting *setting = setting_table(); setting->info.name; setting++) {
        if (SETTING_IS(setting, preset) || !setting_differs(setting, settings, defaults))
            continue;
        g_autofree char *value = ccdtg_settings_get(settings, setting->info.name);
        g_autofree char *escaped = g_strescape(value, NULL);
        g_string_append_printf(text, "%s=\"%s\"\n", setting->info.name, escaped);
    }
    return g_string_free(text, FALSE);
}

static void add_file(GStrvBuilder *files, const Setting *setting, const char *path)
{
    if (path && setting->info.type == CCDTG_SETTING_PATH && !built_in_file_text(setting, path))
        g_strv_builder_add(files, path);
}

GStrv key_file_inputs(const CcdtgSettings *settings)
{
    g_autoptr(GStrvBuilder) files = g_strv_builder_new();
    for (const Setting *setting = setting_table(); setting->info.name; setting++)
        add_file(files, setting, setting_load_text(setting, settings));
    for (guint i = 0; settings->supplied && i < settings->supplied->len; i++) {
        const Assignment *supplied = settings->supplied->pdata[i];
        add_file(files, supplied->setting, supplied->text);
    }
    if (settings->files.sensor)
        g_strv_builder_addv(files, (const char **)settings->files.sensor->file->inputs);
    return g_strv_builder_end(files);
}

const char *key_file_hider_of(const char *name)
{
    const Setting *file = setting_named(name) ? setting_replacement(setting_named(name)) : NULL;
    return file ? file->info.name : NULL;
}
