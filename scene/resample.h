/* Scales a photo to fill the sensor's view. It is cropped, never stretched. */
#pragma once

#include "scene/photo.h"

Picture resample_picture(const Photo *photo);
