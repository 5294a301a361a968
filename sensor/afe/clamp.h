/* The analogue clamp: a first-order loop that measures the optical black during each line's clamp
 * pulse, and takes that away from the lines after it. */
#pragma once

#include "sensor/afe/kernels.h"

/* Each pulse removes four fifths of the error (assumed), so an older line than this counts for
 * under 1 %, and is left out. That lets a strip of lines start anywhere. */
enum { CLAMP_MEMORY_LINES = 3 };

/* It starts zeroed, for each field. */
typedef struct {
    bool has_levels;
    float levels[CLAMP_MEMORY_LINES]; /* in codes, the latest first */
} Clamp;

/* Takes a line, and returns what the clamp takes away from it. A field's first line finds the
 * clamp settled on its own black. */
float clamp_take_line(Clamp *clamp, const Conditions *conditions, const AfeKernels *kernels,
                      const float *mean_e, int32_t summed_pixels, AdcParameters adc);
