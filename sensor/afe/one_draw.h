/* noise=fast: shot and read noise from one normal draw z, with the mean, variance and skew of their
 * sum:
 *
 *     mean + z * sqrt(variance) + mean * (z * z - 1) / (6 * variance)     variance = mean + read^2
 *
 * z adds three entries of the table of magnitudes, each with a sign of its own. Sixteen neighbours
 * take theirs from the same three runs of entries, so one hash serves many samples. */
#pragma once

#include <math.h>

#include "sensor/afe/adc.h"
#include "sensor/afe/magnitudes.h"
#include "support/simd.h"

/* At most so many samples are converted at a time. A kernel may start a run early, and end two
 * late. */
enum { MOST_DRAWS = 144 * MAGNITUDE_RUN, MOST_RUNS = MOST_DRAWS / MAGNITUDE_RUN + 3 };
enum { HASH_GROUP = 16, MOST_HASHES = MOST_RUNS * MAGNITUDE_TERMS + HASH_GROUP };

/* Of samples in a line. It is empty unless `first` is below `end`. */
typedef struct {
    int32_t first, end;
} Span;

/* A hash for each term of each run. Its top bits say where in the table the term starts, and its
 * low bits are the signs. The key differs from that of the exact draws, which some samples take. */
IN_LINE void one_draw_hashes(uint32_t *restrict hashes, NoiseKey key, uint32_t first_place,
                             int32_t count)
{
    const NoiseKey own = noise_skip((NoiseKey){key.inner, key.second, key.outer},
                                    first_place / MAGNITUDE_RUN * MAGNITUDE_TERMS);
    const int32_t groups =
        ((count / MAGNITUDE_RUN + 3) * MAGNITUDE_TERMS + HASH_GROUP - 1) / HASH_GROUP;
    for (int32_t i = 0; i < groups * HASH_GROUP; i++)
        hashes[i] = noise_bits(own, (uint32_t)i);
}

IN_LINE const float *one_draw_run(const float *magnitudes, uint32_t hash)
{
    return magnitudes + hash / (UINT32_MAX / MAGNITUDES + 1);
}

IN_LINE void one_draw_normals(float *restrict normals, const float *magnitudes,
                              const uint32_t hashes[MAGNITUDE_TERMS])
{
    static const uint32_t SIGN_BITS[MAGNITUDE_RUN] = {
        1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
#pragma GCC unroll 1
    for (int32_t i = 0; i < MAGNITUDE_RUN; i++) {
        float terms[MAGNITUDE_TERMS];
        for (int32_t term = 0; term < MAGNITUDE_TERMS; term++) {
            const float magnitude = one_draw_run(magnitudes, hashes[term])[i];
            terms[term] = hashes[term] & SIGN_BITS[i] ? -magnitude : magnitude;
        }
        normals[i] = terms[0] + terms[1] + terms[2];
    }
}

/* In electrons. Nonlinearity comes before the read noise, so it scales and skews the shot noise
 * alone. These are macros so that they work on vectors too. */
#define ONE_DRAW_SLOPE(mean, droop) (1 - 2 * (droop) * (mean))
#define ONE_DRAW_SKEW(mean, slope, droop) ((slope) * (1.0F / 6) - (droop) * (mean))
#define ONE_DRAW_CENTRE(mean, droop) ((mean) * (1 - (droop) - (droop) * (mean)))
#define ONE_DRAW_LEVEL(centre, normal, sigma, skew)                                                \
    ((normal) * ((sigma) + (skew) * (normal)) + ((centre) - (skew)))

/* The amplifier's figures, referred to its input. */
typedef struct {
    float read_variance_e2, droop_per_e;
} OneDraw;

static inline OneDraw one_draw_of(const AdcParameters *adc)
{
    const float read_noise_e = adc->read_noise_codes / adc->codes_per_e;
    return (OneDraw){read_noise_e * read_noise_e, adc->droop_codes_per_e2 / adc->codes_per_e};
}

/* The amplifier's output, referred to its input. */
IN_LINE float one_draw_level_e(OneDraw draw, float mean_e, float normal)
{
    const float mean = simd_max(mean_e, 0);
    const float slope = ONE_DRAW_SLOPE(mean, draw.droop_per_e);
    const float shot = mean * (slope * slope);
    const float variance = shot + draw.read_variance_e2;
    const float skew = shot * ONE_DRAW_SKEW(mean, slope, draw.droop_per_e) / variance;
    return ONE_DRAW_LEVEL(ONE_DRAW_CENTRE(mean, draw.droop_per_e), normal, sqrtf(variance), skew);
}

IN_LINE bool one_draw_has_room(const AdcParameters *adc, const float *mean_e, int32_t x)
{
    return simd_max(mean_e[x], 0) <=
           (adc->ceiling_e ? adc->ceiling_e[x] : adc->saturation_e) - adc->headroom_e;
}
