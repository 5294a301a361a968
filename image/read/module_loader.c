#include "image/read/module_loader.h"

#include <dlfcn.h>
#include <string.h>

#include "support/module_path.h"

const ImageModule *module_loader_open(const char *purpose, GError **error)
{
#ifdef HAS_IMAGE_MODULE
    char path[PATH_MAX];
    /* If the module is missing, dlopen fails and gives the message. */
    (void)module_path_find("../image", IMAGE_MODULE_FILE, path);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const ImageModule *module = library ? dlsym(library, "ccdtg_image_module") : NULL;
    if (module && strcmp(module->version, CCDTG_VERSION) == 0)
        return module;
    const char *cause = module ? "it belongs to another version" : dlerror();
#else
    const char *cause = "this build leaves it out; see the Meson option image-module";
#endif
    return RASTER_FAIL_NULL(
        error, "%s needs ccdtg's module " IMAGE_MODULE_FILE ", which cannot be loaded (%s)",
        purpose, cause);
}
