#include "camera/settings/built_in_presets.h"

#include <glib.h>

#include "camera/presets/embedded.h"

static const struct {
    const char *name, *text;
} PRESETS[] = {EMBEDDED_PRESETS};

const char *built_in_preset_text(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(PRESETS); i++) {
        if (g_ascii_strcasecmp(PRESETS[i].name, name) == 0)
            return PRESETS[i].text;
    }
    return NULL;
}

const char *built_in_preset_names(void)
{
    return EMBEDDED_PRESET_NAMES;
}
