/* Functions whose last bit is the same on every CPU, which libm does not promise. They use only
 * IEEE 754's exactly rounded operations, and are good to about 1e-14. */
#pragma once

#define PI 3.14159265358979323846

double portable_exp2(double exponent);
double portable_log2(double positive);
double portable_pow(double base, double exponent); /* 0 for a base of 0 or less */

/* Angles are in turns, so that reducing one to a circle is exact. */
double portable_sin(double turns);
double portable_cos(double turns);
double portable_atan2(double y, double x); /* 0 to 1 */
