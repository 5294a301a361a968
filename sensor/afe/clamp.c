#include "sensor/afe/clamp.h"

float clamp_take_line(Clamp *clamp, const Conditions *conditions, const AfeKernels *kernels,
                      const float *mean_e, int32_t summed_pixels, AdcParameters adc)
{
    static const float SHARES[CLAMP_MEMORY_LINES] = {0.8F, 0.16F, 0.04F};
    const FrontEnd *front_end = &conditions->front_end;
    const int32_t width = conditions->part->array->width;
    const int32_t first = (width - front_end->clamp_from_end + summed_pixels - 1) / summed_pixels;
    const int32_t end = (width - front_end->clamp_until_end) / summed_pixels;
    if (adc.ceiling_e)
        adc.ceiling_e += first;
    const float level = kernels->mean_level(mean_e + first, &adc, end - first);

    float held = 0;
    for (int32_t i = CLAMP_MEMORY_LINES - 1; i >= 0; i--) {
        held += SHARES[i] * (clamp->has_levels ? clamp->levels[i] : level);
        clamp->levels[i] = clamp->has_levels && i > 0 ? clamp->levels[i - 1] : level;
    }
    clamp->has_levels = true;
    return held;
}
