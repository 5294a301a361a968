/* A measured map of how sensitivity varies over the effective area. */
#pragma once

#include "ccdtg.h"

/* A coarse grid, whose highest cell is 1. */
typedef struct {
    int32_t width, height;
    float cells[];
} ShadingMap;

/* From a picture of any size, whose samples are in proportion to the sensitivity. Free with g_free.
 */
ShadingMap *shading_map_read(const char *path, GError **error);

/* Multiplies `count` values from column `first` of row `y`, in an area of that size. */
void shading_map_apply(const ShadingMap *map, int32_t width, int32_t height, int32_t y,
                       int32_t first, float *values, int32_t count);
