/* The hooks for stat, access and their like. The real call comes first, and nearly always gives the
 * answer. Each function here takes that call's result, and reads its errno. */
#pragma once

#include <stdbool.h>
#include <sys/stat.h>

/* If the real call found no file, and the path is one of ours, fills `status` and returns true. */
bool status_hooks_emulate(long result, int folder, const char *path, struct stat *status);

/* These return the result that the program is to see. */
int status_hooks_amend(int result, int folder, const char *path, struct stat *status);
int status_hooks_amend_extended(int result, int folder, const char *path, struct statx *extended);
int status_hooks_amend_access(int result, int folder, const char *path, int mode);
