/* PNG, through libpng, with the chunks that describe colour. */
#include <png.h>
#include <string.h>
#include <zlib.h>

#include "image/read/colour_space.h"
#include "image/read/exif_block.h"
#include "image/read/formats.h"
#include "support/portable_math.h"

/* We parse these chunks ourselves. Versions of libpng differ in which of them they know, and drop
 * all of them when two disagree. */
static const png_byte COLOUR_CHUNKS[] = "cICP\0iCCP\0sRGB\0gAMA\0cHRM";
enum { CHUNK_NAME_BYTES = 5, MOST_PROFILE_MEGABYTES = 16, CICP_UNSPECIFIED = 2 };

static void fail(png_structp png, png_const_charp message)
{
    if (feof(png_get_io_ptr(png)))
        error_file(png_get_error_ptr(png), "the PNG file is cut off");
    else
        error_file(png_get_error_ptr(png), "the PNG file is damaged (%s)", message);
    png_longjmp(png, 1);
}

/* libpng's warnings concern chunks that we can do without. */
static void ignore_warning(G_GNUC_UNUSED png_structp png, G_GNUC_UNUSED png_const_charp message)
{
}

static const png_unknown_chunk *find_chunk(png_structp png, png_infop info, const char *name,
                                           size_t least_bytes)
{
    png_unknown_chunkp chunks = NULL;
    const int count = png_get_unknown_chunks(png, info, &chunks);
    for (int i = 0; i < count; i++) {
        if (strcmp((const char *)chunks[i].name, name) == 0 && chunks[i].size >= least_bytes &&
            !(chunks[i].location & PNG_AFTER_IDAT))
            return &chunks[i];
    }
    return NULL;
}

/* The chunk has a name, a zero, the method of compression, and the compressed profile. */
static bool unpack_profile(const png_unknown_chunk *chunk, Raster *raster, GError **error)
{
    const size_t start = MIN(strnlen((const char *)chunk->data, chunk->size) + 2, chunk->size);
    uLongf size = MOST_PROFILE_MEGABYTES * 1000000UL;
    g_autofree uint8_t *profile = g_try_malloc(size);
    const int status = profile
                           ? uncompress(profile, &size, chunk->data + start, chunk->size - start)
                           : Z_MEM_ERROR;
    if (status == Z_MEM_ERROR)
        return error_file(error, "there is not enough memory for its ICC profile");
    if (status == Z_BUF_ERROR)
        return error_file(error, "its ICC profile is over the limit of %d MB",
                          MOST_PROFILE_MEGABYTES);
    if (status != Z_OK)
        return error_file(error, DAMAGED_PROFILE, "it cannot be decompressed");
    raster->icc_profile = g_bytes_new(profile, size);
    return true;
}

static double number_in(const png_unknown_chunk *chunk, size_t index)
{
    return png_get_uint_32(chunk->data + 4 * index) * 0.00001;
}

static Chromaticity chromaticity_in(const png_unknown_chunk *chunk, size_t index)
{
    return (Chromaticity){number_in(chunk, 2 * index), number_in(chunk, 2 * index + 1)};
}

static void apply_gamma_and_primaries(png_structp png, png_infop info, Raster *raster)
{
    const png_unknown_chunk *points = find_chunk(png, info, "cHRM", 32);
    if (points)
        colour_space_set_primaries(raster, &(Primaries){.white = chromaticity_in(points, 0),
                                                        .red = chromaticity_in(points, 1),
                                                        .green = chromaticity_in(points, 2),
                                                        .blue = chromaticity_in(points, 3)});
    const png_unknown_chunk *chunk = find_chunk(png, info, "gAMA", 4);
    const double gamma = chunk ? number_in(chunk, 0) : 0;
    if (gamma > 0 && (raster->to_srgb || !colour_space_gamma_means_srgb(gamma)))
        colour_space_set_transfer(raster, portable_pow, 1 / gamma);
}

/* The specification's order: cICP, then iCCP, then sRGB, then cHRM with gAMA. */
static bool apply_colour_chunks(png_structp png, png_infop info, Raster *raster, GError **error)
{
    const png_unknown_chunk *cicp = find_chunk(png, info, "cICP", 4);
    const png_unknown_chunk *profile = find_chunk(png, info, "iCCP", 1);
    const bool srgb = find_chunk(png, info, "sRGB", 1) != NULL;
    if (cicp || srgb) {
        /* They overrule EXIF. */
        g_clear_pointer(&raster->to_linear, g_free);
        g_clear_pointer(&raster->to_srgb, g_free);
    }
    if (cicp) {
        const uint8_t primaries = cicp->data[0];
        const uint8_t transfer = cicp->data[1];
        if (colour_space_set_cicp(raster, primaries, transfer, cicp->data[3]))
            return true;
        if (!profile && primaries != CICP_UNSPECIFIED && transfer != CICP_UNSPECIFIED)
            return error_file(error,
                              "its cICP chunk names primaries %d with transfer function %d, which "
                              "ccdtg does not know",
                              primaries, transfer);
    }
    if (!srgb)
        apply_gamma_and_primaries(png, info, raster);
    return !profile || unpack_profile(profile, raster, error);
}

static bool apply_chunks(png_structp png, png_infop info, Raster *raster, GError **error)
{
    png_uint_32 exif_bytes = 0;
    png_bytep exif = NULL;
    if (png_get_eXIf_1(png, info, &exif_bytes, &exif))
        exif_block_apply(raster, exif, exif_bytes);
    png_uint_32 across = 0;
    png_uint_32 down = 0;
    png_get_pHYs(png, info, &across, &down, NULL);
    raster_set_density(raster, across, down);
    return apply_colour_chunks(png, info, raster, error);
}

static bool decode(png_structp png, png_infop info, FILE *file, int32_t longest_side,
                   Raster **result, GError **error)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_init_io(png, file);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS, COLOUR_CHUNKS,
                                sizeof COLOUR_CHUNKS / CHUNK_NAME_BYTES);
    /* libpng drops longer chunks with only a warning. */
    png_set_chunk_malloc_max(png, MOST_PROFILE_MEGABYTES * 2000000UL);
    png_read_info(png, info);

    const bool deep = png_get_bit_depth(png, info) == 16;
    const png_byte type = png_get_color_type(png, info);
    const bool alpha = (type & PNG_COLOR_MASK_ALPHA) || png_get_valid(png, info, PNG_INFO_tRNS);
    Raster *raster = raster_new(png_get_image_width(png, info), png_get_image_height(png, info),
                                deep ? SAMPLES_U16 : SAMPLES_U8,
                                type & PNG_COLOR_MASK_COLOR ? MODEL_RGB : MODEL_GREY, alpha,
                                longest_side, error);
    *result = raster;
    if (!raster)
        return false;
    raster->from_png = true;

    png_set_expand(png);
    if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
        png_set_swap(png);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    for (int pass = 0; pass < passes; pass++) {
        for (int32_t y = 0; y < raster->height; y++)
            png_read_row(png, raster_row(raster, y), NULL);
    }
    png_read_end(png, info);
    return apply_chunks(png, info, raster, error);
}

Raster *png_file_read(FILE *file, int32_t longest_side, GError **error)
{
    Raster *raster = NULL;
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, error, fail, ignore_warning);
    png_infop info = png_create_info_struct(png);
    if (!info)
        error_file(error, "there is not enough memory to start reading it");
    else if (!decode(png, info, file, longest_side, &raster, error))
        g_clear_pointer(&raster, raster_free);
    png_destroy_read_struct(&png, &info, NULL);
    return raster;
}
