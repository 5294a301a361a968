#include <math.h>
#include <string.h>
#include <tiffio.h>
#include <unistd.h>

#include "support/colour.h"
#include "tools/still.h"

enum { LINEAR_RAW = 34892, ILLUMINANT_D65 = 21, MOST_CELL_LINES = 4 };

/* TIFF/EP's colour codes, in the order of the planes. dcraw and LibRaw use the matrix only if the
 * first plane adds to red. Mixed channels have no code, and borrow the nearest. */
static const struct {
    const char *channel;
    uint8_t code;
} PLANES[] = {{"R", 0}, {"Mg", 4}, {"Mg+Ye", 4}, {"G", 1},  {"G+Cy", 1},
              {"B", 2}, {"Cy", 3}, {"Mg+Cy", 3}, {"Ye", 5}, {"G+Ye", 5}};

static uint8_t code_at(const CcdtgFacts *facts, int32_t x, int32_t y)
{
    g_autofree char *channel = still_channel_at(facts, x, y);
    size_t plane = 0;
    while (plane + 1 < G_N_ELEMENTS(PLANES) && strcmp(PLANES[plane].channel, channel) != 0)
        plane++;
    return PLANES[plane].code;
}

static int32_t cell_lines(const CcdtgFacts *facts)
{
    g_auto(GStrv) lines = g_strsplit(facts->cfa, "/", -1);
    return (int32_t)g_strv_length(lines);
}

static void set_mosaic(TIFF *tiff, const CcdtgFacts *facts)
{
    const uint16_t size[2] = {(uint16_t)cell_lines(facts), 2};
    uint8_t pattern[2 * MOST_CELL_LINES];
    for (int32_t i = 0; i < 2 * size[0]; i++)
        pattern[i] = code_at(facts, i % 2, i / 2);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_CFA);
    TIFFSetField(tiff, TIFFTAG_CFAREPEATPATTERNDIM, size);
    TIFFSetField(tiff, TIFFTAG_CFAPATTERN, 2 * size[0], pattern);
}

/* The matrix takes D65 to the frame's own white, so it holds for the light that the frame had. */
static void set_colour(TIFF *tiff, const CcdtgFacts *facts)
{
    g_auto(GStrv) channels = g_strsplit(facts->channels, " ", -1);
    const int count = (int)g_strv_length(channels);
    Vector3 columns[CCDTG_MOST_CHANNELS];
    for (int i = 0; i < count; i++)
        columns[i] = (Vector3){
            {facts->color_matrix[0][i], facts->color_matrix[1][i], facts->color_matrix[2][i]}};

    uint8_t codes[CCDTG_MOST_CHANNELS];
    float neutral[CCDTG_MOST_CHANNELS];
    float from_xyz[CCDTG_MOST_CHANNELS][3];
    int planes = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(PLANES) * (size_t)count; i++) {
        const size_t channel = i % (size_t)count;
        if (strcmp(PLANES[i / (size_t)count].channel, channels[channel]) != 0)
            continue;
        const Vector3 response =
            row_times_matrix(matrix_apply(inverse_gram_matrix(columns, count), columns[channel]),
                             matrix_invert(RGB_TO_XYZ));
        codes[planes] = PLANES[i / (size_t)count].code;
        neutral[planes] = (float)(1 / facts->white_balance[channel]);
        for (int j = 0; j < 3; j++)
            from_xyz[planes][j] = (float)(response.v[j] * neutral[planes]);
        planes++;
    }
    TIFFSetField(tiff, TIFFTAG_CFAPLANECOLOR, planes, codes);
    TIFFSetField(tiff, TIFFTAG_COLORMATRIX1, 3 * planes, from_xyz);
    TIFFSetField(tiff, TIFFTAG_CALIBRATIONILLUMINANT1, ILLUMINANT_D65);
    TIFFSetField(tiff, TIFFTAG_ASSHOTNEUTRAL, planes, neutral);
}

static void set_levels_and_areas(TIFF *tiff, const Still *still)
{
    const CcdtgFacts *facts = &still->facts;
    const float black = (float)facts->black_level;
    TIFFSetField(tiff, TIFFTAG_BLACKLEVEL, 1, &black);
    TIFFSetField(tiff, TIFFTAG_WHITELEVEL, 1, &facts->white_level);
    TIFFSetField(
        tiff, TIFFTAG_BASELINEEXPOSURE,
        round(100 * log2((facts->white_level - facts->black_level) / facts->nominal_white)) / 100);

    /* Readers disagree on where the mosaic starts, unless the area starts on a whole cell. */
    const CcdtgRectangle lit = facts->effective;
    const int32_t lines = MAX(cell_lines(facts), 2);
    const uint32_t active[4] = {
        (uint32_t)((lit.y + lines - 1) / lines * lines), (uint32_t)((lit.x + 1) / 2 * 2),
        (uint32_t)((lit.y + lit.height) / 2 * 2), (uint32_t)((lit.x + lit.width) / 2 * 2)};
    TIFFSetField(tiff, TIFFTAG_ACTIVEAREA, active);
    /* Its default is the whole image, which would reach beyond the active area. */
    const float crop[2] = {(float)(active[3] - active[1]), (float)(active[2] - active[0])};
    TIFFSetField(tiff, TIFFTAG_DEFAULTCROPSIZE, crop);
    const float aspect =
        (float)still->pixel_aspect.numerator / (float)still->pixel_aspect.denominator;
    const float scale[2] = {MAX(aspect, 1), MAX(1 / aspect, 1)};
    TIFFSetField(tiff, TIFFTAG_DEFAULTSCALE, scale);
}

bool still_write_dng(FILE *file, const void *content)
{
    const Still *still = content;
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    TIFF *tiff = TIFFFdOpen(fileno(file), "dng", "wl");
    if (!tiff)
        return false;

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
    if (strchr(still->facts.channels, ' ')) {
        set_mosaic(tiff, &still->facts);
        set_colour(tiff, &still->facts);
    } else {
        TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, LINEAR_RAW);
    }
    set_levels_and_areas(tiff, still);

    const bool written =
        TIFFWriteEncodedStrip(tiff, 0, still->image.planes[0],
                              still->image.strides[0] * still->image.height) >= 0 &&
        TIFFWriteDirectory(tiff);
    /* Unlike TIFFClose, this leaves the file open for its owner. */
    TIFFCleanup(tiff);
    return written;
}
