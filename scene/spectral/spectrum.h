/* A quantity by wavelength: a light's power, a surface's reflectance or a filter's sensitivity. */
#pragma once

#include <stdint.h>

/* The CIE's usual grid. A coarser one would misplace the lines of fluorescent lamps. */
enum { SPECTRUM_FIRST_NM = 380, SPECTRUM_STEP_NM = 5, SPECTRUM_SAMPLES = 81 };

typedef struct {
    double v[SPECTRUM_SAMPLES];
} Spectrum;

static inline int32_t spectrum_wavelength_nm(int32_t sample)
{
    return SPECTRUM_FIRST_NM + sample * SPECTRUM_STEP_NM;
}

static inline Spectrum spectrum_product(const Spectrum *a, const Spectrum *b)
{
    Spectrum product;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
        product.v[i] = a->v[i] * b->v[i];
    return product;
}

static inline double spectrum_dot(const Spectrum *a, const Spectrum *b)
{
    double sum = 0;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
        sum += a->v[i] * b->v[i];
    return sum;
}
