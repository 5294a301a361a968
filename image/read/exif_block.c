#include "image/read/exif_block.h"

#include <libexif/exif-data.h>
#include <string.h>

#include "image/read/colour_space.h"

static const uint8_t NAME[] = "Exif\0";
enum { COLOUR_SPACE_UNCALIBRATED = 0xFFFF };

/* 0 if there is none. */
static int32_t short_of(ExifData *data, ExifIfd directory, ExifTag tag)
{
    const ExifEntry *entry = exif_content_get_entry(data->ifd[directory], tag);
    if (!entry || entry->format != EXIF_FORMAT_SHORT || entry->size < sizeof(ExifShort))
        return 0;
    return exif_get_short(entry->data, exif_data_get_byte_order(data));
}

/* Cameras embed no profile. DCF, their file system's standard, has this mark instead. */
static bool says_adobe_rgb(ExifData *data)
{
    const ExifEntry *index = exif_content_get_entry(data->ifd[EXIF_IFD_INTEROPERABILITY],
                                                    EXIF_TAG_INTEROPERABILITY_INDEX);
    return index && index->size >= 3 && memcmp(index->data, "R03", 3) == 0 &&
           short_of(data, EXIF_IFD_EXIF, EXIF_TAG_COLOR_SPACE) == COLOUR_SPACE_UNCALIBRATED;
}

void exif_block_apply(Raster *raster, const uint8_t *block, size_t bytes)
{
    g_autoptr(GByteArray) named = g_byte_array_new();
    g_byte_array_append(named, NAME, sizeof NAME);
    const size_t skipped =
        bytes >= sizeof NAME && memcmp(block, NAME, sizeof NAME - 1) == 0 ? sizeof NAME : 0;
    g_byte_array_append(named, block + skipped, (guint)(bytes - skipped));
    ExifData *data = exif_data_new_from_data(named->data, named->len);
    if (!data)
        return;
    raster->orientation = short_of(data, EXIF_IFD_0, EXIF_TAG_ORIENTATION);
    if (raster->model == MODEL_RGB && says_adobe_rgb(data))
        colour_space_set_adobe_rgb(raster);
    exif_data_unref(data);
}
