#include "v4l2/loader.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEVICE_LIBRARY "libccdtg-v4l2-device.so"

/* Of the library or the program that this code is linked into. */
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

static bool find_in(const char *folder, const char *below, const char *library, char path[PATH_MAX])
{
    char trial[2 * PATH_MAX];
    snprintf(trial, sizeof trial, "%s/%s/%s", folder, below, library);
    return realpath(trial, path) != NULL;
}

bool loader_find(const char *library, char path[PATH_MAX])
{
    char own[PATH_MAX];
    return (find_own_folder(own) &&
            (find_in(own, ".", library, path) || find_in(own, "../v4l2", library, path))) ||
           find_in(CCDTG_V4L2_FOLDER, ".", library, path);
}

const DeviceCalls *loader_device(void)
{
    char path[PATH_MAX];
    void *library =
        dlopen(loader_find(DEVICE_LIBRARY, path) ? path : CCDTG_V4L2_FOLDER "/" DEVICE_LIBRARY,
               RTLD_NOW | RTLD_LOCAL);
    const DeviceCalls *calls = library ? dlsym(library, "ccdtg_v4l2_device") : NULL;
    if (!calls)
        fprintf(stderr, "ccdtg: cannot load the V4L2 device: %s\n", dlerror());
    return calls;
}
