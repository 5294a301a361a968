/* The colour of the light on the scene. Its level over time is in light.h. */
#pragma once

#include <stdbool.h>

#include "scene/spectral/spectrum.h"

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

/* How much of the light at this place on the canvas is the second. */
double illuminant_second_share(const Lighting *lighting, double across_from_centre);
