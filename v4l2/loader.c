#include "v4l2/loader.h"

#include <dlfcn.h>
#include <stdio.h>

#include "support/module_path.h"

#define DEVICE_LIBRARY "libccdtg-v4l2-device.so"

bool loader_find(const char *library, char path[PATH_MAX])
{
    return module_path_find("../v4l2", library, path);
}

const DeviceCalls *loader_device(void)
{
    char path[PATH_MAX];
    /* If the library is missing, dlopen fails and gives the message. */
    (void)loader_find(DEVICE_LIBRARY, path);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const DeviceCalls *calls = library ? dlsym(library, "ccdtg_v4l2_device") : NULL;
    if (!calls)
        fprintf(stderr, "ccdtg: cannot load the V4L2 device: %s\n", dlerror());
    return calls;
}
