/* A device's settings as text: a [ccdtg] group with a line for each. */
#pragma once

#include "camera/settings/key_file_format.h"
#include "ccdtg.h"

/* A picture's relative name is taken from `folder`. */
CcdtgSettings *key_file_read(const char *text, const char *folder, GError **error);
/* Only what differs from the defaults, so that equal settings give equal text. */
char *key_file_write(const CcdtgSettings *settings);
