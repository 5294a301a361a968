/* The colour filters' relative spectral sensitivities, with the photosite and the infrared cut.
 * They are fitted (grade F), and not measured: tools/fit-sensitivities says how. */
#pragma once

#include "scene/spectral/spectrum.h"

extern const Spectrum BAYER_SENSITIVITIES[3], COMPLEMENTARY_SENSITIVITIES[4];
/* Assumed: the complementary filters' three primaries together. */
extern const Spectrum MONOCHROME_SENSITIVITIES[1];
