/* The substrate's voltage, VSUB, sets the height of the barrier over which a full photosite spills
 * into the substrate. Each device has a right value, which a code on its package gives. */
#pragma once

#include <stdint.h>

typedef struct {
    const char *code;
    double volts;
} VsubCode;

VsubCode substrate_code(uint32_t seed);

/* How far a voltage is too high, beyond the data sheet's tolerance. Negative if it is too low. */
double substrate_error_v(uint32_t seed, double volts);

/* The factors by which that error changes the saturation, and the light that starts blooming. */
double substrate_saturation_factor(double error_v);
double substrate_blooming_factor(double error_v);
