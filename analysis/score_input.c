#include "analysis/score_input.h"

#include "image/read/image_file.h"

enum { LONGEST_SIDE = 100000 };

static double light_at(const Raster *raster, ptrdiff_t index)
{
    if (raster->type == SAMPLES_FLOAT)
        return raster_value(raster, index);
    return raster->to_linear ? raster->to_linear[raster_code(raster, index)]
                             : colour_decode_srgb(raster_value(raster, index));
}

static void convert_pixel(const Raster *raster, ptrdiff_t index, bool linear, uint16_t *out)
{
    const ptrdiff_t step = raster->model == MODEL_RGB;
    if (raster->type != SAMPLES_FLOAT && (linear || !(raster->to_linear || raster->to_srgb))) {
        const int32_t scale = raster->type == SAMPLES_U8 ? UINT16_MAX / UINT8_MAX : 1;
        for (int32_t i = 0; i < MODEL_RGB; i++)
            out[i] = (uint16_t)(raster_code(raster, index + i * step) * scale);
        return;
    }
    Vector3 light;
    for (int32_t i = 0; i < MODEL_RGB; i++)
        light.v[i] = light_at(raster, index + i * step);
    if (raster->to_srgb)
        light = matrix_apply(*raster->to_srgb, light);
    for (int32_t i = 0; i < MODEL_RGB; i++)
        out[i] = rgb16_code_of(light.v[i], linear);
}

Rgb16 *score_input_read(const char *path, bool linear, double *pixel_aspect, GError **error)
{
    g_autoptr(Raster) raster = image_file_read(path, LONGEST_SIDE, error);
    return raster ? score_input_convert(raster, linear, pixel_aspect, error) : NULL;
}

Rgb16 *score_input_convert(Raster *raster, bool linear, double *pixel_aspect, GError **error)
{
    /* A PNG's EXIF orientation is ignored, so that the scores that users rely on do not change. */
    if (raster->from_png)
        raster->orientation = ORIENTATION_UPRIGHT;
    const RasterLayout layout = raster_layout(raster);
    if (pixel_aspect)
        *pixel_aspect = layout.pixel_aspect;
    Rgb16 *picture = rgb16_try_new(layout.width, layout.height, linear);
    if (!picture)
        return RASTER_FAIL_NULL(error, "there is not enough memory to score %d by %d pixels",
                                layout.width, layout.height);
    uint16_t *out = picture->samples;
    for (int32_t y = 0; y < layout.height; y++) {
        for (int32_t x = 0; x < layout.width; x++, out += MODEL_RGB)
            convert_pixel(raster, layout.origin + y * layout.y_step + x * layout.x_step, linear,
                          out);
    }
    return picture;
}
