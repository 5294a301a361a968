/* Runs the camera from frame to frame, and decides when a change of settings takes effect. */
#pragma once

#include "camera/state.h"
#include "core/board/timed_writes.h"

/* Call it before a word or a pin is written. If another sensor or clock has been asked for, it
 * builds those chips now. With `write_now` it also writes the registers of the requested settings,
 * so that they do not undo the word or the pin later. */
Board *camera_settle_requests(CcdtgCamera *camera, bool write_now);

/* A new camera after a seek, for the cost of one. The frame must lie before LATEST_NS. */
CcdtgCamera *camera_new_at(const CcdtgSettings *settings, int64_t sequence, GError **error);

/* Takes the raster over, and looks at it in place of the settings' scene until it is given NULL. It
 * acts on the current frame, so call it between an advance and the first read. */
void camera_set_picture(CcdtgCamera *camera, Raster *raster);
