/* A grid of samples as a scene. It fills the view: cropped, never stretched. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "sensor/scene/picture.h"

typedef enum { SAMPLES_U8, SAMPLES_U16, SAMPLES_FLOAT } SampleType;

typedef struct {
    int32_t width, height;
    double pixel_aspect;
    SampleType type;
    int32_t channels; /* 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA */
    void *samples;
    /* In samples. These can turn the picture without moving any. */
    ptrdiff_t origin, x_step, y_step, channel_step;
    float *to_linear; /* for each integer value */
    /* The factor for clipped whites, which in truth were brighter than a file can say. */
    float highlight_boost;
} Photo;

/* Upright and sRGB, with its samples not yet filled. NULL if there is no memory for it. */
Photo *photo_new(int32_t width, int32_t height, SampleType type, int32_t channels);
void photo_free(Photo *photo);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Photo, photo_free)

/* Row `y` as stored, before any turning. */
void *photo_stored_row(const Photo *photo, int32_t y);

/* Samples are linear light to the power of `gamma`, instead of sRGB. */
void photo_set_gamma(Photo *photo, double gamma);

/* Takes an EXIF orientation, 1 to 8. */
void photo_orient(Photo *photo, int32_t orientation);

Picture photo_picture(const Photo *photo);
