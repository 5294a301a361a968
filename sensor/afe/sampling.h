/* The CCD's output as a waveform, and what the front end's pulses take from it.
 *
 *            RG         SHP                  SHD
 *           +----+
 *           |    +------------+                         precharge: DC, reset noise and drift
 *       ----+ feed-through    +------------------       data: that less the signal
 *           0                0.5, H1 falls       1 pixel
 *
 * Each step takes the settling time. The waveform is linear in the levels, so a sample at any
 * moment is a weighted sum of those of the pixels around it. Levels are in codes. */
#pragma once

#include "sensor/afe/adc.h"

enum { SAMPLING_REACH = 4, SAMPLING_TAPS = 2 * SAMPLING_REACH + 1 };
typedef enum { LEVEL_SIGNAL, LEVEL_RESET, LEVEL_DRIFT, LEVEL_KINDS } LevelKind;

/* Weight i is for the sample that lies i - SAMPLING_REACH further on. */
typedef struct {
    float of_levels[SAMPLED_LEVELS][LEVEL_KINDS][SAMPLING_TAPS]; /* in each held value */
    float of_holds[SAMPLED_LEVELS][SAMPLING_TAPS];               /* in the ADC's input */
    int32_t summed_pixels;
    bool is_ideal; /* that input is each sample's own signal and read noise */
} SamplingPlan;

/* `adc_phase` is when ADCLK rises, in pixels after RG, or NaN. */
SamplingPlan sampling_plan(const FrontEnd *front_end, int32_t summed_pixels, double adc_phase);

/* How much of a step has arrived, from 0 to 1. */
double sampling_settled(double since_ns, double settling_ns);
/* That of the amplifier after the two holds. */
double sampling_hold_settling_ns(const FrontEnd *front_end, bool drives_adc);

/* Some samples of one line. Index 0 of the arrays is column `first`. */
typedef struct {
    int32_t first, count;
    float *levels[LEVEL_KINDS];
    float *white[SAMPLED_LEVELS]; /* the amplifier's white noise, as each pulse finds it */
    float *holds[SAMPLED_LEVELS]; /* less the DC level and the feed-through, which the dummy clamp
                                     takes */
    float *memory;
} SampledLine;

typedef struct {
    int64_t field;
    int32_t line;
    uint32_t first_place; /* of column 0 */
    float row_noise_codes;
} LineIdentity;

/* Draws the noise. The signal is zero, and its array reaches 2 * SAMPLING_REACH beyond each end. */
SampledLine sampling_line_new(const Conditions *conditions, const AdcParameters *adc,
                              const LineIdentity *identity, int32_t first, int32_t count);
void sampling_line_clear(SampledLine *line);

/* Fills `holds`, once the signal is there. */
void sampling_hold(const SampledLine *line, const SamplingPlan *plan);
/* The codes of some columns, from the holds. */
void sampling_convert(uint16_t *codes, const SampledLine *line, const SamplingPlan *plan,
                      const AdcParameters *adc, int32_t first, int32_t count);
