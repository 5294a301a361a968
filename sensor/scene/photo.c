#include "sensor/scene/photo.h"

#include "support/colour.h"
#include "support/instruction_set.h"
#include "support/portable_math.h"
#include "support/rows.h"

static const size_t SAMPLE_BYTES[] = {[SAMPLES_U8] = 1, [SAMPLES_U16] = 2, [SAMPLES_FLOAT] = 4};
static const int32_t LEVELS[] = {[SAMPLES_U8] = 256, [SAMPLES_U16] = 65536, [SAMPLES_I420] = 0};

/* A lamp, not the sun; and finite, so that no sum can overflow. */
static const float BRIGHTEST = 1e9F;

Photo *photo_new(int32_t width, int32_t height, SampleType type, int32_t channels)
{
    void *samples =
        type == SAMPLES_I420
            ? g_try_malloc0_n((gsize)row_stride(width), (gsize)height + (height + 1) / 2)
            : g_try_malloc_n((gsize)width * (gsize)height, SAMPLE_BYTES[type] * channels);
    if (!samples)
        return NULL;
    Photo *photo = g_new(Photo, 1);
    *photo = (Photo){
        .width = width,
        .height = height,
        .pixel_aspect = 1,
        .type = type,
        .channels = channels,
        .samples = samples,
        .x_step = channels,
        .y_step = (ptrdiff_t)width * channels,
        .channel_step = channels >= RGB_PLANES,
        .to_linear = g_new(float, LEVELS[type]),
        .highlight_boost = 1,
    };
    for (int32_t i = 0; i < LEVELS[type]; i++)
        photo->to_linear[i] = (float)srgb_to_linear(i / (LEVELS[type] - 1.0));
    return photo;
}

void photo_free(Photo *photo)
{
    g_free(photo->samples);
    g_free(photo->to_linear);
    g_free(photo);
}

void *photo_stored_row(const Photo *photo, int32_t y)
{
    return (uint8_t *)photo->samples + y * photo->y_step * (ptrdiff_t)SAMPLE_BYTES[photo->type];
}

void photo_set_gamma(Photo *photo, double gamma)
{
    for (int32_t i = 0; i < LEVELS[photo->type]; i++)
        photo->to_linear[i] = (float)portable_pow(i / (LEVELS[photo->type] - 1.0), 1 / gamma);
}

void photo_orient(Photo *photo, int32_t orientation)
{
    if (orientation >= 5 && orientation <= 8) {
        const Photo stored = *photo;
        photo->width = stored.height;
        photo->height = stored.width;
        photo->x_step = stored.y_step;
        photo->y_step = stored.x_step;
        photo->pixel_aspect = 1 / stored.pixel_aspect;
        orientation -= 4;
    }
    if (orientation == 2 || orientation == 3) {
        photo->origin += (photo->width - 1) * photo->x_step;
        photo->x_step = -photo->x_step;
    }
    if (orientation == 3 || orientation == 4) {
        photo->origin += (photo->height - 1) * photo->y_step;
        photo->y_step = -photo->y_step;
    }
}

static inline float linear_sample(const Photo *photo, ptrdiff_t index)
{
    if (photo->type == SAMPLES_U8)
        return photo->to_linear[((const uint8_t *)photo->samples)[index]];
    if (photo->type == SAMPLES_U16)
        return photo->to_linear[((const uint16_t *)photo->samples)[index]];
    return within(((const float *)photo->samples)[index], 0, BRIGHTEST);
}

static float opacity(const Photo *photo, ptrdiff_t index)
{
    if (photo->type == SAMPLES_U8)
        return (float)((const uint8_t *)photo->samples)[index] / UINT8_MAX;
    return (float)((const uint16_t *)photo->samples)[index] / UINT16_MAX;
}

uint8_t *photo_i420_row(const Photo *photo, int32_t plane, int32_t y)
{
    const int32_t stride = row_stride(photo->width);
    if (plane == 0)
        return ROW((uint8_t *)photo->samples, y, stride);
    return ROW((uint8_t *)photo->samples, photo->height + y, stride) + (plane - 1) * stride / 2;
}

static void add_i420_row(const Photo *photo, int32_t y, int32_t first, int32_t end, float weight,
                         float *const sums[RGB_PLANES])
{
    first -= first % ROW_ALIGNMENT;
    const VideoRow row = {.luma = photo_i420_row(photo, 0, y) + first,
                          .cb = photo_i420_row(photo, 1, y / 2) + first / 2,
                          .cr = photo_i420_row(photo, 2, y / 2) + first / 2,
                          .weight = weight,
                          .highlight_boost = photo->highlight_boost};
    float *const from_first[RGB_PLANES] = {sums[0] + first, sums[1] + first, sums[2] + first};
    photo->kernels->add_video_row(from_first, &row, &photo->decoding, row_stride(end - first));
}

void photo_add_row(const Photo *photo, int32_t y, int32_t first, int32_t end, float weight,
                   float *const sums[RGB_PLANES])
{
    if (photo->type == SAMPLES_I420) {
        add_i420_row(photo, y, first, end, weight, sums);
        return;
    }
    const ptrdiff_t next_channel = photo->channel_step;
    const bool boosts = photo->highlight_boost > 1 && photo->type != SAMPLES_FLOAT;
    ptrdiff_t index = photo->origin + y * photo->y_step + first * photo->x_step;
    for (int32_t x = first; x < end; x++, index += photo->x_step) {
        const float red = linear_sample(photo, index);
        const float green = linear_sample(photo, index + next_channel);
        const float blue = linear_sample(photo, index + 2 * next_channel);
        float share = weight;
        if (photo->channels % 2 == 0)
            share *= opacity(photo, index + photo->channels - 1);
        if (boosts)
            share *= highlight_factor(red, green, blue, photo->highlight_boost);
        sums[0][x] += share * red;
        sums[1][x] += share * green;
        sums[2][x] += share * blue;
    }
}

size_t photo_bytes(const Photo *photo)
{
    const size_t height = (size_t)photo->height;
    if (photo->type == SAMPLES_I420)
        return (size_t)row_stride(photo->width) * (height + (height + 1) / 2);
    return (size_t)MAX(ABS(photo->x_step) * photo->width, ABS(photo->y_step) * photo->height) *
           SAMPLE_BYTES[photo->type];
}

Photo *photo_copy(const Photo *photo)
{
    Photo *copy = g_memdup2(photo, sizeof *photo);
    copy->samples = g_memdup2(photo->samples, photo_bytes(photo));
    copy->to_linear = g_memdup2(photo->to_linear, LEVELS[photo->type] * sizeof(float));
    return copy;
}
