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

/* 32-bit operations only, so that eight or sixteen places share a vector. */
static inline uint32_t noise_bits(NoiseKey key, uint32_t place)
{
    uint32_t bits = place * 0x9E3779B1U + key.outer;
    bits ^= bits >> 16;
    bits = bits * 0x21F0AAADU + key.inner;
    bits ^= bits >> 15;
    bits *= 0x735A2D97U;
    return bits ^ bits >> 15;
}

/* Between 0 and 1, and never either. */
static inline double noise_uniform(uint32_t bits)
{
    return ((double)(int32_t)bits + 0x1p31 + 0.5) * 0x1p-32;
}

/* The sum of four bytes is nearly normal, and a fitted curve then straightens its tails: within
 * 0.003 sigma out to 3, within 0.02 out to 4.6, and reaching 5.7. That costs no logarithm and no
 * table. The weights differ so that the sum takes 64 thousand values instead of one thousand. */
static inline float noise_normal(uint32_t bits)
{
    const uint32_t pairs = (bits & 0x00FF00FFU) + (bits >> 8 & 0x00FF00FFU);
    const int32_t sum = (int32_t)(pairs * (64U << 16 | 63U) >> 16) - 255 * 127;
    const float x = (float)sum;
    const float square = x * x;
    return x * (3.0524453F * 0x1p-15F + 0.15987984F * 0x1p-45F * square +
                0.34171164F * 0x1p15F / (1.11F * 0x1p30F - square));
}
