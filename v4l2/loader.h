/* Finds the parts of the V4L2 device, in the build or where they are installed. */
#pragma once

#include <limits.h>

#include "v4l2/device_calls.h"

#define PRELOAD_LIBRARY "libccdtg-v4l2-preload.so"

bool loader_find(const char *library, char path[PATH_MAX]);
/* Loads the device's library, or prints why it cannot and returns NULL. The library is never
 * unloaded, because GLib does not allow that. */
const DeviceCalls *loader_device(void);
