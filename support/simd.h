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

enum { QUAD = 4 };
/* A vector that every CPU has. */
typedef float Quad __attribute__((vector_size(QUAD * sizeof(float)), aligned(sizeof(float))));

/* Returns a0 + a1, a2 + a3, b0 + b1, b2 + b3. */
static inline Quad simd_add_pairs(Quad a, Quad b)
{
    return (Quad){a[0], a[2], b[0], b[2]} + (Quad){a[1], a[3], b[1], b[3]};
}

/* The sum of each of four vectors. */
static inline Quad simd_sum_each(const Quad quads[QUAD])
{
    return simd_add_pairs(simd_add_pairs(quads[0], quads[1]), simd_add_pairs(quads[2], quads[3]));
}
