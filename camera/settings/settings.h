/* Reading and writing the settings by name, beyond what the public functions do. */
#pragma once

#include "camera/settings/setting_table.h"

/* Whether ccdtg_settings_set would take that text. */
bool settings_check(const char *name, const char *text, GError **error);

bool setting_differs(const Setting *setting, const CcdtgSettings *a, const CcdtgSettings *b);
/* Copies one value, and leaves the counts of writes as they are. */
void setting_copy(const Setting *setting, CcdtgSettings *to, const CcdtgSettings *from);
