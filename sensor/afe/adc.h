/* The analogue front end (AFE): the output amplifier, the gain and the ADC, which turn a line's
 * electrons into codes. This file has their levels, and kernels.c does the work on each sample. */
#pragma once

#include "sensor/conditions.h"
#include "sensor/noise.h"

typedef struct {
    bool shot_noise;
    float saturation_e;
    float read_noise_codes;
    float codes_per_e;
    float pedestal;
    float top_code;
    int32_t shift_left;
    float droop_codes_per_e2; /* how fast `codes_per_e` falls with the charge: the nonlinearity */
    float row_noise_codes;
    /* If not NULL, each sample of the line saturates at its own charge, not at `saturation_e`. */
    const float *ceiling_e;
    /* If not NULL, a sample with this much room below its saturation takes one draw from these. */
    const float *magnitudes;
    float headroom_e;
} AdcParameters;

/* The amplifier's response, in codes above the pedestal. A macro works on vectors too. */
#define ADC_RESPONSE(adc, charge_e)                                                                \
    ((charge_e) * ((adc)->codes_per_e - (charge_e) * (adc)->droop_codes_per_e2))

enum { PREFETCHED_ROWS = 2 };
/* Codes are stored in bursts, which would wait for a large frame's memory. */
enum { CODES_AHEAD = 1024 };

/* Rows that the next line will need. Drawing noise is slow and touches little memory, so they
 * can be loaded into the cache meanwhile. A wrong guess costs only time. They are all NULL if
 * nothing is to be loaded. */
typedef struct {
    const float *floats[PREFETCHED_ROWS];
    const uint8_t *bytes[PREFETCHED_ROWS];
} Prefetch;

typedef struct {
    NoiseKey key;
    uint32_t first_place;
    Prefetch prefetch;
} LineNoise;

/* The ADC's step as a voltage at the sensor's output, so it shrinks as the gain grows. */
double adc_mv_per_code(const Conditions *conditions);
int32_t adc_pedestal(const Conditions *conditions);
int32_t adc_top_code(const Conditions *conditions);
/* The sensor's output for the fullest sample, after the amplifier's nonlinearity. */
double adc_white_mv(const Conditions *conditions);

/* With `left_aligned`, codes fill the top of their 16 bits. */
AdcParameters adc_parameters(const Conditions *conditions, bool left_aligned);
