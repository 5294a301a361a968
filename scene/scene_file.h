/* What scene-location names: a picture or a video. A camera's setups share one. */
#pragma once

#include "scene/clip.h"
#include "scene/photo.h"

/* One of the two is NULL. */
typedef struct {
    Photo *photo;
    Clip *clip;
} SceneFile;

/* The error names the file and the cause. */
SceneFile *scene_file_read(const char *path, GError **error);
SceneFile *scene_file_ref(SceneFile *file);
void scene_file_unref(SceneFile *file);
