/* JPEG, through libjpeg, with its EXIF block and ICC profile. */
#include "image/read/formats.h"

#include <jerror.h>
#include <jpeglib.h>
#include <setjmp.h>
#include <string.h>

#include "image/read/exif_block.h"

enum { EXIF_MARKER = JPEG_APP0 + 1, ICC_MARKER = JPEG_APP0 + 2 };
/* Each part of a profile starts with this name, its number, and the count of the parts. */
static const char ICC_NAME[] = "ICC_PROFILE";
enum { ICC_PART_AT = sizeof ICC_NAME + 2 };

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr handlers;
    jmp_buf escape;
    GError **error;
    Raster *raster;
} Decoder;

static void fail(j_common_ptr jpeg)
{
    Decoder *decoder = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JWRN_JPEG_EOF)
        error_file(decoder->error, "the JPEG file is cut off");
    else
        error_file(decoder->error, "the JPEG file cannot be decoded (%s)", message);
    longjmp(decoder->escape, 1);
}

/* When data is missing, libjpeg makes up pixels and only warns. We treat that as an error. */
static void check_warning(j_common_ptr jpeg, int level)
{
    const int code = jpeg->err->msg_code;
    if (level < 0 && (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER ||
                      code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC))
        fail(jpeg);
}

static void read_rows(struct jpeg_decompress_struct *jpeg, const Raster *raster)
{
    /* Adobe's files store what each ink lets through; others store the ink. */
    const bool inverted = raster->model == MODEL_CMYK && !jpeg->saw_Adobe_marker;
    for (int32_t y = 0; y < raster->height; y++) {
        JSAMPROW row = raster_row(raster, y);
        jpeg_read_scanlines(jpeg, &row, 1);
        for (int32_t i = 0; inverted && i < raster->width * MODEL_CMYK; i++)
            row[i] = UINT8_MAX - row[i];
    }
}

static bool is_named(jpeg_saved_marker_ptr marker, int code, const char *name, size_t least_bytes)
{
    return marker->marker == code && marker->data_length > least_bytes &&
           memcmp(marker->data, name, strlen(name) + 1) == 0;
}

/* jpeg_read_icc_profile gives up on the wrong counts and repeated parts that real files have. A
 * part that is missing shows later, in the profile's length. */
static GBytes *join_icc_parts(jpeg_saved_marker_ptr markers)
{
    jpeg_saved_marker_ptr parts[UINT8_MAX + 1] = {0};
    for (jpeg_saved_marker_ptr marker = markers; marker; marker = marker->next) {
        if (is_named(marker, ICC_MARKER, ICC_NAME, ICC_PART_AT) &&
            !parts[marker->data[sizeof ICC_NAME]])
            parts[marker->data[sizeof ICC_NAME]] = marker;
    }
    g_autoptr(GByteArray) profile = g_byte_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (parts[i])
            g_byte_array_append(profile, parts[i]->data + ICC_PART_AT,
                                parts[i]->data_length - ICC_PART_AT);
    }
    return profile->len ? g_byte_array_free_to_bytes(g_steal_pointer(&profile)) : NULL;
}

static void apply_markers(const struct jpeg_decompress_struct *jpeg, Raster *raster)
{
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next) {
        if (is_named(marker, EXIF_MARKER, "Exif", sizeof "Exif\0")) {
            exif_block_apply(raster, marker->data, marker->data_length);
            break;
        }
    }
    if (jpeg->saw_JFIF_marker)
        raster_set_density(raster, jpeg->X_density, jpeg->Y_density);
    raster->icc_profile = join_icc_parts(jpeg->marker_list);
}

static bool decode(Decoder *decoder, FILE *file, int32_t longest_side)
{
    struct jpeg_decompress_struct *jpeg = &decoder->jpeg;
    if (setjmp(decoder->escape))
        return false;
    jpeg_create_decompress(jpeg);
    jpeg_stdio_src(jpeg, file);
    jpeg_save_markers(jpeg, EXIF_MARKER, UINT16_MAX);
    jpeg_save_markers(jpeg, ICC_MARKER, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    const RasterModel model = jpeg->out_color_space == JCS_GRAYSCALE ? MODEL_GREY
                              : jpeg->out_color_space == JCS_CMYK    ? MODEL_CMYK
                                                                     : MODEL_RGB;
    if (model == MODEL_RGB)
        jpeg->out_color_space = JCS_RGB;
    decoder->raster = raster_new(jpeg->image_width, jpeg->image_height, SAMPLES_U8, model, false,
                                 longest_side, decoder->error);
    if (!decoder->raster)
        return false;

    jpeg_start_decompress(jpeg);
    read_rows(jpeg, decoder->raster);
    apply_markers(jpeg, decoder->raster);
    return true;
}

Raster *jpeg_file_read(FILE *file, int32_t longest_side, GError **error)
{
    Decoder decoder = {.error = error};
    decoder.jpeg.err = jpeg_std_error(&decoder.handlers);
    decoder.jpeg.client_data = &decoder;
    decoder.handlers.error_exit = fail;
    decoder.handlers.emit_message = check_warning;
    if (!decode(&decoder, file, longest_side))
        g_clear_pointer(&decoder.raster, raster_free);
    jpeg_destroy_decompress(&decoder.jpeg);
    return decoder.raster;
}
