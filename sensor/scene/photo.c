#include "sensor/scene/photo.h"

#include <math.h>
#include <string.h>

#include "support/colour.h"
#include "support/instruction_set.h"
#include "support/portable_math.h"
#include "support/rows.h"

static const size_t SAMPLE_BYTES[] = {[SAMPLES_U8] = 1, [SAMPLES_U16] = 2, [SAMPLES_FLOAT] = 4};
static const int32_t LEVELS[] = {[SAMPLES_U8] = 256, [SAMPLES_U16] = 65536, [SAMPLES_FLOAT] = 0};

/* The boost fades in from here to full white, in a pixel's darkest channel. */
static const float BOOST_KNEE = 0.85F;
/* A lamp, not the sun; and finite, so that no sum can overflow. */
static const float BRIGHTEST = 1e9F;

Photo *photo_new(int32_t width, int32_t height, SampleType type, int32_t channels)
{
    void *samples = g_try_malloc_n((gsize)width * (gsize)height, SAMPLE_BYTES[type] * channels);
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

/* Adds columns `first` to `end` of a row to interleaved RGB sums. Transparency is black. */
static void add_row(const Photo *photo, int32_t y, int32_t first, int32_t end, float weight,
                    float *sums)
{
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
        if (boosts) {
            const float clipped =
                within((lesser(lesser(red, green), blue) - BOOST_KNEE) / (1 - BOOST_KNEE), 0, 1);
            share *= 1 + (photo->highlight_boost - 1) * clipped * clipped * clipped;
        }
        float *sum = ROW(sums, x, RGB_PLANES);
        sum[0] += share * red;
        sum[1] += share * green;
        sum[2] += share * blue;
    }
}

/* The part of the photo's width or height that one pixel of the view averages. */
typedef struct {
    double from, to;
    int32_t first, end;
} Footprint;

/* It is never below one sample wide, so that enlarging is bilinear. */
static inline Footprint footprint(int32_t pixel, int32_t pixels, double samples_per_pixel,
                                  int32_t samples)
{
    const double middle = samples / 2.0 + (pixel + 0.5 - pixels / 2.0) * samples_per_pixel;
    const double reach = MAX(samples_per_pixel, 1) / 2;
    const double from = MAX(middle - reach, 0);
    const double to = MIN(middle + reach, samples);
    return (Footprint){from, to, (int32_t)from, (int32_t)to + ((int32_t)to < to)};
}

static inline float share_of(Footprint print, int32_t sample)
{
    return (float)((MIN(print.to, sample + 1) - MAX(print.from, sample)) / (print.to - print.from));
}

static void paint_row(const void *source, const View *view, int32_t y,
                      float *const planes[RGBA_PLANES], float *scratch)
{
    const Photo *photo = source;
    const double rows_per_unit =
        fmin(photo->width * photo->pixel_aspect / ((double)view->width * view->pixel.x),
             photo->height / ((double)view->height * view->pixel.y));
    const double across = rows_per_unit * view->pixel.x / photo->pixel_aspect;
    const int32_t first = footprint(0, view->width, across, photo->width).first;
    const int32_t end = footprint(view->width - 1, view->width, across, photo->width).end;

    memset(ROW(scratch, first, RGB_PLANES), 0, rows_bytes(end - first, RGB_PLANES));
    const Footprint rows = footprint(y, view->height, rows_per_unit * view->pixel.y, photo->height);
    for (int32_t row = rows.first; row < rows.end; row++)
        add_row(photo, row, first, end, share_of(rows, row), scratch);

    for (int32_t x = 0; x < view->width; x++) {
        const Footprint columns = footprint(x, view->width, across, photo->width);
        float sums[RGB_PLANES] = {0};
        for (int32_t column = columns.first; column < columns.end; column++) {
            const float share = share_of(columns, column);
            for (int32_t i = 0; i < RGB_PLANES; i++)
                sums[i] += share * ROW(scratch, column, RGB_PLANES)[i];
        }
        for (int32_t i = 0; i < RGB_PLANES; i++)
            planes[i][x] = sums[i];
        planes[ALPHA][x] = 1;
    }
}

Picture photo_picture(const Photo *photo)
{
    return (Picture){paint_row, photo, (size_t)photo->width * RGB_PLANES};
}
