/* The key files of camera/presets/, which the build embeds. */
#pragma once

/* NULL if no preset has that name, in either letter case. */
const char *built_in_preset_text(const char *name);
/* As a list for a message. */
const char *built_in_preset_names(void);
