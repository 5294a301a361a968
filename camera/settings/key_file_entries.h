/* The entries of a key file of settings. */
#pragma once

#include "support/key_file_syntax.h"

/* An array of KeyFileEntry, in order. A relative path in the text is relative to `folder`. */
GArray *key_file_entries(const char *text, const char *folder, GError **error);
