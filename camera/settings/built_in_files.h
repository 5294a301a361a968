/* The key files of camera/presets/ and camera/sensors/, which the build embeds. */
#pragma once

#include "camera/settings/setting_table.h"

/* The file that this value of `preset` or `sensor-location` names, in either letter case. NULL if
 * the value is a path, or the setting is another. */
const char *built_in_file_text(const Setting *setting, const char *value);
/* As a list for a message. */
const char *built_in_preset_names(void);
