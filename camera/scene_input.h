/* Puts a scene in front of the sensor: a drawing, a picture file, or video. */
#pragma once

#include "camera/state.h"
#include "sensor/charge/render.h"

/* Brings the sensor and its scene up to the active settings. That can take long, so it is left
 * until a frame is read: a live stream may drop the frame. Returns false if it was cancelled. */
bool scene_input_prepare(CcdtgCamera *camera);
/* Whether the scene is a clip with too many pictures in a frame's reach to keep them all. That
 * depends on the settings alone. */
bool scene_input_is_dense(const CcdtgCamera *camera);
/* Such a clip needs this before each render, as part of its work. The sensor's maps then depend on
 * these fields alone. Returns false if it was cancelled. */
bool scene_input_expose_fields(CcdtgCamera *camera, const Fields *fields);
/* Work between these two can be cancelled, and the scene then counts as undrawn. Each returns false
 * if it is. Only work that may lose its frame can be cancelled by a change, or before it begins. */
bool scene_input_begin_work(CcdtgCamera *camera, bool may_lose_frame);
bool scene_input_end_work(CcdtgCamera *camera);
/* Sets the error for that, and returns false. */
bool scene_input_report_cancel(GError **error);
/* Call it before that, if this kind of truth is to be read. */
void scene_input_want_truth(CcdtgCamera *camera, CcdtgOutput output);

/* The photo as these settings put it before the sensor. The result shares its samples. */
Photo scene_input_place(const Photo *photo, const Setup *setup);
