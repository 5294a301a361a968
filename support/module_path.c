#include "support/module_path.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The folder of the library or the program that this code is linked into. */
static bool find_own_folder(char folder[PATH_MAX])
{
    static const char HERE = 0;
    Dl_info info;
    struct link_map *object = NULL;
    if (!dladdr1(&HERE, &info, (void **)&object, RTLD_DL_LINKMAP) ||
        !realpath(*object->l_name ? object->l_name : "/proc/self/exe", folder))
        return false;
    *strrchr(folder, '/') = '\0';
    return true;
}

static bool find_in(const char *folder, const char *below, const char *file_name,
                    char path[PATH_MAX])
{
    char trial[2 * PATH_MAX];
    snprintf(trial, sizeof trial, "%s/%s/%s", folder, below, file_name);
    return realpath(trial, path) != NULL;
}

bool module_path_find(const char *build_folder, const char *file_name, char path[PATH_MAX])
{
    char own[PATH_MAX];
    if ((find_own_folder(own) &&
         (find_in(own, ".", file_name, path) || find_in(own, build_folder, file_name, path))) ||
        find_in(CCDTG_MODULE_FOLDER, ".", file_name, path))
        return true;
    snprintf(path, PATH_MAX, "%s/%s", CCDTG_MODULE_FOLDER, file_name);
    return false;
}
