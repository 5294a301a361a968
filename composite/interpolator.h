/* Reads a row of samples between its places, with four taps. */
#pragma once

#include <stdint.h>

#include "support/simd.h"

/* Places are fixed-point numbers, so that stepping along a line is exact. */
enum { PLACE_BITS = 16, PHASE_BITS = 6, PHASES = 1 << PHASE_BITS };

typedef struct {
    Quad weights[PHASES];
} Interpolator;

/* Catmull-Rom, which keeps detail. */
void interpolator_init_sharp(Interpolator *interpolator);
/* A Gaussian low-pass filter, whose sigma is from 0.3 to 0.8 samples. */
void interpolator_init_soft(Interpolator *interpolator, double sigma);

int32_t interpolator_place(double samples);

/* The sum of these four is the value. It reads from one sample before the place to two after. */
static inline Quad interpolator_terms(const Interpolator *interpolator, const float *row,
                                      int32_t place)
{
    return *(const Quad *)(row + (place >> PLACE_BITS) - 1) *
           interpolator->weights[place >> (PLACE_BITS - PHASE_BITS) & (PHASES - 1)];
}

static inline float interpolator_sum(Quad terms)
{
    return (terms[0] + terms[2]) + (terms[1] + terms[3]);
}
