#pragma once

#include "image/read/module_calls.h"

/* Loads the module, which then stays. `purpose` is the subject of the error's sentence. */
const ImageModule *module_loader_open(const char *purpose, GError **error);
