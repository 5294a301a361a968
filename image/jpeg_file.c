#include "image/image_file.h"

#include <jerror.h>
#include <jpeglib.h>
#include <setjmp.h>
#include <string.h>

enum { EXIF_MARKER = JPEG_APP0 + 1, EXIF_NAME_BYTES = 6, INKS = 4 };

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr handlers;
    jmp_buf escape;
    GError **error;
    Photo *photo;
} Reading;

static void fail(j_common_ptr jpeg)
{
    Reading *reading = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JWRN_JPEG_EOF)
        photo_set_error(reading->error, "the JPEG file is cut off");
    else
        photo_set_error(reading->error, "the JPEG file cannot be decoded (%s)", message);
    longjmp(reading->escape, 1);
}

/* libjpeg only warns when it makes up pixels for missing data. */
static void check_warning(j_common_ptr jpeg, int level)
{
    const int code = jpeg->err->msg_code;
    if (level < 0 && (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER ||
                      code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC))
        fail(jpeg);
}

/* Adobe's files store what each ink lets through; others store the ink. */
static void inks_to_rgb(const JSAMPLE *inks, gboolean adobe, uint8_t *out, int32_t width)
{
    const int32_t flip = adobe ? 0 : UINT8_MAX;
    for (int32_t x = 0; x < width; x++, inks += INKS) {
        for (int32_t i = 0; i < RGB_PLANES; i++)
            *out++ = (uint8_t)(((inks[i] ^ flip) * (inks[3] ^ flip) + UINT8_MAX / 2) / UINT8_MAX);
    }
}

static void read_rows(struct jpeg_decompress_struct *jpeg, const Photo *photo)
{
    JSAMPARRAY inks =
        jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, jpeg->output_width * INKS, 1);
    for (int32_t y = 0; y < photo->height; y++) {
        JSAMPROW row = photo_stored_row(photo, y);
        jpeg_read_scanlines(jpeg, jpeg->out_color_space == JCS_CMYK ? inks : &row, 1);
        if (jpeg->out_color_space == JCS_CMYK)
            inks_to_rgb(inks[0], jpeg->saw_Adobe_marker, row, photo->width);
    }
}

static gboolean decode(Reading *reading, FILE *file)
{
    struct jpeg_decompress_struct *jpeg = &reading->jpeg;
    if (setjmp(reading->escape))
        return FALSE;
    jpeg_create_decompress(jpeg);
    jpeg_stdio_src(jpeg, file);
    jpeg_save_markers(jpeg, EXIF_MARKER, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    if (jpeg->out_color_space != JCS_GRAYSCALE && jpeg->out_color_space != JCS_CMYK)
        jpeg->out_color_space = JCS_RGB;
    reading->photo =
        photo_allocate(jpeg->image_width, jpeg->image_height, SAMPLES_U8,
                       jpeg->out_color_space == JCS_GRAYSCALE ? 1 : RGB_PLANES, reading->error);
    if (!reading->photo)
        return FALSE;

    jpeg_start_decompress(jpeg);
    read_rows(jpeg, reading->photo);
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next) {
        if (marker->data_length > EXIF_NAME_BYTES && memcmp(marker->data, "Exif", 5) == 0) {
            photo_orient_by_exif(reading->photo, marker->data + EXIF_NAME_BYTES,
                                 marker->data_length - EXIF_NAME_BYTES);
            break;
        }
    }
    return TRUE;
}

Photo *photo_read_jpeg(FILE *file, GError **error)
{
    Reading reading = {.error = error};
    reading.jpeg.err = jpeg_std_error(&reading.handlers);
    reading.jpeg.client_data = &reading;
    reading.handlers.error_exit = fail;
    reading.handlers.emit_message = check_warning;
    if (!decode(&reading, file))
        g_clear_pointer(&reading.photo, photo_free);
    jpeg_destroy_decompress(&reading.jpeg);
    return reading.photo;
}
