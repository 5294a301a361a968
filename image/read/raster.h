/* The samples of a picture file, and what the file says that they mean. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#include "support/colour.h"

/* I420 comes only from video, never from a file. */
typedef enum { SAMPLES_U8, SAMPLES_U16, SAMPLES_FLOAT, SAMPLES_I420 } SampleType;

/* The values are the numbers of channels. Inks are stored as the share of light that each passes.
 */
typedef enum { MODEL_GREY = 1, MODEL_RGB = 3, MODEL_CMYK = 4 } ColourModel;

/* As TIFF and EXIF number them, by the sides at which the first row and the first column lie. */
enum {
    ORIENTATION_UPRIGHT = 1,
    ORIENTATION_BOTTOM_UP = 4,
    ORIENTATION_FIRST_TRANSPOSED = 5,
    ORIENTATION_LAST = 8
};

enum { RASTER_MOST_MEGAPIXELS = 250 };
/* In whites. A lamp, not the sun; and finite, so that no sum can overflow. */
#define RASTER_BRIGHTEST 1e9F

typedef struct {
    int32_t width, height; /* as stored, like the pixel aspect */
    double pixel_aspect;   /* a pixel's width over its height */
    int32_t orientation;   /* any other number counts as upright */
    SampleType type;
    ColourModel model;
    int32_t channels; /* the model's, and one more if alpha follows. It is not premultiplied */
    void *samples;

    /* The light of each integer value. Without it integers are sRGB's. Floats are always linear. */
    float *to_linear;
    /* From the file's linear RGB to sRGB's primaries and white. NULL if it has those. */
    Matrix3 *to_srgb;
    /* Whether light can exceed white, so that the file's lamps are not clipped. */
    bool high_dynamic_range;
    /* Until it is applied. It overrules `to_linear` and `to_srgb`. */
    GBytes *icc_profile;
    bool from_png;
} Raster;

/* Where the samples of the upright picture lie, counted in samples. */
typedef struct {
    int32_t width, height;
    double pixel_aspect;
    ptrdiff_t origin, x_step, y_step;
} RasterLayout;

bool raster_check_size(int64_t width, int64_t height, int32_t longest_side, GError **error);

/* Upright, square and sRGB, and all zero. It refuses a size beyond the limits. */
Raster *raster_new(int64_t width, int64_t height, SampleType type, ColourModel model, bool alpha,
                   int32_t longest_side, GError **error);
void raster_free(Raster *raster);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Raster, raster_free)

/* Sets the error and returns false. */
bool raster_fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* The same, for functions that return a pointer. */
#define RASTER_FAIL_NULL(...) (raster_fail(__VA_ARGS__), NULL)

size_t raster_sample_bytes(SampleType type);
/* How many values an integer type has; 0 for the others. */
int32_t raster_levels(SampleType type);

size_t raster_sample_count(const Raster *raster);
void *raster_row(const Raster *raster, int32_t y);
RasterLayout raster_layout(const Raster *raster);

/* Takes pixels for each unit of length, across and down. It ignores values that say nothing. */
void raster_set_density(Raster *raster, double across, double down);

static inline bool raster_has_alpha(const Raster *raster)
{
    return raster->channels > (int32_t)raster->model;
}

/* Of an integer type. */
static inline int32_t raster_code(const Raster *raster, ptrdiff_t index)
{
    return raster->type == SAMPLES_U8 ? ((const uint8_t *)raster->samples)[index]
                                      : ((const uint16_t *)raster->samples)[index];
}

static inline void raster_set_code(const Raster *raster, ptrdiff_t index, uint32_t code)
{
    if (raster->type == SAMPLES_U8)
        ((uint8_t *)raster->samples)[index] = (uint8_t)code;
    else
        ((uint16_t *)raster->samples)[index] = (uint16_t)code;
}

/* Of any type, with an integer's largest value at 1. */
static inline float raster_value(const Raster *raster, ptrdiff_t index)
{
    if (raster->type == SAMPLES_FLOAT)
        return ((const float *)raster->samples)[index];
    return (float)raster_code(raster, index) /
           (raster->type == SAMPLES_U8 ? UINT8_MAX : UINT16_MAX);
}
