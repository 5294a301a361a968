#include "image/module/tiff_samples.h"

#include <half.h>

/* A strip or a tile, of one plane or of all. */
typedef struct {
    uint32_t left, top, width, height;
    int32_t first_sample, samples;
    uint8_t *data;
    size_t row_bytes;
} Block;

/* libtiff gives whole words in our byte order, and packs other depths from the top bit down. */
static uint32_t integer_at(const uint8_t *row, size_t index, uint32_t bits)
{
    if (bits == 8)
        return row[index];
    if (bits == 16)
        return ((const uint16_t *)(const void *)row)[index];
    if (bits == 32)
        return ((const uint32_t *)(const void *)row)[index];
    uint32_t value = 0;
    for (size_t bit = index * bits; bit < (index + 1) * bits; bit++)
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    return value;
}

static float float_at(const void *row, size_t index, uint32_t bits)
{
    if (bits == 16)
        return imath_half_to_float(((const uint16_t *)row)[index]);
    return bits == 32 ? ((const float *)row)[index] : (float)((const double *)row)[index];
}

static void store(const TiffLayout *layout, const uint8_t *row, size_t index, int32_t sample,
                  const Raster *raster, ptrdiff_t pixel)
{
    const bool colour = sample < layout->colours;
    if (!colour && (sample != layout->alpha || !raster_has_alpha(raster)))
        return;
    const ptrdiff_t to = pixel + (colour ? sample : (int32_t)raster->model);
    const bool inverted = colour && (layout->photometric == PHOTOMETRIC_MINISWHITE ||
                                     layout->photometric == PHOTOMETRIC_SEPARATED);
    if (raster->type == SAMPLES_FLOAT) {
        const float value = float_at(row, index, layout->bits);
        ((float *)raster->samples)[to] = inverted ? 1 - value : value;
        return;
    }
    const uint64_t value = integer_at(row, index, layout->bits);
    if (colour && layout->photometric == PHOTOMETRIC_PALETTE) {
        for (int32_t i = 0; i < MODEL_RGB; i++)
            raster_set_code(raster, to + i, layout->palette[i][value]);
        return;
    }
    const uint64_t maxval = MAX((UINT64_C(1) << layout->bits) - 1, 1);
    const uint64_t top = raster->type == SAMPLES_U8 ? UINT8_MAX : UINT16_MAX;
    const uint64_t code = maxval == top ? value : (value * top + maxval / 2) / maxval;
    raster_set_code(raster, to, (uint32_t)(inverted ? top - code : code));
}

static bool read_block(TIFF *tiff, const TiffLayout *layout, const Block *block,
                       const Raster *raster)
{
    const uint32_t rows = MIN(block->height, (uint32_t)raster->height - block->top);
    const uint32_t columns = MIN(block->width, (uint32_t)raster->width - block->left);
    const tmsize_t bytes = (tmsize_t)(rows * block->row_bytes);
    const uint16_t plane = (uint16_t)block->first_sample;
    const tmsize_t got = TIFFIsTiled(tiff)
                             ? TIFFReadTile(tiff, block->data, block->left, block->top, 0, plane)
                             : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, block->top, plane),
                                                    block->data, bytes);
    if (got < bytes)
        return false;
    for (uint32_t y = 0; y < rows; y++) {
        const uint8_t *row = block->data + y * block->row_bytes;
        ptrdiff_t pixel =
            ((ptrdiff_t)(block->top + y) * raster->width + block->left) * raster->channels;
        for (size_t x = 0, index = 0; x < columns; x++, pixel += raster->channels) {
            for (int32_t i = 0; i < block->samples; i++)
                store(layout, row, index++, block->first_sample + i, raster, pixel);
        }
    }
    return true;
}

static void undo_premultiplication(const Raster *raster)
{
    const uint32_t top = (uint32_t)raster_levels(raster->type) - 1;
    const ptrdiff_t count = (ptrdiff_t)raster_sample_count(raster);
    /* In CMYK, alpha multiplied the amount of ink, but the raster holds its complement. */
    const uint32_t flip = raster->model == MODEL_CMYK ? top : 0;
    for (ptrdiff_t pixel = 0; pixel < count; pixel += raster->channels) {
        const uint32_t alpha = (uint32_t)raster_code(raster, pixel + raster->model);
        for (ptrdiff_t i = pixel; alpha && i < pixel + raster->model; i++)
            raster_set_code(
                raster, i,
                flip ^ MIN((((uint32_t)raster_code(raster, i) ^ flip) * top + alpha / 2) / alpha,
                           top));
    }
}

static bool read_plane(TIFF *tiff, const TiffLayout *layout, Block block, const Raster *raster)
{
    for (block.top = 0; block.top < (uint32_t)raster->height; block.top += block.height) {
        for (block.left = 0; block.left < (uint32_t)raster->width; block.left += block.width) {
            if (!read_block(tiff, layout, &block, raster))
                return false;
        }
    }
    return true;
}

bool tiff_samples_read(TIFF *tiff, const TiffLayout *layout, const Raster *raster, GError **error)
{
    Block block = {.width = (uint32_t)raster->width,
                   .samples = layout->planar ? 1 : layout->samples_per_pixel};
    const bool tiled = TIFFIsTiled(tiff);
    if (tiled) {
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &block.width);
        TIFFGetField(tiff, TIFFTAG_TILELENGTH, &block.height);
    } else {
        TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &block.height);
        block.height = MIN(block.height, (uint32_t)raster->height);
    }
    block.row_bytes = (size_t)(tiled ? TIFFTileRowSize(tiff) : TIFFScanlineSize(tiff));
    const uint64_t pixels = (uint64_t)block.width * block.height;
    if (!pixels || pixels > RASTER_MOST_MEGAPIXELS * UINT64_C(1000000) ||
        block.row_bytes * 8 < (uint64_t)block.width * (uint64_t)block.samples * layout->bits)
        return error_file(error,
                          "the TIFF file is damaged (it has strips or tiles of %u by %u pixels)",
                          block.width, block.height);
    g_autofree uint8_t *data = g_try_malloc0_n(block.height, block.row_bytes);
    if (!data)
        return error_file(error, "there is not enough memory for its strips or tiles");
    block.data = data;

    const int32_t used_samples = MAX(layout->colours, layout->alpha + 1);
    for (; block.first_sample < used_samples; block.first_sample += block.samples) {
        if (!read_plane(tiff, layout, block, raster))
            return false;
    }
    if (layout->premultiplied && raster_has_alpha(raster))
        undo_premultiplication(raster);
    return true;
}

bool tiff_samples_read_rgba(TIFF *tiff, const Raster *raster)
{
    /* Asked for the file's own orientation, libtiff leaves the samples as they are stored. */
    uint32_t *pixels = raster->samples;
    if (!TIFFReadRGBAImageOriented(tiff, (uint32_t)raster->width, (uint32_t)raster->height, pixels,
                                   raster->orientation, TRUE))
        return false;
    for (size_t i = 0; i < (size_t)raster->width * (size_t)raster->height; i++)
        pixels[i] = GUINT32_TO_LE(pixels[i]);
    return true;
}
