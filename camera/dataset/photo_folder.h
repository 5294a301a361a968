/* A data set's photos: their list, and those that were decoded last. Any thread may use it. */
#pragma once

#include "scene/photo.h"

typedef struct PhotoFolder PhotoFolder;

/* `path` is a folder, whose subfolders count too, or one photo. Hidden files are left out, and so
 * are subfolders that hold a file named `marker`. */
PhotoFolder *photo_folder_open(const char *path, const char *marker, GError **error);
void photo_folder_free(PhotoFolder *folder);

/* The paths from the folder, in the order of their bytes. There is at least one. */
const GPtrArray *photo_folder_names(const PhotoFolder *folder);
/* Free with g_free. */
char *photo_folder_path(const PhotoFolder *folder, guint index);

/* A file that fails is not tried again. Give the result back with photo_folder_release. */
Photo **photo_folder_acquire(PhotoFolder *folder, guint index, GError **error);
void photo_folder_release(Photo **photo);
