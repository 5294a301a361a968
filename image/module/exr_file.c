/* OpenEXR: the display window of the first part, at its full resolution. Colours are premultiplied,
 * so without their alpha they are the picture over black.
 *
 * The library's C core reads the header and most files. In version 3.1 it lacks DWA compression and
 * the rebuilding of colour from luminance and chroma, and misreads some chunks of B44. All three
 * are lossy and made for halves, so the older RGBA interface, which gives halves, reads those. */
#include <ImfCRgbaFile.h>
#include <openexr.h>
#include <string.h>
#include <sys/stat.h>

#include "image/read/colour_space.h"
#include "image/read/formats.h"

typedef struct {
    exr_context_t context;
    uint64_t file_bytes;
    exr_attr_box2i_t data, display;
    int32_t chunk_width, chunk_height;
    bool tiled;
    bool needs_rgba_interface;
    Raster *raster;
} Decoder;

/* The result codes say enough. Without a handler, the library would print its messages. */
static void ignore_message(G_GNUC_UNUSED exr_const_context_t context,
                           G_GNUC_UNUSED exr_result_t code, G_GNUC_UNUSED const char *message)
{
}

static bool check(exr_result_t result, GError **error)
{
    return result == EXR_ERR_SUCCESS ||
           error_file(error,
                      result == EXR_ERR_OUT_OF_MEMORY
                          ? "the OpenEXR file cannot be decoded (%s)"
                          : "the OpenEXR file is cut off or damaged (%s)",
                      exr_get_default_error_message(result));
}

static int64_t width_of(exr_attr_box2i_t box)
{
    return (int64_t)box.max.x - box.min.x + 1;
}

static int64_t height_of(exr_attr_box2i_t box)
{
    return (int64_t)box.max.y - box.min.y + 1;
}

/* The raster's pixel for a position in the data window, or NULL outside the display window. */
static float *pixel_at(const Decoder *decoder, int64_t x, int64_t y)
{
    const Raster *raster = decoder->raster;
    x += (int64_t)decoder->data.min.x - decoder->display.min.x;
    y += (int64_t)decoder->data.min.y - decoder->display.min.y;
    if (x < 0 || y < 0 || x >= raster->width || y >= raster->height)
        return NULL;
    return (float *)raster_row(raster, (int32_t)y) + x * raster->channels;
}

/* The raster's channel of that name, or -1. */
static int32_t channel_named(RasterModel model, const char *name)
{
    const char *names = model == MODEL_GREY ? "Y" : "RGB";
    const char *found = strlen(name) == 1 ? strchr(names, *name) : NULL;
    return found ? (int32_t)(found - names) : -1;
}

/* 0 if the file has no channel named R, G, B, RY or Y. */
static RasterModel find_model(Decoder *decoder)
{
    const exr_attr_chlist_t *list = NULL;
    exr_get_channels(decoder->context, 0, &list);
    bool colour = false;
    bool grey = false;
    for (int i = 0; list && i < list->num_channels; i++) {
        const exr_attr_chlist_entry_t *channel = &list->entries[i];
        const bool chroma = strcmp(channel->name.str, "RY") == 0;
        colour |= chroma || channel_named(MODEL_RGB, channel->name.str) >= 0;
        grey |= channel_named(MODEL_GREY, channel->name.str) >= 0;
        decoder->needs_rgba_interface |=
            chroma || channel->x_sampling > 1 || channel->y_sampling > 1;
    }
    return colour ? MODEL_RGB : grey ? MODEL_GREY : 0;
}

static bool read_header(Decoder *decoder, int32_t longest_side, GError **error)
{
    exr_const_context_t context = decoder->context;
    exr_storage_t storage = EXR_STORAGE_SCANLINE;
    exr_compression_t compression = EXR_COMPRESSION_NONE;
    if (!check(exr_get_storage(context, 0, &storage), error) ||
        !check(exr_get_compression(context, 0, &compression), error) ||
        !check(exr_get_data_window(context, 0, &decoder->data), error) ||
        !check(exr_get_display_window(context, 0, &decoder->display), error))
        return false;
    decoder->tiled = storage == EXR_STORAGE_TILED;
    decoder->needs_rgba_interface =
        compression >= EXR_COMPRESSION_B44 && compression <= EXR_COMPRESSION_DWAB;
    if (!decoder->tiled && storage != EXR_STORAGE_SCANLINE)
        return error_file(error, "the OpenEXR file is deep, and must be flattened first");
    const RasterModel model = find_model(decoder);
    if (!model)
        return error_file(error, "the OpenEXR file's first part has no channel named R, G, B or Y");
    if (!raster_check_size(width_of(decoder->data), height_of(decoder->data), longest_side, error))
        return false;
    decoder->raster = raster_new(width_of(decoder->display), height_of(decoder->display),
                                 SAMPLES_FLOAT, model, false, longest_side, error);
    decoder->chunk_width = (int32_t)width_of(decoder->data);
    return decoder->raster &&
           check(decoder->tiled ? exr_get_tile_sizes(context, 0, 0, 0, &decoder->chunk_width,
                                                     &decoder->chunk_height)
                                : exr_get_scanlines_per_chunk(context, 0, &decoder->chunk_height),
                 error);
}

static exr_result_t decode_chunk(const Decoder *decoder, const exr_chunk_info_t *chunk,
                                 int32_t left, int32_t top)
{
    const Raster *raster = decoder->raster;
    const size_t pixels = (size_t)chunk->width * (size_t)chunk->height;
    /* One extra plane receives the channels that we do not want, because version 3.1 crashes when
     * it is told to skip them. */
    g_autofree float *planes = g_try_malloc0_n(pixels, (raster->channels + 1) * sizeof *planes);
    if (!planes)
        return EXR_ERR_OUT_OF_MEMORY;
    exr_decode_pipeline_t pipeline = EXR_DECODE_PIPELINE_INITIALIZER;
    exr_result_t result = exr_decoding_initialize(decoder->context, 0, chunk, &pipeline);
    for (int16_t i = 0; result == EXR_ERR_SUCCESS && i < pipeline.channel_count; i++) {
        exr_coding_channel_info_t *channel = &pipeline.channels[i];
        const int32_t plane = channel_named(raster->model, channel->channel_name);
        channel->decode_to_ptr =
            (uint8_t *)(planes + (plane < 0 ? raster->channels : plane) * pixels);
        channel->user_data_type = EXR_PIXEL_FLOAT;
        channel->user_bytes_per_element = sizeof *planes;
        channel->user_pixel_stride = sizeof *planes;
        channel->user_line_stride = chunk->width * (int32_t)sizeof *planes;
    }
    if (result == EXR_ERR_SUCCESS)
        result = exr_decoding_choose_default_routines(decoder->context, 0, &pipeline);
    if (result == EXR_ERR_SUCCESS)
        result = exr_decoding_run(decoder->context, 0, &pipeline);
    exr_decoding_destroy(decoder->context, &pipeline);

    for (int32_t y = 0; result == EXR_ERR_SUCCESS && y < chunk->height; y++) {
        for (int32_t x = 0; x < chunk->width; x++) {
            float *pixel = pixel_at(decoder, left + x, top + y);
            for (int32_t i = 0; pixel && i < raster->channels; i++)
                pixel[i] = planes[i * pixels + (size_t)y * (size_t)chunk->width + (size_t)x];
        }
    }
    return result;
}

/* For the RGBA interface, this only checks that each chunk is there. */
static bool read_chunks(const Decoder *decoder, GError **error)
{
    for (int32_t top = 0; top < height_of(decoder->data); top += decoder->chunk_height) {
        for (int32_t left = 0; left < width_of(decoder->data); left += decoder->chunk_width) {
            exr_chunk_info_t chunk;
            const exr_result_t found =
                decoder->tiled
                    ? exr_read_tile_chunk_info(decoder->context, 0, left / decoder->chunk_width,
                                               top / decoder->chunk_height, 0, 0, &chunk)
                    : exr_read_scanline_chunk_info(decoder->context, 0, decoder->data.min.y + top,
                                                   &chunk);
            if (!check(found, error))
                return false;
            if (chunk.data_offset + chunk.packed_size > decoder->file_bytes)
                return error_file(error, "the OpenEXR file is cut off");
            if (!decoder->needs_rgba_interface &&
                !check(decode_chunk(decoder, &chunk, left, top), error))
                return false;
        }
    }
    return true;
}

static bool read_rgba(const Decoder *decoder, const char *path, GError **error)
{
    const int64_t width = width_of(decoder->data);
    g_autofree ImfRgba *row = g_new0(ImfRgba, width);
    ImfInputFile *input = ImfOpenInputFile(path);
    /* With no step between rows, each lands in the same place. */
    bool good = input && ImfInputSetFrameBuffer(input, row - decoder->data.min.x, 1, 0);
    for (int32_t y = 0; good && y < height_of(decoder->data); y++) {
        good = ImfInputReadPixels(input, decoder->data.min.y + y, decoder->data.min.y + y);
        for (int32_t x = 0; x < width; x++) {
            const ImfHalf halves[MODEL_RGB] = {row[x].r, row[x].g, row[x].b};
            float *pixel = pixel_at(decoder, x, y);
            if (pixel)
                ImfHalfToFloatArray(decoder->raster->channels, halves, pixel);
        }
    }
    if (input)
        ImfCloseInputFile(input);
    return good || error_file(error, "the OpenEXR file is damaged (its pixels cannot be decoded)");
}

static void apply_attributes(exr_const_context_t context, Raster *raster)
{
    float aspect = 1;
    exr_get_pixel_aspect_ratio(context, 0, &aspect);
    raster_set_density(raster, 1, aspect);

    exr_attr_chromaticities_t c;
    if (exr_attr_get_chromaticities(context, 0, "chromaticities", &c) != EXR_ERR_SUCCESS)
        return;
    const Primaries primaries = {
        {c.red_x, c.red_y}, {c.green_x, c.green_y}, {c.blue_x, c.blue_y}, {c.white_x, c.white_y}};
    /* The white of X, Y and Z only sets their scale. It is not the light in the scene. */
    Chromaticity neutral =
        c.red_x == 1 && c.green_y == 1 ? (Chromaticity){COLOUR_SPACE_D65} : primaries.white;
    exr_attr_v2f_t adopted;
    if (exr_attr_get_v2f(context, 0, "adoptedNeutral", &adopted) == EXR_ERR_SUCCESS)
        neutral = (Chromaticity){adopted.x, adopted.y};
    colour_space_set_adapted_primaries(raster, &primaries, neutral);
}

Raster *exr_file_read(FILE *file, int32_t longest_side, GError **error)
{
    struct stat status;
    Decoder decoder = {.file_bytes =
                           fstat(fileno(file), &status) == 0 ? (uint64_t)status.st_size : 0};
    /* The RGBA interface takes nothing but a name. */
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", fileno(file));
    exr_context_initializer_t options = EXR_DEFAULT_CONTEXT_INITIALIZER;
    options.error_handler_fn = ignore_message;
    if (check(exr_start_read(&decoder.context, path, &options), error) &&
        read_header(&decoder, longest_side, error) && read_chunks(&decoder, error) &&
        (!decoder.needs_rgba_interface || read_rgba(&decoder, path, error)))
        apply_attributes(decoder.context, decoder.raster);
    else
        g_clear_pointer(&decoder.raster, raster_free);
    exr_finish(&decoder.context);
    return decoder.raster;
}
