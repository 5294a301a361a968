/* The values in a CcdtgSettings, by their rows. Nothing here checks a value, counts a write or
 * marks a setting as given; an Assignment does those. */
#pragma once

#include "camera/settings/setting_table.h"

/* NaN for a path or a list. */
double setting_load(const Setting *setting, const CcdtgSettings *settings);
void setting_store(const Setting *setting, CcdtgSettings *settings, double number);

/* The table's, but for a webcam's automatic modes. */
double setting_default(const Setting *setting, const CcdtgSettings *settings);

/* NULL if it is unset, or is neither a path nor a list. */
const char *setting_load_text(const Setting *setting, const CcdtgSettings *settings);
/* `files` has what a path's file held. */
void setting_store_text(const Setting *setting, CcdtgSettings *settings, const char *text,
                        const FileContents *files);

bool setting_differs(const Setting *setting, const CcdtgSettings *a, const CcdtgSettings *b);
void setting_copy(const Setting *setting, CcdtgSettings *to, const CcdtgSettings *from);

/* Whether they name the same built-in scene, and would put a file's picture there in the same way.
 */
bool settings_place_scene_alike(const CcdtgSettings *a, const CcdtgSettings *b);
