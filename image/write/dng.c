#include <math.h>
#include <tiffio.h>

#include "image/mosaic.h"
#include "image/write/still.h"
#include "support/error.h"

enum { LINEAR_RAW = 34892, ILLUMINANT_A = 17, ILLUMINANT_D65 = 21 };
enum { STANDARD_OUTPUT_SENSITIVITY = 1 /* as Exif's SensitivityType */ };

/* libtiff knows these tags only from 4.5.1, so we declare them, with the same types. */
enum {
    CALIBRATION_SIGNATURE = 50931,
    FORWARD_MATRIX_1 = 50964,
    FORWARD_MATRIX_2,
    NOISE_PROFILE = 51041
};
static const TIFFFieldInfo NEWER_TAGS[] = {
    {CALIBRATION_SIGNATURE, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_BYTE, FIELD_CUSTOM, true, true,
     "CameraCalibrationSignature"},
    {FORWARD_MATRIX_1, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_SRATIONAL, FIELD_CUSTOM, true, true,
     "ForwardMatrix1"},
    {FORWARD_MATRIX_2, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_SRATIONAL, FIELD_CUSTOM, true, true,
     "ForwardMatrix2"},
    {NOISE_PROFILE, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_DOUBLE, FIELD_CUSTOM, true, true,
     "NoiseProfile"},
};

/* LibRaw drops the first line or column of an area that starts on an odd one. So the active area is
 * the effective area trimmed to whole mosaic cells, and widened only if the picture needs it. */
static CcdtgRectangle active_area(const CcdtgFacts *facts)
{
    const CcdtgRectangle lit = facts->effective;
    const CcdtgRectangle picture = facts->picture;
    const int32_t lines = MAX(mosaic_of(facts).rows, 2);
    const int32_t left = MIN((lit.x + 1) / 2 * 2, picture.x);
    const int32_t top = MIN((lit.y + lines - 1) / lines * lines, picture.y);
    return (CcdtgRectangle){left, top,
                            MAX((lit.x + lit.width) / 2 * 2, picture.x + picture.width) - left,
                            MAX((lit.y + lit.height) / 2 * 2, picture.y + picture.height) - top};
}

static void set_mosaic(TIFF *tiff, const CcdtgFacts *facts)
{
    const CcdtgRectangle active = active_area(facts);
    const Mosaic mosaic = mosaic_of(facts);
    const uint16_t size[2] = {(uint16_t)mosaic.rows, (uint16_t)mosaic.columns};
    uint8_t pattern[MOSAIC_ROWS * MOSAIC_COLUMNS];
    for (int32_t i = 0; i < size[0] * size[1]; i++)
        pattern[i] = dng_colour_code(
            mosaic.channels[mosaic_at(&mosaic, active.x + i % size[1], active.y + i / size[1])]);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_CFA);
    TIFFSetField(tiff, TIFFTAG_CFAREPEATPATTERNDIM, size);
    TIFFSetField(tiff, TIFFTAG_CFAPATTERN, size[0] * size[1], pattern);
}

static void set_colour(TIFF *tiff, const Still *still)
{
    const DngColour colour = dng_colour_of(&still->facts, &still->calibration);
    const int planes = colour.planes;
    TIFFSetField(tiff, TIFFTAG_CFAPLANECOLOR, planes, colour.plane_codes);
    TIFFSetField(tiff, TIFFTAG_ASSHOTNEUTRAL, planes, colour.neutral);
    TIFFSetField(tiff, TIFFTAG_CALIBRATIONILLUMINANT1, ILLUMINANT_A);
    TIFFSetField(tiff, TIFFTAG_CALIBRATIONILLUMINANT2, ILLUMINANT_D65);
    TIFFSetField(tiff, TIFFTAG_COLORMATRIX1, 3 * planes, colour.color_matrices[0]);
    TIFFSetField(tiff, TIFFTAG_COLORMATRIX2, 3 * planes, colour.color_matrices[1]);
    if (colour.has_forward_matrix) {
        TIFFSetField(tiff, FORWARD_MATRIX_1, 3 * planes, colour.forward_matrix);
        TIFFSetField(tiff, FORWARD_MATRIX_2, 3 * planes, colour.forward_matrix);
        return;
    }
    /* A reader that follows DNG applies the calibration only if the profile has the same signature.
     * Ours has none, so only dcraw and LibRaw use it. */
    static const char SIGNATURE[] = "ccdtg, for readers without chromatic adaptation";
    TIFFSetField(tiff, CALIBRATION_SIGNATURE, (int)sizeof SIGNATURE, SIGNATURE);
    TIFFSetField(tiff, TIFFTAG_CAMERACALIBRATION1, planes * planes, colour.calibration);
    TIFFSetField(tiff, TIFFTAG_CAMERACALIBRATION2, planes * planes, colour.calibration);
}

static void set_levels(TIFF *tiff, const CcdtgFacts *facts)
{
    const float black = (float)facts->black_level;
    const double range = facts->white_level - facts->black_level;
    TIFFSetField(tiff, TIFFTAG_BLACKLEVEL, 1, &black);
    TIFFSetField(tiff, TIFFTAG_WHITELEVEL, 1, &facts->white_level);

    /* DNG's white is where the strongest channel saturates. */
    double strongest = 0;
    for (int32_t i = 0; i < CCDTG_MOST_CHANNELS && facts->white_balance[i] > 0; i++)
        strongest = MAX(strongest, facts->nominal_white / facts->white_balance[i]);
    TIFFSetField(tiff, TIFFTAG_BASELINEEXPOSURE, round(100 * log2(range / strongest)) / 100);

    /* For a signal from 0 to 1. DNG does not allow a profile without shot noise. */
    const double noise[2] = {facts->noise_shot / range, facts->noise_read / (range * range)};
    if (noise[0] > 0)
        TIFFSetField(tiff, NOISE_PROFILE, 2, noise);
}

static void set_areas(TIFF *tiff, const Still *still)
{
    const CcdtgRectangle active = active_area(&still->facts);
    const uint32_t active_edges[4] = {active.y, active.x, active.y + active.height,
                                      active.x + active.width};
    TIFFSetField(tiff, TIFFTAG_ACTIVEAREA, active_edges);
    /* Readers take their black from this, so the lines that show smear are left out. */
    const CcdtgRectangle masked = still->facts.ob_columns;
    const uint32_t masked_edges[4] = {masked.y, masked.x, masked.y + masked.height,
                                      masked.x + masked.width};
    if (masked.width > 0)
        TIFFSetField(tiff, TIFFTAG_MASKEDAREAS, 4, masked_edges);

    const CcdtgRectangle picture = still->facts.picture;
    const float origin[2] = {(float)(picture.x - active.x), (float)(picture.y - active.y)};
    const float size[2] = {(float)picture.width, (float)picture.height};
    TIFFSetField(tiff, TIFFTAG_DEFAULTCROPORIGIN, origin);
    TIFFSetField(tiff, TIFFTAG_DEFAULTCROPSIZE, size);
    const float aspect =
        (float)still->pixel_aspect.numerator / (float)still->pixel_aspect.denominator;
    const float scale[2] = {MAX(aspect, 1), MAX(1 / aspect, 1)};
    TIFFSetField(tiff, TIFFTAG_DEFAULTSCALE, scale);
}

/* Writes Exif's directory, and starts the image's with a pointer to it. */
static bool write_exif(TIFF *tiff, const Still *still)
{
    const CcdtgFacts *facts = &still->facts;
    /* ISO 12232's standard output sensitivity: 10 lx s over the exposure that gives 18 % grey. */
    const double sensitivity =
        10 / (0.18 * still->calibration.white_lux_s) * pow(10, facts->gain_db / 20);
    const uint64_t exposure_ns = facts->field[facts->field[0].exposure_ns ? 0 : 1].exposure_ns;
    const uint32_t iso = (uint32_t)CLAMP(round(sensitivity), 1, UINT32_MAX);
    const uint16_t short_iso = (uint16_t)MIN(iso, UINT16_MAX);
    uint64_t offset = 0;
    TIFFCreateEXIFDirectory(tiff);
    TIFFSetField(tiff, EXIFTAG_EXIFVERSION, "0230");
    if (exposure_ns)
        TIFFSetField(tiff, EXIFTAG_EXPOSURETIME, (double)exposure_ns / 1e9);
    TIFFSetField(tiff, EXIFTAG_FNUMBER, facts->f_number);
    TIFFSetField(tiff, EXIFTAG_ISOSPEEDRATINGS, 1, &short_iso);
    TIFFSetField(tiff, EXIFTAG_SENSITIVITYTYPE, STANDARD_OUTPUT_SENSITIVITY);
    TIFFSetField(tiff, EXIFTAG_STANDARDOUTPUTSENSITIVITY, iso);
    if (!TIFFWriteCustomDirectory(tiff, &offset))
        return false;
    TIFFFreeDirectory(tiff);
    TIFFCreateDirectory(tiff);
    return TIFFSetField(tiff, TIFFTAG_EXIFIFD, offset);
}

bool still_check_dng(const Still *still, GError **error)
{
    const Mosaic mosaic = mosaic_of(&still->facts);
    for (int32_t i = 0; mosaic.channel_count > 1 && i < mosaic.channel_count; i++) {
        if (!dng_colour_has_code(mosaic.channels[i]))
            return error_value(error, "DNG has no colour code for the channel %s; use --format png",
                               mosaic.channels[i]);
    }
    return mosaic.rows * mosaic.columns != 2 ||
           error_value(
               error,
               "mode %s has only two of the colours, which DNG cannot hold; use --format png",
               still->facts.mode);
}

bool still_write_dng(FILE *file, const void *content)
{
    const Still *still = content;
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    TIFF *tiff = TIFFFdOpen(fileno(file), "dng", "wl");
    if (!tiff)
        return false;

    const bool has_exif = write_exif(tiff, still);
    TIFFMergeFieldInfo(tiff, NEWER_TAGS, G_N_ELEMENTS(NEWER_TAGS));
    TIFFSetField(tiff, TIFFTAG_SUBFILETYPE, 0);
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, still->image.width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, still->image.height);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, still->image.height);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 16);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    TIFFSetField(tiff, TIFFTAG_MAKE, "ccdtg");
    TIFFSetField(tiff, TIFFTAG_MODEL, still->facts.sensor);
    g_autofree char *model = g_strconcat("ccdtg ", still->facts.sensor, NULL);
    TIFFSetField(tiff, TIFFTAG_UNIQUECAMERAMODEL, model);
    TIFFSetField(tiff, TIFFTAG_DNGVERSION, "\1\4\0\0");
    TIFFSetField(tiff, TIFFTAG_DNGBACKWARDVERSION, "\1\1\0\0");
    if (mosaic_of(&still->facts).channel_count > 1) {
        set_mosaic(tiff, &still->facts);
        set_colour(tiff, still);
    } else {
        TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, LINEAR_RAW);
    }
    set_levels(tiff, &still->facts);
    set_areas(tiff, still);

    const bool written =
        has_exif &&
        TIFFWriteEncodedStrip(tiff, 0, still->image.planes[0],
                              still->image.strides[0] * still->image.height) >= 0 &&
        TIFFWriteDirectory(tiff);
    /* Unlike TIFFClose, this leaves the file open for its owner. */
    TIFFCleanup(tiff);
    return written;
}
