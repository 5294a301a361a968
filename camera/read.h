/* The current frame as pixels: raw, processed or truth. */
#pragma once

#include "camera/state.h"

/* Gives the ISP the fields of earlier frames that are still shown, as reading those frames would
 * have done. */
void read_held_fields(CcdtgCamera *camera);

/* NULL if the frame has no picture. During a slow shutter they are of the picture that is held. */
const Measured *read_statistics(CcdtgCamera *camera);

/* Raw or truth of the current frame, from a sensor that has its scene. */
void read_area(const CcdtgCamera *camera, const Imager *sensor, CcdtgOutput output,
               CcdtgRectangle area, const CcdtgImage *image);
