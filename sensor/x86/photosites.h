/* The add_photosites kernel for AVX2 and AVX-512, operation for operation as in kernels.c.
 * Compilers widen bytes in two steps, and leave a line's end to scalar code. */
#pragma once

#include "sensor/kernels.h"
#include "support/x86_vectors.h"

IN_LINE Floats charge_of_vector(const Photosites *sites, ptrdiff_t x, bool lags)
{
    const Floats gain = X86(cvtepi32_ps)(X86(cvtepi8_epi32)(lane_bytes(sites->gain_pattern + x)));
    const Floats dark = X86(cvtepi32_ps)(X86(cvtepu8_epi32)(lane_bytes(sites->dark_pattern + x)));
    const Floats light = X86(loadu_ps)(sites->light.row + x);
    if (!lags)
        return light * (gain * (sites->gain_step * sites->light.weight) + sites->light.weight) +
               dark * sites->dark_step_e;
    const Floats lag =
        X86(min_ps)(X86(loadu_ps)(sites->earlier_light.row + x) * sites->earlier_light.weight,
                    every(sites->most_lag_e));
    return (1 + gain * sites->gain_step) * (light * sites->light.weight + lag) +
           dark * sites->dark_step_e;
}

IN_LINE void add_rows_of_sites(float *out, const float *from, const Photosites *given, int32_t rows,
                               bool lags, int32_t count)
{
    const Photosites first = given[0];
    const Photosites second = given[rows - 1];
    for (ptrdiff_t x = 0; x < count; x += LANES) {
        const Floats sum = X86(loadu_ps)(from + x) + charge_of_vector(&first, x, lags);
        X86(storeu_ps)(out + x, rows == 1 ? sum : sum + charge_of_vector(&second, x, lags));
    }
}
