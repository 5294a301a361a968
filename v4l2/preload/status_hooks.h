/* Each takes the result of a real call, with its errno. */
#pragma once

#include <stdbool.h>
#include <sys/stat.h>

/* Whether it missed a file of ours, and then that file's status. */
bool status_of_missed(long result, int folder, const char *path, struct stat *status);

/* These return the result that the program is to see. */
int status_amend(int result, int folder, const char *path, struct stat *status);
int status_amend_extended(int result, int folder, const char *path, struct statx *extended);
int status_amend_access(int result, int folder, const char *path, int mode);
