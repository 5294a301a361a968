/* Sets a setting by its name, reading whatever file the value names. */
#pragma once

#include "camera/settings/assignment.h"

/* The first half of ccdtg_settings_set, which is all that can fail. */
Assignment *setter_prepare(const char *name, const char *text, GError **error);
