/* A raw frame of even light, from a file, for correcting shading. It never changes, and any thread
 * may share it. */
#pragma once

#include "ccdtg.h"

typedef struct {
    int32_t width, height;
    uint16_t samples[]; /* with the ADC's code in the top bits */
} FlatFrame;

FlatFrame *flat_frame_read(const char *path, GError **error);

/* Makes `*held` a reference to `frame`, and lets go of what it was. Either may be NULL. */
void flat_frame_replace(FlatFrame **held, FlatFrame *frame);
