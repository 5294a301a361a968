#include "camera/settings/built_in_files.h"

#include "camera/settings/embedded.h"

typedef struct {
    const char *name, *text;
} BuiltInFile;

static const BuiltInFile PRESETS[] = {EMBEDDED_PRESETS, {0}};
static const BuiltInFile SENSORS[] = {EMBEDDED_SENSORS, {0}};

const char *built_in_file_text(const Setting *setting, const char *value)
{
    if (!SETTING_IS(setting, preset) && !SETTING_IS(setting, sensor_location))
        return NULL;
    const BuiltInFile *file = SETTING_IS(setting, preset) ? PRESETS : SENSORS;
    while (file->name && g_ascii_strcasecmp(file->name, value) != 0)
        file++;
    return file->text;
}

const char *built_in_preset_names(void)
{
    return EMBEDDED_PRESET_NAMES;
}
