/* The values in a CcdtgSettings, by their rows. Nothing here checks a value, counts a write or
 * marks a setting as given; an Assignment does those. */
#pragma once

#include "camera/settings/setting_table.h"

/* NaN for a path. */
double setting_load(const Setting *setting, const CcdtgSettings *settings);
void setting_store(const Setting *setting, CcdtgSettings *settings, double number);

/* NULL if it is unset, or is no path. */
const char *setting_load_path(const Setting *setting, const CcdtgSettings *settings);
/* `spectrum` is what the file held, if the setting is illuminant-location. */
void setting_store_path(const Setting *setting, CcdtgSettings *settings, const char *path,
                        const Spectrum *spectrum);

bool setting_differs(const Setting *setting, const CcdtgSettings *a, const CcdtgSettings *b);
void setting_copy(const Setting *setting, CcdtgSettings *to, const CcdtgSettings *from);
