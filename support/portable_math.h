/* Functions whose last bit is the same on every CPU, which libm does not promise. They use only
 * IEEE 754's exactly rounded operations, and are good to about 1e-14. */
#pragma once

#include <float.h>
#include <math.h>
#include <stdint.h>

#define PI 3.14159265358979323846

double portable_exp2(double exponent);
double portable_log2(double positive);
double portable_pow(double base, double exponent); /* 0 for a base of 0 or less */

/* Angles are in turns, so that reducing one to a circle is exact. */
double portable_sin(double turns);
double portable_cos(double turns);

/* The weight of a sample at that distance, in the cubic that passes through every sample. */
static inline double portable_catmull_rom(double distance)
{
    const double d = fabs(distance);
    if (d < 1)
        return (1.5 * d - 2.5) * d * d + 1;
    return d < 2 ? ((2.5 - 0.5 * d) * d - 4) * d + 2 : 0;
}

/* x + square * x / 3 + square^2 * x / 5 + ...: atanh x for a square of x * x, atan x for -x * x. */
static inline double portable_odd_series(double x, double square)
{
    double sum = 0;
    for (int32_t n = 21; n > 0; n -= 2)
        sum = 1.0 / n + sum * square;
    return x * sum;
}

/* From 0 to 1. It is in line, so that a loop over it can use vectors. */
static inline double portable_atan2(double y, double x)
{
    /* Halving the angle three times brings it to where the series converges fast. */
    double tangent = fabs(y) / fmax(sqrt(x * x + y * y) + fabs(x), DBL_MIN);
    for (int32_t i = 0; i < 2; i++)
        tangent /= 1 + sqrt(1 + tangent * tangent);
    double turns = 8 * portable_odd_series(tangent, -tangent * tangent) / (2 * PI);
    if (x < 0)
        turns = 0.5 - turns;
    return y < 0 ? 1 - turns : turns;
}
