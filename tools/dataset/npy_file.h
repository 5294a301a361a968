/* NumPy's .npy format, for arrays of 16-bit codes. */
#pragma once

#include "ccdtg.h"

typedef struct {
    uint16_t *samples;
    int32_t shape[3]; /* the first is 0 for two dimensions */
} NpyArray;

size_t npy_sample_count(const NpyArray *array);

/* The file gets its name when it is whole. Until then it ends in ".partial", so that what a killed
 * run leaves is used again by the next. */
bool npy_file_save(const char *path, const NpyArray *array, GError **error);
/* Whether there is a file of the size that such an array has. */
bool npy_file_is_whole(const char *path, const NpyArray *array);
