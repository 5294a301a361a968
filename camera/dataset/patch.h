/* Reads a small part of a camera's frames, at a cost that follows the part's size.
 *
 * Only its own columns are worked out, and only its own rows see the photo. So it has the bytes of
 * the whole frame, but for the light that comes from afar: smear and flare take the rest of the
 * scene to be like the patch. */
#pragma once

#include "camera/state.h"

/* It points into itself, so it must stay where it is. */
typedef struct {
    CcdtgRectangle area; /* in the excerpt's own samples */
    SensorPart part;
    SensorArray array;
    Excerpt excerpt;
    Imager sensor;
} Patch;

/* The photosites that make an area of the frame, counted in the effective area. */
CcdtgRectangle patch_photosites(const CcdtgFormat *format, CcdtgRectangle area);

/* `area` lies within the picture of the camera's current frame. The photo has been placed. */
void patch_init(Patch *patch, const CcdtgCamera *camera, const Photo *photo, CcdtgRectangle area);
void patch_clear(Patch *patch);

/* Raw or truth, of whichever frame is current. */
void patch_read(const Patch *patch, CcdtgCamera *camera, CcdtgOutput output,
                const CcdtgImage *image);
