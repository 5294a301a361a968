#include "image/write/still.h"

#include <png.h>

void still_clear(Still *still)
{
    g_clear_pointer(&still->image.planes[0], g_free);
}

/* libpng would print its message, but the caller reports errno. */
static void fail_quietly(png_structp png, G_GNUC_UNUSED png_const_charp message)
{
    png_longjmp(png, 1);
}

static bool encode_png(png_structp png, png_infop info, FILE *file, const Still *still)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    const bool colour = still->image.pixels == CCDTG_PIXELS_RGBA64;
    png_init_io(png, file);
    /* Noise does not compress, so more effort would only cost time. */
    png_set_compression_level(png, 1);
    png_set_filter(png, 0, PNG_FILTER_SUB);
    png_set_IHDR(png, info, (png_uint_32)still->image.width, (png_uint_32)still->image.height, 16,
                 colour ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_pHYs(png, info, (png_uint_32)still->pixel_aspect.denominator,
                 (png_uint_32)still->pixel_aspect.numerator, PNG_RESOLUTION_UNKNOWN);
    png_write_info(png, info);
    if (colour)
        png_set_filler(png, 0, PNG_FILLER_AFTER);
    if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
        png_set_swap(png);
    for (int32_t y = 0; y < still->image.height; y++)
        png_write_row(png, (png_const_bytep)still_row(still, y));
    png_write_end(png, info);
    return true;
}

bool still_write_png(FILE *file, const void *content)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, fail_quietly, NULL);
    png_infop info = png_create_info_struct(png);
    const bool written = info && encode_png(png, info, file, content);
    png_destroy_write_struct(&png, &info);
    return written;
}

bool still_write_pgm(FILE *file, const void *content)
{
    const Still *still = content;
    const size_t width = (size_t)still->image.width;
    g_autofree uint16_t *row = g_new(uint16_t, width);
    bool good = fprintf(file, "P5\n%d %d\n65535\n", still->image.width, still->image.height) > 0;
    for (int32_t y = 0; good && y < still->image.height; y++) {
        for (size_t x = 0; x < width; x++)
            row[x] = GUINT16_TO_BE(still_row(still, y)[x]);
        good = fwrite(row, sizeof *row, width, file) == width;
    }
    return good;
}
