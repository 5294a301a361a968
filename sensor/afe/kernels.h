/* The front end's work on a whole line. It is compiled once for each instruction set. */
#pragma once

#include "sensor/afe/adc.h"
#include "support/instruction_set.h"

typedef struct {
    /* From mean charge to codes: shot noise, saturation, nonlinearity, read noise and the ADC, in
     * that order. */
    void (*digitise)(uint16_t *codes, const float *mean_e, const AdcParameters *adc,
                     const LineNoise *line, int32_t count);
    /* The same up to the read noise, in codes above the pedestal. */
    void (*amplify)(float *signal, const float *mean_e, const AdcParameters *adc,
                    const LineNoise *line, int32_t count);
    /* The mean of what those samples would give without noise, in codes above the pedestal. */
    float (*mean_level)(const float *mean_e, const AdcParameters *adc, int32_t count);
} AfeKernels;

DECLARE_KERNEL_TABLES(AfeKernels, afe_kernels)
