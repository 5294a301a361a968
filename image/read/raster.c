#include "image/read/raster.h"

#include <math.h>

/* Programs round each density separately, so square pixels may have 2834 and 2835 per metre. */
static const double SQUARE_TOLERANCE = 0.001;

size_t raster_sample_bytes(SampleType type)
{
    return type == SAMPLES_FLOAT ? sizeof(float) : type == SAMPLES_U16 ? sizeof(uint16_t) : 1;
}

int32_t raster_levels(SampleType type)
{
    return type == SAMPLES_U8 ? UINT8_MAX + 1 : type == SAMPLES_U16 ? UINT16_MAX + 1 : 0;
}

bool raster_check_size(int64_t width, int64_t height, int32_t longest_side, GError **error)
{
    if (width < 1 || height < 1)
        return error_file(error, "it has no pixels");
    if (width > longest_side || height > longest_side ||
        width * height > RASTER_MOST_MEGAPIXELS * INT64_C(1000000))
        return error_file(error,
                          "it has %" G_GINT64_FORMAT " by %" G_GINT64_FORMAT
                          " pixels, and the limits are %d megapixels and %d on a side",
                          width, height, RASTER_MOST_MEGAPIXELS, longest_side);
    return true;
}

Raster *raster_new(int64_t width, int64_t height, SampleType type, RasterModel model, bool alpha,
                   int32_t longest_side, GError **error)
{
    if (!raster_check_size(width, height, longest_side, error))
        return NULL;
    const int32_t channels = (int32_t)model + alpha;
    void *samples = g_try_malloc0_n((gsize)(width * height), raster_sample_bytes(type) * channels);
    if (!samples)
        return RASTER_FAIL_NULL(error, "there is not enough memory for its %d by %d pixels",
                                (int)width, (int)height);
    Raster *raster = g_new(Raster, 1);
    *raster = (Raster){
        .width = (int32_t)width,
        .height = (int32_t)height,
        .pixel_aspect = 1,
        .orientation = ORIENTATION_UPRIGHT,
        .type = type,
        .model = model,
        .channels = channels,
        .samples = samples,
        .high_dynamic_range = type == SAMPLES_FLOAT,
    };
    return raster;
}

void raster_free(Raster *raster)
{
    g_free(raster->samples);
    g_free(raster->to_linear);
    g_free(raster->to_srgb);
    g_bytes_unref(raster->icc_profile);
    g_free(raster);
}

size_t raster_sample_count(const Raster *raster)
{
    return (size_t)raster->width * (size_t)raster->height * (size_t)raster->channels;
}

void *raster_row(const Raster *raster, int32_t y)
{
    return (uint8_t *)raster->samples +
           raster_sample_bytes(raster->type) * raster->channels * raster->width * y;
}

RasterLayout raster_layout(const Raster *raster)
{
    const ptrdiff_t row = (ptrdiff_t)raster->width * raster->channels;
    RasterLayout layout = {
        raster->width, raster->height, raster->pixel_aspect, 0, raster->channels, row};
    int32_t orientation = raster->orientation;
    if (orientation >= ORIENTATION_FIRST_TRANSPOSED && orientation <= ORIENTATION_LAST) {
        layout = (RasterLayout){raster->height,  raster->width, 1 / raster->pixel_aspect, 0, row,
                                raster->channels};
        orientation -= ORIENTATION_FIRST_TRANSPOSED - ORIENTATION_UPRIGHT;
    }
    if (orientation == 2 || orientation == 3) {
        layout.origin += (layout.width - 1) * layout.x_step;
        layout.x_step = -layout.x_step;
    }
    if (orientation == 3 || orientation == 4) {
        layout.origin += (layout.height - 1) * layout.y_step;
        layout.y_step = -layout.y_step;
    }
    return layout;
}

void raster_set_density(Raster *raster, double across, double down)
{
    const float aspect = (float)(down / across);
    if (across > 0 && down > 0 && isnormal(aspect))
        raster->pixel_aspect = fabsf(aspect - 1) > SQUARE_TOLERANCE ? down / across : 1;
}
