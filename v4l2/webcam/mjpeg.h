/* A frame of Motion-JPEG: baseline and 4:2:2, as a webcam's. */
#pragma once

#include "ccdtg.h"

/* Takes YUYV. Returns how many bytes it wrote, or 0 if they would be more than `room`. */
size_t mjpeg_encode(const CcdtgImage *picture, uint8_t *to, size_t room);
