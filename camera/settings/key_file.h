/* Reads and writes key files, which hold a V4L2 device's settings or a preset as text: the line
 * "[ccdtg]", and then a line such as "shutter=1/500" for each setting. */
#pragma once

#include "camera/settings/key_file_format.h"
#include "ccdtg.h"

/* A relative path in the text is relative to `folder`. */
CcdtgSettings *key_file_read(const char *text, const char *folder, GError **error);
/* Writes only the settings that differ from the table's defaults, so equal settings give equal
 * text. A preset's values stand in place of its name. */
char *key_file_write(const CcdtgSettings *settings);

/* Every file that the settings name, themselves or through their preset's key files. */
GStrv key_file_inputs(const CcdtgSettings *settings);

/* The setting whose file hides this choice, as scene-location hides scene. NULL if there is none.
 */
const char *key_file_hider_of(const char *name);
