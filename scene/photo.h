/* A picture from a file or from video: its samples, and how to turn them into linear light. */
#pragma once

#include "image/read/raster.h"
#include "scene/draw/picture.h"
#include "scene/kernels.h"

enum { PHOTO_LONGEST_SIDE = 1000000 };

/* How a photo lies on the sensor. */
typedef struct {
    View sensor;       /* all of its effective pixels */
    bool one_to_one;   /* or else it is scaled to fill those */
    int32_t left, top; /* then the photosite that its first pixel lies on */
} Placement;

typedef struct {
    int32_t width, height;
    double pixel_aspect;
    SampleType type;
    int32_t channels; /* 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA */
    void *samples;
    /* Pixel (x, y) starts at sample origin + x * x_step + y * y_step. So a picture can be turned
     * or mirrored without moving its samples. */
    ptrdiff_t origin, x_step, y_step, channel_step;
    float *to_linear; /* for each integer value */
    Matrix3 *to_srgb; /* NULL if the primaries are sRGB's */
    bool high_dynamic_range;
    /* Clipped whites are multiplied by this, as they were brighter than a file can say. */
    float highlight_boost;
    Placement placement;
    /* Only for I420. photo_i420_row finds its planes. */
    VideoDecoding decoding;
    const SceneKernels *kernels;
} Photo;

/* Takes the raster's samples over, and frees it. */
Photo *photo_from_raster(Raster *raster);
/* From a picture file. The error names the file and the cause. */
Photo *photo_read(const char *path, GError **error);
void photo_free(Photo *photo);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Photo, photo_free)

/* `spent` is NULL, or a photo whose memory may be used again. The caller must still free it. */
Photo *photo_copy(const Photo *photo, Photo *spent);
/* The size of its samples. */
size_t photo_bytes(const Photo *photo);

/* Row `y` of plane 0, 1 or 2: Y, Cb or Cr. */
uint8_t *photo_i420_row(const Photo *photo, int32_t plane, int32_t y);

/* Adds columns `first` to `end` of a row to the sums, in linear light. Transparency is black. It
 * may add others too, up to `rows_stride` of the width. */
void photo_add_row(const Photo *photo, int32_t y, int32_t first, int32_t end, float weight,
                   float *const sums[RGB_PLANES]);

/* As photo_add_row. With no highlight boost, `kept` may be three rows that get its linear light. */
void photo_add_i420_row(const Photo *photo, int32_t y, int32_t first, int32_t end, float weight,
                        float *const sums[RGB_PLANES], float *const *kept);
