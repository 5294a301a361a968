/* Files that appear under their names only when they are whole. */
#pragma once

#include <stdio.h>

#include "tools/command.h"

/* Returns false if it failed, leaving errno as the failure set it, or having set the error that
 * was given to write_file. */
typedef bool (*FileWriter)(FILE *file, const void *content);

bool write_file(const char *path, FileWriter write, const void *content, GError **error);
bool write_text_file(const char *path, const char *text, GError **error);

bool make_folder(const char *path, GError **error);
