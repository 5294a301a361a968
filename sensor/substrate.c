#include "sensor/substrate.h"

#include <math.h>

#include "sensor/noise.h"
#include "support/portable_math.h"

/* From the ICX057AK's data sheet, and assumed for the other sensors. */
static const char *const CODES[] = {"-", "=", "0", "1", "2", "3", "4", "6", "7", "8", "9",
                                    "A", "C", "d", "E", "f", "G", "h", "J", "K", "L", "m",
                                    "N", "P", "R", "S", "U", "V", "W", "X", "Y", "Z"};
static const double FIRST_CODE_V = 5, CODE_STEP_V = 0.25, TOLERANCE_V = 0.1;

/* Assumed. Devices lie in the middle half of the range, so that both errors can be made. */
enum { FIRST_DEVICE_CODE = 8, DEVICE_CODES = 16 };
static const double SATURATION_LOSS_PER_V = 0.12;
static const double BLOOMING_STOPS_PER_V = 3;
static const double MOST_BLOOMING_STOPS = 7;

VsubCode substrate_code(uint32_t seed)
{
    const uint32_t index =
        FIRST_DEVICE_CODE + noise_bits(noise_key(seed, NOISE_VSUB, 0, 0), 0) % DEVICE_CODES;
    return (VsubCode){CODES[index], FIRST_CODE_V + index * CODE_STEP_V};
}

double substrate_error_v(uint32_t seed, double volts)
{
    const double error_v = volts - substrate_code(seed).volts;
    /* The margin is for a voltage that is typed as the tolerance's very end. */
    return fabs(error_v) <= TOLERANCE_V + 1e-9 ? 0 : error_v - copysign(TOLERANCE_V, error_v);
}

double substrate_saturation_factor(double error_v)
{
    return 1 - SATURATION_LOSS_PER_V * error_v;
}

double substrate_blooming_factor(double error_v)
{
    /* A photosite must fill up before it can spill, however high the barrier is. */
    return error_v == 0 ? 1
                        : portable_exp2(fmax(BLOOMING_STOPS_PER_V * error_v, -MOST_BLOOMING_STOPS));
}
