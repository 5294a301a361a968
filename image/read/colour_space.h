/* The colour spaces that files name by numbers: transfer functions and primaries. */
#pragma once

#include "image/read/raster.h"

typedef struct {
    double x, y;
} Chromaticity;

typedef struct {
    Chromaticity red, green, blue, white;
} Primaries;

#define COLOUR_SPACE_D65 .x = 0.3127, .y = 0.3290

/* The primaries of a file that holds X, Y and Z themselves, with the equal-energy white. */
extern const Primaries COLOUR_SPACE_XYZ;

/* Takes a sample from 0 to 1, and gives light with white at 1. */
typedef double (*TransferFunction)(double encoded, double parameter);

double colour_space_srgb_curve(double encoded, double unused);
double colour_space_bt709_curve(double encoded, double unused);
double colour_space_pq_curve(double encoded, double unused);
/* Says how the samples encode light; for a power law, pass `portable_pow`. Integer samples get a
 * lookup table, and float samples are converted at once. */
void colour_space_set_transfer(Raster *raster, TransferFunction function, double parameter);

/* Whether a file's gamma is about 1/2.2, which is how most programs label sRGB. */
bool colour_space_gamma_means_srgb(double gamma);

/* Whether a matrix to sRGB is the identity, to within the rounding of the numbers in files. */
bool colour_space_is_identity(Matrix3 to_srgb);

/* The file's white becomes sRGB's, by Bradford adaptation. It ignores primaries that enclose no
 * white, such as the zeros that some programs write for "unknown". */
void colour_space_set_primaries(Raster *raster, const Primaries *primaries);
/* The same, but the colour that becomes white is `neutral`. */
void colour_space_set_adapted_primaries(Raster *raster, const Primaries *primaries,
                                        Chromaticity neutral);

/* Takes the code points of ITU-T H.273. Returns false, and changes nothing, if one is unknown. */
bool colour_space_set_cicp(Raster *raster, uint8_t primaries, uint8_t transfer, bool full_range);

void colour_space_set_adobe_rgb(Raster *raster);
