/* The --device of ccdtg run and ccdtg set. */
#pragma once

#include "support/error.h"

GOptionEntry device_path_option(char **given);

/* Resolves the path's folder, so that every spelling of a path names the same device. NULL stands
 * for the default. */
char *device_path_resolve(const char *given, GError **error);
