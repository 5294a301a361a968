/* A raster holds the samples of a picture file, with the file's description of their colour,
 * orientation and pixel shape. */
#pragma once

#include "support/colour.h"
#include "support/error.h"

/* I420 comes only from video, never from a file. */
typedef enum { SAMPLES_U8, SAMPLES_U16, SAMPLES_FLOAT, SAMPLES_I420 } SampleType;

/* Each value is the number of colour channels. CMYK is stored inverted, as the share of light that
 * each ink passes. */
typedef enum { MODEL_GREY = 1, MODEL_RGB = 3, MODEL_CMYK = 4 } RasterModel;

/* The orientation tag of TIFF and EXIF, which runs from 1 to 8. From 5 on, rows and columns are
 * swapped. */
enum {
    ORIENTATION_UPRIGHT = 1,
    ORIENTATION_BOTTOM_UP = 4,
    ORIENTATION_FIRST_TRANSPOSED = 5,
    ORIENTATION_LAST = 8
};

enum { RASTER_MOST_MEGAPIXELS = 250 };
/* The limit of a float sample, where white is 1. It is far above any lamp, and small enough that no
 * sum can overflow. */
#define RASTER_BRIGHTEST 1e9F

typedef struct {
    int32_t width, height; /* as stored, before orientation; so is the pixel aspect */
    double pixel_aspect;   /* a pixel's width over its height */
    int32_t orientation;   /* any other number counts as upright */
    SampleType type;
    RasterModel model;
    int32_t channels; /* the model's, plus one for alpha, which is not premultiplied */
    void *samples;

    /* A table from integer codes to linear light. If it is NULL, integers have sRGB's curve. Floats
     * are always linear. */
    float *to_linear;
    /* From the file's linear RGB to sRGB's primaries and white. NULL if it has those. */
    Matrix3 *to_srgb;
    /* Whether light can exceed white, so that the file's lamps are not clipped. */
    bool high_dynamic_range;
    /* A profile that has not been applied yet. It overrules `to_linear` and `to_srgb`. */
    GBytes *icc_profile;
    bool from_png;
} Raster;

/* The picture once it is turned upright. Pixel (x, y) starts at the sample with the index origin +
 * x * x_step + y * y_step. */
typedef struct {
    int32_t width, height;
    double pixel_aspect;
    ptrdiff_t origin, x_step, y_step;
} RasterLayout;

bool raster_check_size(int64_t width, int64_t height, int32_t longest_side, GError **error);

/* A raster of zeros that is upright and sRGB, with square pixels. Too large a size is an error. */
Raster *raster_new(int64_t width, int64_t height, SampleType type, RasterModel model, bool alpha,
                   int32_t longest_side, GError **error);
void raster_free(Raster *raster);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Raster, raster_free)

/* error_file, for functions that return a pointer. */
#define RASTER_FAIL_NULL(...) (error_file(__VA_ARGS__), NULL)

size_t raster_sample_bytes(SampleType type);
/* How many values an integer type has; 0 for the others. */
int32_t raster_levels(SampleType type);

size_t raster_sample_count(const Raster *raster);
void *raster_row(const Raster *raster, int32_t y);
RasterLayout raster_layout(const Raster *raster);

/* Sets the pixel aspect from the pixels per unit of length, across and down. It ignores densities
 * that are zero or invalid. */
void raster_set_density(Raster *raster, double across, double down);

static inline bool raster_has_alpha(const Raster *raster)
{
    return raster->channels > (int32_t)raster->model;
}

/* A sample of an integer raster. */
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

/* A sample of any type, scaled so that an integer's largest value is 1. */
static inline float raster_value(const Raster *raster, ptrdiff_t index)
{
    if (raster->type == SAMPLES_FLOAT)
        return ((const float *)raster->samples)[index];
    return (float)raster_code(raster, index) /
           (raster->type == SAMPLES_U8 ? UINT8_MAX : UINT16_MAX);
}
