/* The current frame as pixels: raw, processed or truth. */
#pragma once

#include "camera/state.h"
#include "composite/encoder.h"

/* Gives the ISP the fields of earlier frames that are still shown, as reading those frames would
 * have done. Returns false if that was cancelled. */
bool read_held_fields(CcdtgCamera *camera);
/* Empties the ISP's field memories, and the camera's record of what they hold. */
void read_forget_fields(CcdtgCamera *camera);

/* NULL if the frame has no picture. During a slow shutter they are of the picture that is held. */
const Measured *read_statistics(CcdtgCamera *camera);

/* Raw or truth of the current frame, from a sensor that has its scene. */
void read_area(CcdtgCamera *camera, const Imager *sensor, CcdtgOutput output, CcdtgRectangle area,
               const CcdtgImage *image);

/* The last frame's lines as they leave the CCD. It must not be a gap. Returns false if that was
 * cancelled. */
bool read_taps(CcdtgCamera *camera, TappedLine *taps, int32_t columns, int32_t lines);

/* Calls `use` with all that the last frame's composite video is made from, unless that is
 * cancelled. If the frame has a picture, its scene must be prepared. */
bool read_composite(CcdtgCamera *camera, void (*use)(const CompositeSource *source, void *user),
                    void *user, GError **error);
