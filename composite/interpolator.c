#include "composite/interpolator.h"

#include "support/portable_math.h"

/* Each phase stands for the middle of its range. */
static double distance_of(int32_t phase, int32_t tap)
{
    return fabs(tap - 1 - (phase + 0.5) / PHASES);
}

void interpolator_init_sharp(Interpolator *interpolator)
{
    for (int32_t phase = 0; phase < PHASES; phase++) {
        for (int32_t tap = 0; tap < QUAD; tap++)
            interpolator->weights[phase][tap] =
                (float)portable_catmull_rom(distance_of(phase, tap));
    }
}

void interpolator_init_soft(Interpolator *interpolator, double sigma)
{
    for (int32_t phase = 0; phase < PHASES; phase++) {
        Quad weights;
        for (int32_t tap = 0; tap < QUAD; tap++) {
            const double sigmas = distance_of(phase, tap) / sigma;
            weights[tap] = (float)portable_exp2(-sigmas * sigmas / 2 * M_LOG2E);
        }
        interpolator->weights[phase] = weights / interpolator_sum(weights);
    }
}

int32_t interpolator_place(double samples)
{
    return (int32_t)lround(samples * (1 << PLACE_BITS));
}
