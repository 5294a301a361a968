/* One set of names for the vectors of AVX2 and AVX-512. */
#pragma once

#include <immintrin.h>
#include <stdbool.h>
#include <stdint.h>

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
#endif

IN_LINE Floats x86_splat(float value)
{
    return X86(set1_ps)(value);
}
