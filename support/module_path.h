/* Finds one of our modules, in the build tree or where it is installed. It uses no GLib. */
#pragma once

#include <limits.h>
#include <stdbool.h>

/* `build_folder` leads from any folder at the top of the build tree to the module, as in "../v4l2".
 * If the module is nowhere, this returns false and `path` is where it should be installed. */
bool module_path_find(const char *build_folder, const char *file_name, char path[PATH_MAX]);
