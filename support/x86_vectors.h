/* One set of names for the vectors of AVX2 and AVX-512. */
#pragma once

#include <immintrin.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "support/simd.h"

#ifdef __AVX512F__
#define X86(name) _mm512_##name
enum { LANES = 16 };
typedef __m512i Raw;
#else
#define X86(name) _mm256_##name
enum { LANES = 8 };
typedef __m256i Raw;
#endif

typedef float Floats __attribute__((vector_size(4 * LANES)));
typedef int32_t Ints __attribute__((vector_size(4 * LANES)));
typedef uint32_t Bits __attribute__((vector_size(4 * LANES)));

#define EACH(v, count) _Pragma("GCC unroll 4") for (int32_t v = 0; (v) < (count); (v)++)

#ifdef __AVX512F__
typedef __mmask16 Mask;

IN_LINE Mask x86_less(Floats a, Floats b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

IN_LINE bool x86_any(Mask mask)
{
    return mask != 0;
}

IN_LINE Floats x86_select(Mask mask, Floats yes, Floats no)
{
    return _mm512_mask_blend_ps(mask, no, yes);
}

IN_LINE Raw x86_unshuffle(Raw packed)
{
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), packed);
}

IN_LINE __m128i x86_load_bytes(const void *bytes)
{
    return _mm_loadu_si128(bytes);
}

/* The vector from `first`, with 0 for the places before the row and from `count` on. */
IN_LINE Floats x86_load_within(const float *row, ptrdiff_t first, int32_t count)
{
    const Bits places =
        (Bits){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} + (uint32_t)first;
    return _mm512_maskz_loadu_ps(_mm512_cmplt_epu32_mask((Raw)places, _mm512_set1_epi32(count)),
                                 row + first);
}

/* Stores the 16-bit codes from `first`, but for those before the row and from `count` on. */
IN_LINE void x86_store_within(uint16_t *row, ptrdiff_t first, int32_t count, Raw codes)
{
    const uint64_t places = (UINT64_C(1) << (count - first < 32 ? count - first : 32)) -
                            (UINT64_C(1) << (first < 0 ? -first : 0));
    _mm512_mask_storeu_epi16(row + first, (__mmask32)places, codes);
}

/* Moves the values up a lane. The last waits in `carry`, which starts as 0, for the next call. */
IN_LINE Floats x86_shift_in(Floats *carry, Floats values)
{
    const Floats shifted = (Floats)_mm512_alignr_epi32((Raw)values, (Raw)*carry, 15);
    *carry = values;
    return shifted;
}

IN_LINE float x86_highest(Floats values)
{
    return _mm512_reduce_max_ps(values);
}

/* Lane i changes its sign if bit `first` + i is set. */
IN_LINE Floats x86_negate_where(Floats values, uint32_t bits, int32_t first)
{
    return _mm512_mask_xor_ps(values, (Mask)(bits >> first), values,
                              (Floats)((Bits){0} + 0x80000000U));
}
#else
typedef Ints Mask;

IN_LINE __m128i x86_load_bytes(const void *bytes)
{
    return _mm_loadl_epi64(bytes);
}

IN_LINE Mask x86_less(Floats a, Floats b)
{
    return a < b;
}

IN_LINE bool x86_any(Mask mask)
{
    return _mm256_movemask_ps((Floats)mask) != 0;
}

IN_LINE Floats x86_select(Mask mask, Floats yes, Floats no)
{
    return _mm256_blendv_ps(no, yes, (Floats)mask);
}

IN_LINE Raw x86_unshuffle(Raw packed)
{
    return _mm256_permute4x64_epi64(packed, 0xD8);
}

IN_LINE Floats x86_load_within(const float *row, ptrdiff_t first, int32_t count)
{
    const Bits places = (Bits){0, 1, 2, 3, 4, 5, 6, 7} + (uint32_t)first;
    return _mm256_maskload_ps(row + first, (Raw)(places < (uint32_t)count));
}

IN_LINE void x86_store_within(uint16_t *row, ptrdiff_t first, int32_t count, Raw codes)
{
    uint16_t part[2 * LANES];
    memcpy(part, &codes, sizeof codes);
    for (ptrdiff_t x = first < 0 ? 0 : first; x < count && x < first + (ptrdiff_t)2 * LANES; x++)
        row[x] = part[x - first];
}

IN_LINE Floats x86_shift_in(Floats *carry, Floats values)
{
    const Floats rotated =
        _mm256_permutevar8x32_ps(values, _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6));
    const Floats shifted = _mm256_blend_ps(rotated, *carry, 1);
    *carry = rotated;
    return shifted;
}

IN_LINE float x86_highest(Floats values)
{
    const __m128 four =
        _mm_max_ps(_mm256_castps256_ps128(values), _mm256_extractf128_ps(values, 1));
    const __m128 two = _mm_max_ps(four, _mm_movehl_ps(four, four));
    return _mm_cvtss_f32(_mm_max_ss(two, _mm_movehdup_ps(two)));
}

IN_LINE Floats x86_negate_where(Floats values, uint32_t bits, int32_t first)
{
    const Bits shifts = (Bits){31, 30, 29, 28, 27, 26, 25, 24} - (uint32_t)first;
    return (Floats)((Bits)values ^ (((Bits){0} + bits) << shifts & 0x80000000U));
}
#endif

IN_LINE Floats x86_splat(float value)
{
    return X86(set1_ps)(value);
}

/* Clips two vectors to the range from 0 to `top`, and makes them one of 16-bit codes. */
IN_LINE Raw x86_pack_codes(const Raw whole[2], float top, int32_t shift_left)
{
    const Raw clipped = X86(min_epu16)(x86_unshuffle(X86(packus_epi32)(whole[0], whole[1])),
                                       X86(set1_epi16)((int16_t)(int32_t)top));
    return X86(mullo_epi16)(clipped, X86(set1_epi16)((int16_t)(1 << shift_left)));
}
