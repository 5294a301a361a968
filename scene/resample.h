/* Paints a photo where its placement says. If it is scaled, it is cropped and never stretched. */
#pragma once

#include "scene/photo.h"

Picture resample_picture(const Photo *photo);
