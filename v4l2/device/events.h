/* Control events. From a file's first subscription on, a thread watches the shared controls. */
#pragma once

#include "v4l2/device/ioctls.h"

/* Ends that thread. */
void events_stop(DeviceFile *file);
