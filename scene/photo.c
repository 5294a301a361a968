#include "scene/photo.h"

#include <string.h>

#include "image/read/image_file.h"
#include "support/rows.h"

static float *srgb_table(SampleType type)
{
    const int32_t levels = raster_levels(type);
    float *table = g_new(float, levels);
    for (int32_t i = 0; i < levels; i++)
        table[i] = (float)colour_decode_srgb(i / (levels - 1.0));
    return table;
}

Photo *photo_from_raster(Raster *raster)
{
    const RasterLayout layout = raster_layout(raster);
    Photo *photo = g_new(Photo, 1);
    *photo = (Photo){
        .width = layout.width,
        .height = layout.height,
        .pixel_aspect = layout.pixel_aspect,
        .type = raster->type,
        .channels = raster->channels,
        .samples = g_steal_pointer(&raster->samples),
        .origin = layout.origin,
        .x_step = layout.x_step,
        .y_step = layout.y_step,
        .channel_step = raster->channels >= RGB_PLANES,
        .to_linear =
            raster->to_linear ? g_steal_pointer(&raster->to_linear) : srgb_table(raster->type),
        .to_srgb = g_steal_pointer(&raster->to_srgb),
        .high_dynamic_range = raster->high_dynamic_range,
        .highlight_boost = 1,
    };
    raster_free(raster);
    return photo;
}

Photo *photo_read(const char *path, GError **error)
{
    Raster *raster = image_file_read(path, PHOTO_LONGEST_SIDE, error);
    return raster ? photo_from_raster(raster) : NULL;
}

void photo_free(Photo *photo)
{
    g_free(photo->samples);
    g_free(photo->to_linear);
    g_free(photo->to_srgb);
    g_free(photo);
}

static inline float linear_sample(const Photo *photo, ptrdiff_t index)
{
    if (photo->type == SAMPLES_U8)
        return photo->to_linear[((const uint8_t *)photo->samples)[index]];
    if (photo->type == SAMPLES_U16)
        return photo->to_linear[((const uint16_t *)photo->samples)[index]];
    return simd_max(((const float *)photo->samples)[index], 0);
}

static float opacity(const Photo *photo, ptrdiff_t index)
{
    if (photo->type == SAMPLES_U8)
        return (float)((const uint8_t *)photo->samples)[index] / UINT8_MAX;
    if (photo->type == SAMPLES_U16)
        return (float)((const uint16_t *)photo->samples)[index] / UINT16_MAX;
    return simd_clamp(((const float *)photo->samples)[index], 0, 1);
}

/* A colour outside sRGB's gamut has a channel below zero, which would make negative charge. */
static inline float converted(Vector3 row, float red, float green, float blue)
{
    return (float)CLAMP(row.v[0] * red + row.v[1] * green + row.v[2] * blue, 0, RASTER_BRIGHTEST);
}

uint8_t *photo_i420_row(const Photo *photo, int32_t plane, int32_t y)
{
    const int32_t stride = rows_stride(photo->width);
    if (plane == 0)
        return ROW((uint8_t *)photo->samples, y, stride);
    return ROW((uint8_t *)photo->samples, photo->height + y, stride) + (plane - 1) * stride / 2;
}

void photo_add_i420_row(const Photo *photo, int32_t y, int32_t first, int32_t end, float weight,
                        float *const sums[RGB_PLANES], float *const *kept)
{
    first -= first % ROW_ALIGNMENT;
    VideoRow row = {.luma = photo_i420_row(photo, 0, y) + first,
                    .cb = photo_i420_row(photo, 1, y / 2) + first / 2,
                    .cr = photo_i420_row(photo, 2, y / 2) + first / 2,
                    .weight = weight,
                    .highlight_boost = photo->highlight_boost};
    for (int32_t i = 0; kept && i < RGB_PLANES; i++)
        row.kept[i] = kept[i] + first;
    float *const from_first[RGB_PLANES] = {sums[0] + first, sums[1] + first, sums[2] + first};
    photo->kernels->add_video_row(from_first, &row, &photo->decoding, rows_stride(end - first));
}

void photo_add_row(const Photo *photo, int32_t y, int32_t first, int32_t end, float weight,
                   float *const sums[RGB_PLANES])
{
    if (photo->type == SAMPLES_I420) {
        photo_add_i420_row(photo, y, first, end, weight, sums, NULL);
        return;
    }
    const ptrdiff_t next_channel = photo->channel_step;
    const bool boosts = photo->highlight_boost > 1 && !photo->high_dynamic_range;
    ptrdiff_t index = photo->origin + y * photo->y_step + first * photo->x_step;
    for (int32_t x = first; x < end; x++, index += photo->x_step) {
        const float red = linear_sample(photo, index);
        const float green = linear_sample(photo, index + next_channel);
        const float blue = linear_sample(photo, index + 2 * next_channel);
        float share = weight;
        if (photo->channels % 2 == 0)
            share *= opacity(photo, index + photo->channels - 1);
        if (boosts)
            share *= scene_highlight_factor(red, green, blue, photo->highlight_boost);
        const Matrix3 *matrix = photo->to_srgb;
        sums[0][x] += share * (matrix ? converted(matrix->rows[0], red, green, blue) : red);
        sums[1][x] += share * (matrix ? converted(matrix->rows[1], red, green, blue) : green);
        sums[2][x] += share * (matrix ? converted(matrix->rows[2], red, green, blue) : blue);
    }
}

size_t photo_bytes(const Photo *photo)
{
    const size_t height = (size_t)photo->height;
    if (photo->type == SAMPLES_I420)
        return (size_t)rows_stride(photo->width) * (height + (height + 1) / 2);
    return (size_t)MAX(ABS(photo->x_step) * photo->width, ABS(photo->y_step) * photo->height) *
           raster_sample_bytes(photo->type);
}

Photo *photo_copy(const Photo *photo, Photo *spent)
{
    const size_t bytes = photo_bytes(photo);
    Photo *copy = g_memdup2(photo, sizeof *photo);
    copy->samples =
        spent && photo_bytes(spent) == bytes ? g_steal_pointer(&spent->samples) : g_malloc(bytes);
    memcpy(copy->samples, photo->samples, bytes);
    copy->to_linear = g_memdup2(photo->to_linear, raster_levels(photo->type) * sizeof(float));
    copy->to_srgb = g_memdup2(photo->to_srgb, sizeof *photo->to_srgb);
    return copy;
}
