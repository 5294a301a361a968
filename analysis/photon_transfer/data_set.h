/* Lists the images of a camera's measurements, from an EMVA 1288 descriptor or a plain folder. */
#pragma once

#include "ccdtg.h"

/* Two or more images that were taken alike. */
typedef struct {
    GPtrArray *paths;
    bool is_dark;
    double exposure_ns, photons; /* NaN if unknown */
} Stack;

typedef struct {
    GArray *stacks;
    char *descriptor;  /* its path; NULL for a plain folder */
    int32_t bit_depth; /* 0 if unknown */
} DataSet;

/* `path` is a folder or a descriptor. Call data_set_clear even if this fails. */
bool data_set_open(DataSet *set, const char *path, GError **error);
void data_set_clear(DataSet *set);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DataSet, data_set_clear)
