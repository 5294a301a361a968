/* Counter-based random numbers. A draw depends only on its key and on its place in the line, so
 * lines can be rendered in any order and on any thread. */
#pragma once

#include <stdint.h>

typedef enum {
    NOISE_TEMPORAL, /* shot noise uses noise_bits, and read noise noise_second_bits */
    NOISE_PRNU,
    NOISE_DARK_PATTERN,
    NOISE_DEFECTS,
    NOISE_SHADING,
    NOISE_ROW, /* one key for a field, in which a line's index is its place */
    NOISE_VSUB,
    NOISE_DATASET, /* one key for each choice that is made for a sample */
    NOISE_RESET,   /* reset noise uses noise_bits, and the amplifier's white noise noise_second_bits
                    */
    NOISE_DRIFT,
    NOISE_MAGNITUDES,
} NoiseStream;

typedef struct {
    uint32_t outer;
    uint32_t inner;
    uint32_t second;
} NoiseKey;

/* The part of noise_key that a field's lines share, and the rest. */
uint64_t noise_field_seed(uint32_t seed, NoiseStream stream, int64_t field);
NoiseKey noise_line_key(uint64_t field_seed, int32_t line);

/* Keys are unrelated if any of the arguments differ. */
static inline NoiseKey noise_key(uint32_t seed, NoiseStream stream, int64_t field, int32_t line)
{
    return noise_line_key(noise_field_seed(seed, stream, field), line);
}

#define NOISE_STEP 0x9E3779B1U
#define NOISE_STIR_FACTOR 0x21F0AAADU
#define NOISE_FIRST_FACTOR 0x735A2D97U
#define NOISE_SECOND_FACTOR 0x846CA68BU

/* The key whose place 0 is that place of this one. */
static inline NoiseKey noise_skip(NoiseKey key, uint32_t places)
{
    key.outer += places * NOISE_STEP;
    return key;
}

/* 32-bit operations only, so that eight or sixteen places share a vector. */
static inline uint32_t noise_stir(NoiseKey key, uint32_t place)
{
    uint32_t bits = place * NOISE_STEP + key.outer;
    bits ^= bits >> 16;
    bits = bits * NOISE_STIR_FACTOR + key.inner;
    return bits ^ bits >> 15;
}

static inline uint32_t noise_bits(NoiseKey key, uint32_t place)
{
    const uint32_t bits = noise_stir(key, place) * NOISE_FIRST_FACTOR;
    return bits ^ bits >> 15;
}

/* Another draw for the same place, at half the cost. */
static inline uint32_t noise_second_bits(NoiseKey key, uint32_t place)
{
    const uint32_t bits = (noise_stir(key, place) ^ key.second) * NOISE_SECOND_FACTOR;
    return bits ^ bits >> 15;
}

/* Between 0 and 1, and never either. */
static inline double noise_uniform(uint32_t bits)
{
    return ((double)(int32_t)bits + 0x1p31 + 0.5) * 0x1p-32;
}

/* A sum of the four bytes, which is nearly normal: 64 (byte 0 - byte 1) + 63 (byte 2 - byte 3).
 * With equal weights it would take one thousand values instead of 64 thousand. */
static inline float noise_byte_sum(uint32_t bits)
{
    const uint32_t pairs = (bits & 0x00FF00FFU) + (~bits >> 8 & 0x00FF00FFU);
    return (float)((int32_t)(pairs * (64U << 16 | 63U) >> 16) - 255 * 127);
}

#define NOISE_BYTE_SUM_SIGMA 9385.6F

/* A fitted curve corrects that sum's tails, with no logarithm and no table. The result is right
 * within 0.003 sigma out to 3 sigma, within 0.02 out to 4.6, and ends at 5.7. It is a macro so that
 * it works on vectors too. */
#define NOISE_NORMAL(sum, square, sigma)                                                           \
    ((sum) * (3.0524453F * 0x1p-15F * (sigma) + 0.15987984F * 0x1p-45F * (sigma) * (square) +      \
              0.34171164F * 0x1p15F * (sigma) / (1.11F * 0x1p30F - (square))))

static inline float noise_normal(uint32_t bits, float sigma)
{
    const float sum = noise_byte_sum(bits);
    return NOISE_NORMAL(sum, sum * sum, sigma);
}
