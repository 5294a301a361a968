#include "image/image_file.h"

#include <errno.h>
#include <libexif/exif-data.h>

void photo_set_error(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error,
                      g_error_new_valist(G_FILE_ERROR, G_FILE_ERROR_FAILED, format, arguments));
    va_end(arguments);
}

Photo *photo_allocate(int64_t width, int64_t height, SampleType type, int32_t channels,
                      GError **error)
{
    if (width > PHOTO_LONGEST_SIDE || height > PHOTO_LONGEST_SIDE ||
        width * height > PHOTO_MOST_MEGAPIXELS * INT64_C(1000000)) {
        photo_set_error(error,
                        "it has %" G_GINT64_FORMAT " by %" G_GINT64_FORMAT
                        " pixels, and the limits are %d megapixels and %d on a side",
                        width, height, PHOTO_MOST_MEGAPIXELS, PHOTO_LONGEST_SIDE);
        return NULL;
    }
    Photo *photo = photo_new((int32_t)width, (int32_t)height, type, channels);
    if (!photo)
        photo_set_error(error, "there is not enough memory for its %d by %d pixels", (int)width,
                        (int)height);
    return photo;
}

void photo_orient_by_exif(Photo *photo, const uint8_t *exif, size_t bytes)
{
    g_autoptr(GByteArray) block = g_byte_array_new();
    g_byte_array_append(block, (const uint8_t *)"Exif\0", 6);
    g_byte_array_append(block, exif, (guint)bytes);
    ExifData *data = exif_data_new_from_data(block->data, block->len);
    if (!data)
        return;
    const ExifEntry *entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
    if (entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2)
        photo_orient(photo, exif_get_short(entry->data, exif_data_get_byte_order(data)));
    exif_data_unref(data);
}

/* One byte is all that can be put back into a pipe. Each reader checks the rest of its mark. */
static Photo *read_any(FILE *file, GError **error)
{
    const int first = getc(file);
    if (first == EOF) {
        photo_set_error(error, "%s", ferror(file) ? g_strerror(errno) : "it is empty");
        return NULL;
    }
    (void)ungetc(first, file);
    if (first == 0x89)
        return photo_read_png(file, error);
    if (first == 0xFF)
        return photo_read_jpeg(file, error);
    if (first == 'P')
        return photo_read_pfm(file, error);
    photo_set_error(error, "it is not a PNG, JPEG or PFM file");
    return NULL;
}

Photo *photo_read(const char *path, GError **error)
{
    Photo *photo = NULL;
    FILE *file = fopen(path, "rbe");
    if (file) {
        photo = read_any(file, error);
        (void)fclose(file);
    } else {
        photo_set_error(error, "%s", g_strerror(errno));
    }
    if (!photo) {
        g_autofree char *name = g_filename_display_name(path);
        g_prefix_error(error, "cannot read the picture \"%s\": ", name);
    }
    return photo;
}
