/* The first picture of a TIFF file. This file reads its tags, and tiff_samples.c the rest. */
#include <string.h>
#include <unistd.h>

#include "image/module/tiff_samples.h"
#include "image/read/colour_space.h"
#include "image/read/formats.h"

enum { FAULT_BYTES = 200 };

/* Keeps the first error's message. Returning 1 stops libtiff from printing it. */
G_GNUC_PRINTF(4, 0)
static int note_error(G_GNUC_UNUSED TIFF *tiff, void *fault, G_GNUC_UNUSED const char *module,
                      const char *format, va_list arguments)
{
    if (!*(char *)fault)
        g_vsnprintf(fault, FAULT_BYTES, format, arguments);
    return 1;
}

/* The JPEG and fax decoders only warn when they make up pixels for missing data. */
G_GNUC_PRINTF(4, 0)
static int check_warning(TIFF *tiff, void *fault, const char *module, const char *format,
                         va_list arguments)
{
    if (module && (strcmp(module, "JPEGLib") == 0 || g_str_has_prefix(module, "Fax")))
        note_error(tiff, fault, module, format, arguments);
    return 1;
}

static uint16_t short_tag(TIFF *tiff, uint32_t tag)
{
    uint16_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static TiffLayout layout_of(TIFF *tiff)
{
    TiffLayout layout = {
        .photometric = PHOTOMETRIC_MINISBLACK,
        .bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE),
        .sample_format = short_tag(tiff, TIFFTAG_SAMPLEFORMAT),
        .samples_per_pixel = short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL),
        .planar = short_tag(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE,
        .alpha = -1,
    };
    if (!TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &layout.photometric) &&
        layout.samples_per_pixel >= MODEL_RGB)
        layout.photometric = PHOTOMETRIC_RGB;
    layout.colours =
        layout.photometric == PHOTOMETRIC_SEPARATED ? MODEL_CMYK
        : layout.photometric == PHOTOMETRIC_RGB || layout.photometric == PHOTOMETRIC_YCBCR
            ? MODEL_RGB
            : MODEL_GREY;
    uint16_t count = 0;
    uint16_t *extras = NULL;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_EXTRASAMPLES, &count, &extras);
    for (int32_t i = count - 1; i >= 0; i--) {
        const int32_t sample = layout.samples_per_pixel - count + i;
        if (extras[i] != EXTRASAMPLE_UNSPECIFIED && sample >= layout.colours) {
            layout.alpha = sample;
            layout.premultiplied = extras[i] == EXTRASAMPLE_ASSOCALPHA;
        }
    }
    if (layout.photometric == PHOTOMETRIC_PALETTE)
        TIFFGetField(tiff, TIFFTAG_COLORMAP, &layout.palette[0], &layout.palette[1],
                     &layout.palette[2]);
    return layout;
}

static bool check_layout(TIFF *tiff, const TiffLayout *layout, GError **error)
{
    const uint8_t *dng_version = NULL;
    if (TIFFGetField(tiff, TIFFTAG_DNGVERSION, &dng_version) ||
        layout->photometric == PHOTOMETRIC_CFA)
        return error_file(error, "it is a camera's raw file, which must be developed first");
    const bool palette = layout->photometric == PHOTOMETRIC_PALETTE;
    const bool inks = layout->photometric == PHOTOMETRIC_SEPARATED;
    if (layout->photometric > PHOTOMETRIC_YCBCR || layout->photometric == PHOTOMETRIC_MASK ||
        layout->samples_per_pixel < layout->colours || (palette && !layout->palette[0]) ||
        (inks && short_tag(tiff, TIFFTAG_INKSET) != INKSET_CMYK))
        return error_file(error,
                          "the TIFF file is not grey, RGB, palette, CMYK or YCbCr (it has "
                          "photometric interpretation %d, with %d samples a pixel)",
                          layout->photometric, layout->samples_per_pixel);
    const uint16_t bits = layout->bits;
    const uint16_t format = layout->sample_format;
    if (format == SAMPLEFORMAT_IEEEFP
            ? !palette && !inks && (bits == 16 || bits == 32 || bits == 64)
            : (format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_VOID) && bits > 0 &&
                  (bits <= 16 || (bits == 32 && !palette)))
        return true;
    return error_file(error, "the TIFF file has %d-bit %s samples, which ccdtg does not read", bits,
                      format == SAMPLEFORMAT_IEEEFP ? "float"
                      : format == SAMPLEFORMAT_UINT ? "unsigned"
                                                    : "signed or complex");
}

static bool check_whole(TIFF *tiff, GError **error)
{
    const uint64_t size = TIFFGetSizeProc(tiff)(TIFFClientdata(tiff));
    const uint32_t count = TIFFIsTiled(tiff) ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
    for (uint32_t i = 0; i < count; i++) {
        if (TIFFGetStrileOffset(tiff, i) + TIFFGetStrileByteCount(tiff, i) > size)
            return error_file(error, "the TIFF file is cut off");
    }
    return true;
}

static void apply_colour_tags(TIFF *tiff, const TiffLayout *layout, Raster *raster)
{
    const float *white = NULL;
    const float *xy = NULL;
    if (TIFFGetField(tiff, TIFFTAG_WHITEPOINT, &white) &&
        TIFFGetField(tiff, TIFFTAG_PRIMARYCHROMATICITIES, &xy))
        colour_space_set_primaries(
            raster,
            &(Primaries){{xy[0], xy[1]}, {xy[2], xy[3]}, {xy[4], xy[5]}, {white[0], white[1]}});

    const uint16_t *curves[MODEL_RGB] = {0};
    const int32_t levels = raster_levels(raster->type);
    if (layout->bits <= 16 && levels == 1 << layout->bits &&
        layout->photometric != PHOTOMETRIC_MINISWHITE && raster->model != MODEL_CMYK &&
        TIFFGetField(tiff, TIFFTAG_TRANSFERFUNCTION, &curves[0], &curves[1], &curves[2])) {
        raster->to_linear = g_new(float, levels);
        for (int32_t i = 0; i < levels; i++)
            raster->to_linear[i] = (float)curves[0][i] / UINT16_MAX;
    }

    uint32_t bytes = 0;
    const void *profile = NULL;
    if (TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &bytes, &profile) && bytes)
        raster->icc_profile = g_bytes_new(profile, bytes);
}

static Raster *allocate(TIFF *tiff, const TiffLayout *layout, int32_t longest_side, GError **error)
{
    uint32_t width = 0;
    uint32_t height = 0;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height);
    if (layout->photometric == PHOTOMETRIC_YCBCR)
        return raster_new(width, height, SAMPLES_U8, MODEL_RGB, true, longest_side, error);
    const bool palette = layout->photometric == PHOTOMETRIC_PALETTE;
    const bool floats = layout->sample_format == SAMPLEFORMAT_IEEEFP;
    /* Premultiplied light is already the picture over black. */
    const bool alpha = layout->alpha >= 0 && !(floats && layout->premultiplied);
    return raster_new(width, height,
                      floats                        ? SAMPLES_FLOAT
                      : palette || 8 % layout->bits ? SAMPLES_U16
                                                    : SAMPLES_U8,
                      palette ? MODEL_RGB : (RasterModel)layout->colours, alpha, longest_side,
                      error);
}

static Raster *decode(TIFF *tiff, char *fault, int32_t longest_side, GError **error)
{
    const TiffLayout layout = layout_of(tiff);
    g_autoptr(Raster) raster =
        check_layout(tiff, &layout, error) ? allocate(tiff, &layout, longest_side, error) : NULL;
    if (!raster || !check_whole(tiff, error))
        return NULL;
    raster->orientation = short_tag(tiff, TIFFTAG_ORIENTATION);
    float across = 0;
    float down = 0;
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &across);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &down);
    raster_set_density(raster, across, down);
    apply_colour_tags(tiff, &layout, raster);

    /* What libtiff has said so far concerns tags that it could do without. */
    *fault = '\0';
    const bool good = layout.photometric == PHOTOMETRIC_YCBCR
                          ? tiff_samples_read_rgba(tiff, raster)
                          : tiff_samples_read(tiff, &layout, raster, error);
    return good && !*fault ? g_steal_pointer(&raster) : NULL;
}

Raster *tiff_file_read(FILE *file, int32_t longest_side, GError **error)
{
    char fault[FAULT_BYTES] = "";
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, note_error, fault);
    TIFFOpenOptionsSetWarningHandlerExtR(options, check_warning, fault);
    (void)lseek(fileno(file), 0, SEEK_SET);
    /* "m" reads the file instead of mapping it. */
    TIFF *tiff = TIFFFdOpenExt(fileno(file), "TIFF", "rm", options);
    TIFFOpenOptionsFree(options);
    if (!tiff)
        return RASTER_FAIL_NULL(error, "the TIFF file is cut off or damaged (%s)", fault);
    GError *cause = NULL;
    Raster *raster = decode(tiff, fault, longest_side, &cause);
    if (cause)
        g_propagate_error(error, cause);
    else if (!raster)
        error_file(error, "the TIFF file cannot be decoded (%s)",
                   *fault ? fault : "samples are missing");
    TIFFCleanup(tiff);
    return raster;
}
