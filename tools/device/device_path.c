#include "tools/device/device_path.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_PATH "/dev/video90"

GOptionEntry device_path_option(char **given)
{
    return (GOptionEntry){
        "device", 'd', 0, G_OPTION_ARG_FILENAME, given, "The device's path [" DEFAULT_PATH "]",
        "PATH"};
}

char *device_path_resolve(const char *given, GError **error)
{
    given = given ? given : DEFAULT_PATH;
    g_autofree char *folder = g_path_get_dirname(given);
    g_autofree char *name = g_path_get_basename(given);
    g_autofree char *shown = g_filename_display_name(given);
    char real[PATH_MAX];
    if (!realpath(folder, real))
        error_value(error, "the device \"%s\" has no folder: %s", shown, g_strerror(errno));
    else if (strchr(given, '\n') || strchr(real, '\n') || strlen(name) > NAME_MAX ||
             g_str_has_suffix(given, "/"))
        error_value(error, "\"%s\" cannot be a device's path", shown);
    else
        return g_build_filename(real, name, NULL);
    return NULL;
}
