/* Settings' values as people write them. Neither direction depends on the locale. */
#pragma once

#include "ccdtg.h"

/* The caller checks the number against the setting's range. */
bool setting_from_text(const CcdtgSettingInfo *info, const char *text, double *number,
                       GError **error);
char *setting_to_text(const CcdtgSettingInfo *info, double number);
