/* The syntax of key files: from text to names and values, each with its line. */
#pragma once

#include "ccdtg.h"

typedef struct {
    char *key;   /* as written */
    char *name;  /* the key in lower case */
    char *value; /* with no quotes or comment */
    int32_t line;
} KeyFileEntry;

/* An array of KeyFileEntry, in order. A relative path in the text is relative to `folder`. */
GArray *key_file_entries(const char *text, const char *folder, GError **error);
