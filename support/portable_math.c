#include "support/portable_math.h"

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

double portable_log2(double positive)
{
    int exponent = 0;
    double mantissa = frexp(positive, &exponent);
    if (mantissa < 0.7071) {
        mantissa *= 2;
        exponent--;
    }
    const double x = (mantissa - 1) / (mantissa + 1);
    return exponent + 2 * portable_odd_series(x, x * x) / LN_2;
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
