/* The colour of the light on the scene. Its level over time is in light.h. */
#pragma once

#include <stdbool.h>

#include "scene/spectral/spectrum.h"
#include "support/colour.h"

typedef enum {
    ILLUMINANT_NONE, /* as the main light, this is the RGB model, which has no spectra */
    ILLUMINANT_BLACKBODY,
    ILLUMINANT_DAYLIGHT,
    ILLUMINANT_A,
    ILLUMINANT_D50,
    ILLUMINANT_D65,
    ILLUMINANT_F2,
    ILLUMINANT_F7,
    ILLUMINANT_F11,
    ILLUMINANT_LED_B3,
    ILLUMINANT_SODIUM,
    ILLUMINANT_MEASURED,
} IlluminantKind;

/* The main light, and another that may take its place on the right of the scene. */
enum { LIGHTS = 2 };

typedef struct {
    IlluminantKind kinds[LIGHTS];
    double kelvins[LIGHTS]; /* of the RGB model, a black body or daylight */
    Spectrum measured;
} Lighting;

static inline bool illuminant_is_spectral(const Lighting *lighting)
{
    return lighting->kinds[0] != ILLUMINANT_NONE;
}

/* Scaled so that the eye sees a Y of 1. Where there is no second light, that is the first. */
Spectrum illuminant_spectrum(const Lighting *lighting, int32_t light);

/* The light that the eye and an ISP adapt to: the main one. No white balance can undo a light as
 * narrow as a coloured LED's, so to such a light this adds just enough of an even spectrum. It then
 * keeps a tint. */
Spectrum illuminant_adapted_to(const Lighting *lighting);

/* The temperature of the black body that looks most like this white, from 1667 to 25000 K. */
double illuminant_correlated_kelvin(Vector3 white_xyz);

/* How much of the light at this place on the canvas is the second. */
double illuminant_second_share(const Lighting *lighting, double across_from_centre);
