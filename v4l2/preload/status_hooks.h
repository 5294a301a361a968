/* Each takes the result of a real call, with its errno. */
#pragma once

#include <stdbool.h>
#include <sys/stat.h>

/* Whether it missed a file of ours, and then that file's status. */
bool status_hooks_emulate(long result, int folder, const char *path, struct stat *status);

/* These return the result that the program is to see. */
int status_hooks_amend(int result, int folder, const char *path, struct stat *status);
int status_hooks_amend_extended(int result, int folder, const char *path, struct statx *extended);
int status_hooks_amend_access(int result, int folder, const char *path, int mode);
