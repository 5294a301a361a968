/* The thread that runs the camera in real time, and fills the queued buffers. */
#pragma once

#include "v4l2/device/file.h"

/* Returns 0 or an errno. */
int stream_start(DeviceFile *file);
/* Ends the thread, and gives every buffer back to the program. */
void stream_stop(Queue *queue);
