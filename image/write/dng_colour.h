/* A frame's colour facts as DNG's tags state them. */
#pragma once

#include "ccdtg.h"

enum { DNG_ILLUMINANTS = 2 /* A and D65 */, DNG_MATRIX_VALUES = 3 * CCDTG_MOST_CHANNELS };

/* Matrices are packed by rows, with the channels in the order of DNG's planes. */
typedef struct {
    int32_t planes;
    uint8_t plane_codes[CCDTG_MOST_CHANNELS];
    float neutral[CCDTG_MOST_CHANNELS];
    float color_matrices[DNG_ILLUMINANTS][DNG_MATRIX_VALUES];
    /* A sensor has a forward matrix if one is right in every light, and else a calibration. */
    bool has_forward_matrix;
    float forward_matrix[DNG_MATRIX_VALUES];
    float calibration[CCDTG_MOST_CHANNELS * CCDTG_MOST_CHANNELS];
} DngColour;

/* `facts` are those of a raw frame with three or four colours. */
DngColour dng_colour_of(const CcdtgFacts *facts);

/* TIFF/EP's code for a channel's name. */
uint8_t dng_colour_code(const char *channel);

/* The facts of the same sensor and mode in another light, with all else at its default. */
CcdtgFacts dng_reference_facts(const CcdtgFacts *facts, double kelvin);
