/* Poisson draws for shot noise. The steps are macros, so that the vector code can share them. */
#pragma once

#include <math.h>
#include <string.h>

#include "sensor/noise.h"

/* Below this mean, a draw adds up the chances of 0, 1, 2... electrons until they pass a uniform
 * draw. From it on, a normal draw is corrected for skew and rounded. */
#define FEW_ELECTRONS 12.0F

/* Adding and then subtracting this rounds a float to a whole number. */
#define WHOLE_FLOATS 0x1.8p23F

/* A series for the quantile, with the right skew and kurtosis. `excess` is the skew's term. */
#define POISSON_EXCESS(normal) ((normal) * (normal) * (1.0F / 6) - 1.0F / 6)
#define POISSON_VARIANCE(mean, excess) ((mean) - ((excess) * (1.0F / 6) + 1.0F / 12))
#define POISSON_WHOLE(mean, excess, spread)                                                        \
    ((mean) + (excess) + (spread) + WHOLE_FLOATS - WHOLE_FLOATS)

/* exp(-mean) = 2^-octaves * exp(left), and the series gives exp(left). It is good to 1e-7. */
#define POISSON_OCTAVES(mean) ((mean)*1.44269504F + WHOLE_FLOATS - WHOLE_FLOATS)
#define POISSON_LEFT(mean, octaves) ((octaves)*0.693359375F - (mean) - (octaves)*2.12194440e-4F)
#define POISSON_SERIES(x)                                                                          \
    (1 + ((x) + (x) * (x) *                                                                        \
                    (0.49999994F +                                                                 \
                     (x) * (0.16666521F +                                                          \
                            (x) * (0.04166839F + (x) * (0.00836871F + (x)*0.00138146F))))))

/* From 0 to 1. The bits are taken as signed, because only those convert to float quickly. */
#define POISSON_UNIFORM(signed_bits) ((signed_bits)*0x1p-32F + 0.5F)

/* Rounding may keep the sum below a draw near 1, so it also stops at a chance this small. */
#define POISSON_LEAST_CHANCE 1e-8F

static inline float poisson_of_many(float mean, uint32_t bits)
{
    const float normal = noise_normal(bits, 1);
    const float excess = POISSON_EXCESS(normal);
    return POISSON_WHOLE(mean, excess, normal * sqrtf(POISSON_VARIANCE(mean, excess)));
}

static inline float poisson_of_few(float mean, uint32_t bits)
{
    const float octaves = POISSON_OCTAVES(mean);
    const float left = POISSON_LEFT(mean, octaves);
    const int32_t scale_bits = (127 - (int32_t)octaves) << 23;
    float chance = 0;
    memcpy(&chance, &scale_bits, sizeof chance);
    chance *= POISSON_SERIES(left);

    int32_t drawn = 0;
    float rest = POISSON_UNIFORM((float)(int32_t)bits) - chance;
    while (rest > 0 && chance > POISSON_LEAST_CHANCE) {
        chance *= mean * (1.0F / (float)++drawn);
        rest -= chance;
    }
    return (float)drawn;
}
