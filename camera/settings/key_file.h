/* Reads and writes key files, which hold a V4L2 device's settings as text: the line "[ccdtg]", and
 * then a line such as "shutter=1/500" for each setting. */
#pragma once

#include "camera/settings/key_file_format.h"
#include "ccdtg.h"

/* A relative path in the text is relative to `folder`. */
CcdtgSettings *key_file_read(const char *text, const char *folder, GError **error);
/* Writes only the settings that differ from the defaults, so equal settings give equal text. */
char *key_file_write(const CcdtgSettings *settings);
