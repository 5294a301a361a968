/* A photo as a picture. It fills the view: cropped, never stretched. */
#pragma once

#include "scene/photo.h"

Picture photo_picture(const Photo *photo);
