#include "support/portable_math.h"

#include <math.h>
#include <stdint.h>

static const double LN_2 = 0.69314718055994530942;

double portable_exp2(double exponent)
{
    const double whole = floor(fmin(fmax(exponent, -1100), 1100) + 0.5);
    const double x = (exponent - whole) * LN_2;
    double sum = 1;
    for (int32_t n = 13; n > 0; n--)
        sum = 1 + sum * (x / n);
    return ldexp(sum, (int)whole);
}

/* x + square * x / 3 + square^2 * x / 5 + ...: atanh x for a square of x * x, atan x for -x * x. */
static double odd_series(double x, double square)
{
    double sum = 0;
    for (int32_t n = 21; n > 0; n -= 2)
        sum = 1.0 / n + sum * square;
    return x * sum;
}

double portable_log2(double positive)
{
    int exponent = 0;
    double mantissa = frexp(positive, &exponent);
    if (mantissa < 0.7071) {
        mantissa *= 2;
        exponent--;
    }
    const double x = (mantissa - 1) / (mantissa + 1);
    return exponent + 2 * odd_series(x, x * x) / LN_2;
}

double portable_pow(double base, double exponent)
{
    return base > 0 ? portable_exp2(exponent * portable_log2(base)) : 0;
}

double portable_sin(double turns)
{
    double reduced = turns - floor(turns + 0.5);
    if (fabs(reduced) > 0.25)
        reduced = copysign(0.5, reduced) - reduced;
    const double x = 2 * PI * reduced;
    double sum = 1;
    for (int32_t n = 19; n > 1; n -= 2)
        sum = 1 - sum * (x * x / (n * (n - 1)));
    return x * sum;
}

double portable_cos(double turns)
{
    return portable_sin(turns + 0.25);
}

double portable_atan2(double y, double x)
{
    if (x == 0 && y == 0)
        return 0;
    /* Halving the angle three times brings it to where the series converges fast. */
    double tangent = fabs(y) / (sqrt(x * x + y * y) + fabs(x));
    for (int32_t i = 0; i < 2; i++)
        tangent /= 1 + sqrt(1 + tangent * tangent);
    double turns = 8 * odd_series(tangent, -tangent * tangent) / (2 * PI);
    if (x < 0)
        turns = 0.5 - turns;
    return y < 0 ? 1 - turns : turns;
}
