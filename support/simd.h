/* Helps compilers to turn loops over floats into vector instructions. */
#pragma once

/* For a function that is to be specialised for its constant arguments. */
#define IN_LINE static inline __attribute__((always_inline))

/* For a loop with more pointers than the compiler will check for overlap. */
#if defined(__clang__) && !defined(KERNELS_PLAIN)
#define INDEPENDENT_ITERATIONS _Pragma("clang loop vectorize(assume_safety)")
#elif !defined(KERNELS_PLAIN)
#define INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#else
#define INDEPENDENT_ITERATIONS
#endif

/* Unlike fminf and fmaxf, these are one vector instruction each. */
static inline float simd_min(float a, float b)
{
    return a < b ? a : b;
}

static inline float simd_max(float a, float b)
{
    return a > b ? a : b;
}

static inline float simd_clamp(float value, float low, float high)
{
    return simd_min(simd_max(value, low), high);
}
