#include "camera/settings/key_file_entries.h"

#include "camera/settings/built_in_files.h"
#include "camera/settings/key_file_format.h"
#include "camera/settings/setting_table.h"

static bool is_path(const char *name, char *word)
{
    const Setting *setting = setting_named(name);
    return setting && setting->info.type == CCDTG_SETTING_PATH &&
           !built_in_file_text(setting, g_strstrip(word));
}

GArray *key_file_entries(const char *text, const char *folder, GError **error)
{
    static const KeyFileKind SETTINGS = {"[" KEY_FILE_GROUP "]", KEY_FILE_MOST_BYTES, is_path};
    return key_file_syntax_read(&SETTINGS, text, folder, error);
}
