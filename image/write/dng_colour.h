/* A frame's colour facts as DNG's tags state them. */
#pragma once

#include "ccdtg.h"

enum { DNG_ILLUMINANTS = 2 /* A and D65 */, DNG_MATRIX_VALUES = 3 * CCDTG_MOST_CHANNELS };

/* Without spectra the lights are black bodies, so D65 is taken as one of its correlated
 * temperature. */
static const double DNG_ILLUMINANT_KELVIN[DNG_ILLUMINANTS] = {2856, 6504};

/* What a DNG file states about the sensor, whatever the frame's own light and settings. */
typedef struct {
    CcdtgFacts facts[DNG_ILLUMINANTS]; /* of the same sensor and mode, in each of those lights */
    bool has_daylight;                 /* the second light really is D65 */
    double white_lux_s; /* the exposure at the sensor that develops to white at 0 dB */
} DngCalibration;

/* Matrices are packed by rows, with the channels in the order of DNG's planes. */
typedef struct {
    int32_t planes;
    uint8_t plane_codes[CCDTG_MOST_CHANNELS];
    float neutral[CCDTG_MOST_CHANNELS];
    float color_matrices[DNG_ILLUMINANTS][DNG_MATRIX_VALUES];
    /* If one forward matrix is right in every light, it is written. If not, `calibration` is. */
    bool has_forward_matrix;
    float forward_matrix[DNG_MATRIX_VALUES];
    float calibration[CCDTG_MOST_CHANNELS * CCDTG_MOST_CHANNELS];
} DngColour;

/* `facts` are those of a raw frame with three or four colours. */
DngColour dng_colour_of(const CcdtgFacts *facts, const DngCalibration *calibration);

/* TIFF/EP's code for a channel's name. */
uint8_t dng_colour_code(const char *channel);
bool dng_colour_has_code(const char *channel);
