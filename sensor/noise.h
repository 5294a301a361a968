/* Counter-based noise: a draw is a function of its key and its place, and of nothing before it. */
#pragma once

#include <stdint.h>

typedef enum {
    NOISE_SHOT,
    NOISE_READ,
    NOISE_PRNU,
    NOISE_DARK_PATTERN,
    NOISE_DEFECTS,
    NOISE_SHADING,
} NoiseStream;

typedef struct {
    uint32_t outer;
    uint32_t inner;
} NoiseKey;

/* Each part is mixed in before the next is added, so no two tuples are related. */
NoiseKey noise_key(uint32_t seed, NoiseStream stream, int64_t field, int32_t line);

#define NOISE_STEP 0x9E3779B1U
#define NOISE_FIRST_FACTOR 0x21F0AAAD
#define NOISE_SECOND_FACTOR 0x735A2D97

/* 32-bit operations only, so that eight or sixteen places share a vector. */
static inline uint32_t noise_bits(NoiseKey key, uint32_t place)
{
    uint32_t bits = place * NOISE_STEP + key.outer;
    bits ^= bits >> 16;
    bits = bits * NOISE_FIRST_FACTOR + key.inner;
    bits ^= bits >> 15;
    bits *= NOISE_SECOND_FACTOR;
    return bits ^ bits >> 15;
}

/* Between 0 and 1, and never either. */
static inline double noise_uniform(uint32_t bits)
{
    return ((double)(int32_t)bits + 0x1p31 + 0.5) * 0x1p-32;
}

#define NOISE_MEAN_SUM (255 * 127)
#define NOISE_LINEAR (3.0524453F * 0x1p-15F)
#define NOISE_CUBIC (0.15987984F * 0x1p-45F)
#define NOISE_TAIL (0.34171164F * 0x1p15F)
#define NOISE_POLE (1.11F * 0x1p30F)

/* The sum of four bytes is nearly normal, and a fitted curve then straightens its tails: within
 * 0.003 sigma out to 3, within 0.02 out to 4.6, and reaching 5.7. That costs no logarithm and no
 * table. The weights differ so that the sum takes 64 thousand values instead of one thousand. */
static inline float noise_normal(uint32_t bits)
{
    const uint32_t pairs = (bits & 0x00FF00FFU) + (bits >> 8 & 0x00FF00FFU);
    const float sum = (float)((int32_t)(pairs * (64U << 16 | 63U) >> 16) - NOISE_MEAN_SUM);
    const float square = sum * sum;
    return sum * (NOISE_LINEAR + NOISE_CUBIC * square + NOISE_TAIL / (NOISE_POLE - square));
}
