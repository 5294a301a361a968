/* The syntax of key files: from text to names and values, each with its line. */
#pragma once

#include "ccdtg.h"

typedef struct {
    char *key;   /* as written */
    char *name;  /* the key in lower case */
    char *value; /* with no quotes or comment */
    int32_t line;
} KeyFileEntry;

typedef struct {
    const char *header; /* of the group to read, such as "[sensor]" */
    size_t most_bytes;
    /* `word` is the value as it would be if it were no path. The function may strip its spaces. */
    bool (*is_path)(const char *name, char *word);
} KeyFileKind;

/* An array of KeyFileEntry, in order. A relative path in the text is relative to `folder`. */
GArray *key_file_syntax_read(const KeyFileKind *kind, const char *text, const char *folder,
                             GError **error);
