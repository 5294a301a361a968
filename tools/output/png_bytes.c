#include "tools/output/png_bytes.h"

#include <png.h>

GBytes *png_bytes_of(const Rgb16 *picture)
{
    const size_t count = 3 * (size_t)picture->width * (size_t)picture->height;
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)picture->width,
                       .height = (png_uint_32)picture->height,
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t bytes = PNG_IMAGE_PNG_SIZE_MAX(image);
    g_autofree uint8_t *samples = g_try_malloc(count);
    g_autofree void *encoded = g_try_malloc(bytes);
    for (size_t i = 0; samples && i < count; i++)
        samples[i] = (uint8_t)((picture->samples[i] + 128) / 257);
    return samples && encoded &&
                   png_image_write_to_memory(&image, encoded, &bytes, 0, samples, 0, NULL)
               ? g_bytes_new(encoded, bytes)
               : NULL;
}

bool png_bytes_write(FILE *file, const void *picture)
{
    g_autoptr(GBytes) bytes = png_bytes_of(picture);
    return bytes && fwrite(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), 1, file) == 1;
}
