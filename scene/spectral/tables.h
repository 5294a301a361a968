/* Published spectra. docs/light.md credits each. */
#pragma once

#include "scene/spectral/spectrum.h"

enum { CIE_LAMP_COUNT = 5, CHART_PATCHES = 24 };

/* From CIE 15:2018: the 1931 observer, the three components of daylight, and standard lamps in the
 * order of IlluminantKind. */
extern const Spectrum CIE_OBSERVER[3], CIE_DAYLIGHT[3], CIE_LAMPS[CIE_LAMP_COUNT];

/* Mallett and Yuksel's basis (2019). Under D65 these look like sRGB's red, green and blue, and they
 * add up to 1. So any sRGB colour, used as their weights, gives a smooth reflectance. */
extern const Spectrum SRGB_REFLECTANCES[3];

/* BabelColor's means of 30 ColorChecker charts, row by row. They were measured every 10 nm up to
 * 730; the samples between are interpolated, and those beyond repeat the last. */
extern const Spectrum CHART_REFLECTANCES[CHART_PATCHES];
