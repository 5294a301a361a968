/* Video as the scene: the caller's latest picture, kept as a photo. */
#pragma once

#include "ccdtg.h"
#include "scene/photo.h"

typedef struct {
    Photo *photo;      /* NULL until a picture is shown */
    CcdtgFootage kind; /* that the photo was made for */
} VideoInput;

bool video_input_take(VideoInput *video, const CcdtgFootage *footage, InstructionSet instructions,
                      GError **error);
