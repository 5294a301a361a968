#include <math.h>
#include <png.h>

#include "image/image_file.h"

typedef struct {
    FILE *file;
    GError **error;
    Photo *photo;
} Reading;

static void fail(png_structp png, png_const_charp message)
{
    const Reading *reading = png_get_error_ptr(png);
    if (feof(reading->file))
        photo_set_error(reading->error, "the PNG file is cut off");
    else
        photo_set_error(reading->error, "the PNG file is damaged (%s)", message);
    png_longjmp(png, 1);
}

/* These concern chunks that we can do without. */
static void ignore_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void apply_chunks(png_structp png, png_infop info, Photo *photo)
{
    /* A gamma near 1/2.2 is how most programs say sRGB. */
    double gamma = 0;
    if (!png_get_valid(png, info, PNG_INFO_sRGB | PNG_INFO_iCCP) &&
        png_get_gAMA(png, info, &gamma) && fabs(gamma * 2.2 - 1) > 0.02)
        photo_set_gamma(photo, gamma);

    png_uint_32 exif_bytes = 0;
    png_bytep exif = NULL;
    if (png_get_eXIf_1(png, info, &exif_bytes, &exif))
        photo_orient_by_exif(photo, exif, exif_bytes);
}

static gboolean decode(png_structp png, png_infop info, Reading *reading)
{
    if (setjmp(png_jmpbuf(png)))
        return FALSE;
    png_init_io(png, reading->file);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(png, info);

    const gboolean deep = png_get_bit_depth(png, info) == 16;
    const png_byte type = png_get_color_type(png, info);
    const gboolean alpha = (type & PNG_COLOR_MASK_ALPHA) || png_get_valid(png, info, PNG_INFO_tRNS);
    Photo *photo = photo_allocate(png_get_image_width(png, info), png_get_image_height(png, info),
                                  deep ? SAMPLES_U16 : SAMPLES_U8,
                                  (type & PNG_COLOR_MASK_COLOR ? 3 : 1) + alpha, reading->error);
    reading->photo = photo;
    if (!photo)
        return FALSE;

    png_set_expand(png);
    if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
        png_set_swap(png);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    for (int pass = 0; pass < passes; pass++) {
        for (int32_t y = 0; y < photo->height; y++)
            png_read_row(png, photo_stored_row(photo, y), NULL);
    }
    png_read_end(png, info);
    apply_chunks(png, info, photo);
    return TRUE;
}

Photo *photo_read_png(FILE *file, GError **error)
{
    Reading reading = {.file = file, .error = error};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reading, fail, ignore_warning);
    png_infop info = png_create_info_struct(png);
    if (!info)
        photo_set_error(error, "there is not enough memory to start reading it");
    else if (!decode(png, info, &reading))
        g_clear_pointer(&reading.photo, photo_free);
    png_destroy_read_struct(&png, &info, NULL);
    return reading.photo;
}
