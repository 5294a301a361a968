/* Normal draws in AVX2 intrinsics, operation for operation as in noise.h.
 * Compilers do not find the two byte-summing instructions, nor overlap these long chains. */
#pragma once

#include <immintrin.h>

#include "sensor/kernels.h"

enum { LANES = 8 };

typedef struct {
    __m256i counter;
    __m256i inner;
} NoiseLanes;

static inline NoiseLanes noise_lanes(NoiseKey key)
{
    const __m256i places = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    return (NoiseLanes){
        _mm256_add_epi32(_mm256_mullo_epi32(places, _mm256_set1_epi32((int32_t)NOISE_STEP)),
                         _mm256_set1_epi32((int32_t)key.outer)),
        _mm256_set1_epi32((int32_t)key.inner)};
}

/* The weighted sums of bytes, for the next eight places. */
static inline __m256 next_sums(NoiseLanes *lanes)
{
    __m256i bits = lanes->counter;
    lanes->counter = _mm256_add_epi32(bits, _mm256_set1_epi32((int32_t)(LANES * NOISE_STEP)));
    bits = _mm256_xor_si256(bits, _mm256_srli_epi32(bits, 16));
    bits = _mm256_add_epi32(_mm256_mullo_epi32(bits, _mm256_set1_epi32(NOISE_FIRST_FACTOR)),
                            lanes->inner);
    bits = _mm256_xor_si256(bits, _mm256_srli_epi32(bits, 15));
    bits = _mm256_mullo_epi32(bits, _mm256_set1_epi32(NOISE_SECOND_FACTOR));
    bits = _mm256_xor_si256(bits, _mm256_srli_epi32(bits, 15));
    const __m256i sums = _mm256_madd_epi16(_mm256_maddubs_epi16(bits, _mm256_set1_epi8(1)),
                                           _mm256_set1_epi32(63 << 16 | 64));
    return _mm256_cvtepi32_ps(_mm256_sub_epi32(sums, _mm256_set1_epi32(NOISE_MEAN_SUM)));
}

static inline __m256 normals_of(__m256 sums)
{
    const __m256 square = sums * sums;
    return sums * (NOISE_LINEAR + NOISE_CUBIC * square + NOISE_TAIL / (NOISE_POLE - square));
}

/* `count` is a multiple of LANES. */
static inline void draw_normals_avx2(float *out, NoiseKey key, int32_t count)
{
    NoiseLanes lanes = noise_lanes(key);
    /* Each turn hashes one vector while it bends the one before. */
    __m256 sums = next_sums(&lanes);
    for (int32_t x = 0; x < count; x += LANES) {
        const __m256 ready = sums;
        sums = next_sums(&lanes);
        _mm256_storeu_ps(out + x, normals_of(ready));
    }
}
