#include "analysis/rgb16.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

#include "image/pixels.h"
#include "support/colour.h"

static double light_tables[2][UINT16_MAX + 1];

static size_t bytes_for(int32_t width, int32_t height)
{
    return sizeof(Rgb16) + (size_t)width * (size_t)height * 3 * sizeof(uint16_t);
}

static Rgb16 *init(Rgb16 *picture, int32_t width, int32_t height, bool linear)
{
    if (picture)
        *picture = (Rgb16){width, height, linear};
    return picture;
}

Rgb16 *rgb16_try_new(int32_t width, int32_t height, bool linear)
{
    return init(g_try_malloc(bytes_for(width, height)), width, height, linear);
}

static Rgb16 *new_picture(int32_t width, int32_t height, bool linear)
{
    return init(g_malloc(bytes_for(width, height)), width, height, linear);
}

Rgb16 *rgb16_of_image(const CcdtgImage *image, int32_t red, bool linear)
{
    Rgb16 *picture = new_picture(image->width, image->height, linear);
    for (int32_t y = 0; y < image->height; y++) {
        const uint16_t *row = (const void *)pixels_row(image, 0, y);
        for (int32_t x = 0; x < image->width; x++)
            memcpy(rgb16_pixel(picture, x, y), row + 4 * (ptrdiff_t)x + red, 3 * sizeof *row);
    }
    return picture;
}

static void move_rows(uint16_t *to, const Rgb16 *picture, CcdtgRectangle part)
{
    const size_t samples = 3 * (size_t)part.width;
    for (int32_t y = 0; y < part.height; y++, to += samples)
        memmove(to, rgb16_pixel(picture, part.x, part.y + y), samples * sizeof *to);
}

Rgb16 *rgb16_copy(const Rgb16 *picture, CcdtgRectangle part)
{
    Rgb16 *copy = new_picture(part.width, part.height, picture->linear);
    move_rows(copy->samples, picture, part);
    return copy;
}

void rgb16_crop(Rgb16 *picture, CcdtgRectangle part)
{
    move_rows(picture->samples, picture, part);
    init(picture, part.width, part.height, picture->linear);
}

Rgb16 *rgb16_shrink(const Rgb16 *picture, int32_t width, int32_t height)
{
    const double *light = rgb16_light_table(picture);
    Rgb16 *small = new_picture(width, height, picture->linear);
    for (int32_t i = 0; i < width * height; i++) {
        const int32_t left = i % width * picture->width / width;
        const int32_t top = i / width * picture->height / height;
        const int32_t columns = MAX((i % width + 1) * picture->width / width - left, 1);
        const int32_t rows = MAX((i / width + 1) * picture->height / height - top, 1);
        for (int32_t channel = 0; channel < 3; channel++) {
            double sum = 0;
            for (int32_t j = 0; j < columns * rows; j++)
                sum += light[rgb16_pixel(picture, left + j % columns, top + j / columns)[channel]];
            small->samples[3 * i + channel] = rgb16_code_of(sum / columns / rows, picture->linear);
        }
    }
    return small;
}

static void fill_light_tables(void)
{
    for (int32_t i = 0; i <= UINT16_MAX; i++) {
        light_tables[true][i] = (double)i / UINT16_MAX;
        light_tables[false][i] = colour_decode_srgb((double)i / UINT16_MAX);
    }
}

const double *rgb16_light_table(const Rgb16 *picture)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_light_tables);
    return light_tables[picture->linear];
}

uint16_t rgb16_code_of(double light, bool linear)
{
    light = CLAMP(light, 0, 1);
    if (!linear)
        light = light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055;
    return (uint16_t)lround(light * UINT16_MAX);
}
