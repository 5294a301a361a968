/* Loads the module of picture decoders when a file first needs it. */
#pragma once

#include "image/read/module_calls.h"

/* The module is never unloaded. `purpose` names what needs it, such as "TIFF", for the error. */
const ImageModule *module_loader_open(const char *purpose, GError **error);
