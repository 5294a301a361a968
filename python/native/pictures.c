#include "image/pixels.h"
#include "python/native/native.h"
#include "scene/photo.h"

Raster *ccdtg_py_raster_new(const PyPicture *picture, GError **error)
{
    const SampleType type = picture->sample_bytes == 1   ? SAMPLES_U8
                            : picture->sample_bytes == 2 ? SAMPLES_U16
                                                         : SAMPLES_FLOAT;
    Raster *raster = raster_new(picture->width, picture->height, type,
                                picture->channels < 3 ? MODEL_GREY : MODEL_RGB,
                                picture->channels % 2 == 0, PHOTO_LONGEST_SIDE, error);
    if (!raster)
        return NULL;
    const size_t count = raster_sample_count(raster);
    memcpy(raster->samples, picture->samples, count * raster_sample_bytes(type));
    raster->high_dynamic_range = type == SAMPLES_FLOAT;
    float *floats = raster->samples;
    for (size_t i = 0; type == SAMPLES_FLOAT && i < count; i++)
        floats[i] = CLAMP(floats[i], -RASTER_BRIGHTEST, RASTER_BRIGHTEST);
    return raster;
}

void ccdtg_py_raster_free(Raster *raster)
{
    raster_free(raster);
}

void ccdtg_py_drop_alpha(uint16_t *samples, size_t pixels)
{
    pixels_drop_alpha(samples, samples, pixels);
}
