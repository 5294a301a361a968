/* Settings that have been checked and resolved, with their picture file loaded. */
#pragma once

#include <sys/stat.h>

#include "camera/resolve.h"
#include "scene/scene_file.h"
#include "sensor/colour_model.h"

typedef struct {
    CcdtgSettings *settings;
    Resolved resolved;
    ColourModel colour;
    SceneFile *scene_file; /* NULL without scene-location */
} Setup;

/* A picture that could not be read. Front ends offer their settings again at every later change, so
 * it is not decoded again until the file changes. */
typedef struct {
    char *path;
    struct stat status;
    GError *cause;
} RefusedFile;

/* It shares the picture of `previous`, which may be NULL, if that has the same file. */
Setup *setup_new(const CcdtgSettings *settings, const Setup *previous, RefusedFile *refused,
                 GError **error);
void setup_free(Setup *setup);
void setup_forget_refusal(RefusedFile *refused);

/* Whether a change between these settings leaves the scene as it was drawn. */
bool setup_draws_alike(const CcdtgSettings *a, const CcdtgSettings *b);
