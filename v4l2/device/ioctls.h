/* The tables in which device.c looks up an ioctl. Each ends with a zeroed row. */
#pragma once

#include "v4l2/device/file.h"

typedef struct {
    uint32_t request;
    bool needs_priority; /* it fails with EBUSY while another open file has a higher priority */
    int (*handle)(DeviceFile *file, void *argument); /* returns 0 or an errno */
} Ioctl;

extern const Ioctl IDENTITY_IOCTLS[], FORMATS_IOCTLS[], CONTROLS_IOCTLS[], EVENTS_IOCTLS[],
    QUEUE_IOCTLS[];
/* Standards and rectangles, which a webcam lacks. */
extern const Ioctl VIDEO_CAMERA_IOCTLS[];
