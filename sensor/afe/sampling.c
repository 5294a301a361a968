#include "sensor/afe/sampling.h"

#include <math.h>
#include <string.h>

#include "support/simd.h"

enum { MARGIN = 2 * SAMPLING_REACH, ARRAYS = LEVEL_KINDS + 2 * SAMPLED_LEVELS };
/* Drift has equal power in each octave, which makes it 1/f noise. The dummy clamp, this many pixels
 * before the line, takes away what it has come to by then. */
enum { FIRST_OCTAVE = 1, OCTAVES = 10, DUMMY_CLAMP_COLUMN = -8 };
/* The amplifier that drives an ADC's input is this much slower than the CCD's (assumed). */
static const double ADC_DRIVER_SLOWNESS = 3;

/* Like an RC circuit's curve, but with an end, so that well placed pulses see exact levels. */
double sampling_settled(double since_ns, double settling_ns)
{
    const double left = 1 - CLAMP(since_ns / settling_ns, 0, 1);
    return 1 - left * left * left;
}

double sampling_hold_settling_ns(const FrontEnd *front_end, bool drives_adc)
{
    return front_end->settling_ns * (drives_adc ? ADC_DRIVER_SLOWNESS : 1);
}

/* A level that is there between two moments, as seen at a third. All are in pixels. */
static double share_at(double at, double from, double until, double settling)
{
    return sampling_settled(at - from, settling) - sampling_settled(at - until, settling);
}

static void weigh_levels(float weights[LEVEL_KINDS][SAMPLING_TAPS], const FrontEnd *front_end,
                         int32_t summed, double moment)
{
    const double settling = front_end->settling_ns / front_end->pixel_ns;
    for (int32_t i = 0; i < SAMPLING_TAPS; i++) {
        const double at = moment - (i - SAMPLING_REACH) * summed;
        double signal = 0;
        for (int32_t pixel = 0; pixel < summed; pixel++)
            signal += share_at(at, pixel + 0.5, summed, settling) / summed;
        weights[LEVEL_SIGNAL][i] = (float)-signal;
        weights[LEVEL_RESET][i] = (float)share_at(at, front_end->pulses.rg_width, summed, settling);
        weights[LEVEL_DRIFT][i] = (float)share_at(at, 0, summed, settling);
    }
}

static bool is_ideal(const SamplingPlan *plan)
{
    bool ideal = true;
    for (int32_t i = 0; i < SAMPLING_TAPS; i++) {
        const float own = i == SAMPLING_REACH ? 1 : 0;
        for (LevelKind kind = 0; kind < LEVEL_KINDS; kind++)
            ideal &= plan->of_levels[SAMPLE_PRECHARGE][kind][i] -
                         plan->of_levels[SAMPLE_DATA][kind][i] ==
                     (kind == LEVEL_SIGNAL ? own : 0);
        ideal &=
            plan->of_holds[SAMPLE_PRECHARGE][i] == own && plan->of_holds[SAMPLE_DATA][i] == -own;
    }
    return ideal;
}

SamplingPlan sampling_plan(const FrontEnd *front_end, int32_t summed_pixels, double adc_phase)
{
    const int32_t summed = MAX(summed_pixels, 1);
    SamplingPlan plan = {.summed_pixels = summed};
    const bool is_timed = front_end->adc_timing && !isnan(adc_phase);
    const double settling = sampling_hold_settling_ns(front_end, true) / front_end->pixel_ns;
    for (SampledLevel level = front_end->cds ? SAMPLE_PRECHARGE : SAMPLE_DATA;
         level < SAMPLED_LEVELS; level++) {
        const double start = front_end->pulses.starts[level] +
                             front_end->delays_ns[level] / front_end->pixel_ns +
                             (level == SAMPLE_DATA ? summed - 1 : 0);
        weigh_levels(plan.of_levels[level], front_end, summed, start + front_end->pulses.width);
        /* A hold moves to its new value as its pulse starts. The ADC converts a pixel at the first
         * rise of ADCLK after that pixel's end. */
        for (int32_t i = 0; i < SAMPLING_TAPS; i++) {
            const double share = is_timed ? share_at(1 + adc_phase - (i - SAMPLING_REACH), start,
                                                     start + 1, settling)
                                          : i == SAMPLING_REACH;
            plan.of_holds[level][i] = (float)(level == SAMPLE_DATA ? -share : share);
        }
    }
    plan.is_ideal = is_ideal(&plan);
    return plan;
}

/* Random values at every so many columns, with straight lines between them. Those leave two thirds
 * of the values' variance. Each column's own value stands for all the finer octaves. */
static float drift_at(NoiseKey key, uint32_t place, float sigma)
{
    float sum = (float)M_SQRT2 * noise_byte_sum(noise_bits(key, place));
    for (uint32_t octave = FIRST_OCTAVE; octave < FIRST_OCTAVE + OCTAVES; octave++) {
        const uint32_t knot = (place >> octave) + (octave << 24);
        const float share = (float)(place & ((1U << octave) - 1)) / (float)(1U << octave);
        sum += (1 - share) * noise_byte_sum(noise_bits(key, knot)) +
               share * noise_byte_sum(noise_bits(key, knot + 1));
    }
    return sum * sigma / (NOISE_BYTE_SUM_SIGMA * sqrtf(2 + OCTAVES * 2.0F / 3));
}

SampledLine sampling_line_new(const Conditions *conditions, const AdcParameters *adc,
                              const LineIdentity *identity, int32_t first, int32_t count)
{
    /* Keeps a place positive for the columns before the line. */
    const uint32_t lead = 1U << 16;
    const ptrdiff_t length = count + 2 * MARGIN;
    SampledLine line = {.first = first, .count = count, .memory = g_new0(float, ARRAYS *length)};
    float **arrays[ARRAYS] = {&line.levels[0], &line.levels[1], &line.levels[2], &line.white[0],
                              &line.white[1],  &line.holds[0],  &line.holds[1]};
    for (ptrdiff_t i = 0; i < ARRAYS; i++)
        *arrays[i] = line.memory + i * length + MARGIN;

    const float codes_per_e = conditions->effects & EFFECT_READ_NOISE ? adc->codes_per_e : 0;
    const float reset_codes = codes_per_e * (float)conditions->front_end.reset_noise_e;
    const float drift_codes = codes_per_e * (float)conditions->front_end.drift_noise_e;
    const NoiseKey read_key =
        noise_key(conditions->seed, NOISE_TEMPORAL, identity->field, identity->line);
    const NoiseKey reset_key =
        noise_key(conditions->seed, NOISE_RESET, identity->field, identity->line);
    const NoiseKey drift_key =
        noise_key(conditions->seed, NOISE_DRIFT, identity->field, identity->line);
    const float clamped = drift_at(drift_key, lead + DUMMY_CLAMP_COLUMN, drift_codes);
    for (int32_t i = -MARGIN; i < count + MARGIN; i++) {
        const uint32_t place = identity->first_place + (uint32_t)(first + i);
        line.levels[LEVEL_RESET][i] = noise_normal(noise_bits(reset_key, place), reset_codes);
        line.levels[LEVEL_DRIFT][i] = drift_at(drift_key, lead + place, drift_codes) - clamped;
        /* The two are independent, and their difference is the read noise of an ideal sample. */
        const float difference =
            noise_normal(noise_second_bits(read_key, place), adc->read_noise_codes);
        const float sum = noise_normal(noise_second_bits(reset_key, place), adc->read_noise_codes);
        line.white[SAMPLE_PRECHARGE][i] = (sum + difference) / 2;
        line.white[SAMPLE_DATA][i] = (sum - difference) / 2 - identity->row_noise_codes;
    }
    return line;
}

void sampling_line_clear(SampledLine *line)
{
    g_clear_pointer(&line->memory, g_free);
}

static void add_weighted(float *restrict sums, const float *values,
                         const float weights[SAMPLING_TAPS], int32_t count)
{
    for (int32_t i = 0; i < SAMPLING_TAPS; i++) {
        for (int32_t x = 0; weights[i] != 0 && x < count; x++)
            sums[x] += weights[i] * values[x + i - SAMPLING_REACH];
    }
}

void sampling_hold(const SampledLine *line, const SamplingPlan *plan)
{
    const int32_t count = line->count + 2 * SAMPLING_REACH;
    for (SampledLevel level = 0; level < SAMPLED_LEVELS; level++) {
        float *holds = line->holds[level] - SAMPLING_REACH;
        memcpy(holds, line->white[level] - SAMPLING_REACH, (size_t)count * sizeof *holds);
        for (LevelKind kind = 0; kind < LEVEL_KINDS; kind++)
            add_weighted(holds, line->levels[kind] - SAMPLING_REACH, plan->of_levels[level][kind],
                         count);
    }
}

void sampling_convert(uint16_t *codes, const SampledLine *line, const SamplingPlan *plan,
                      const AdcParameters *adc, int32_t first, int32_t count)
{
    g_autofree float *sums = g_new0(float, count);
    for (SampledLevel level = 0; level < SAMPLED_LEVELS; level++)
        add_weighted(sums, line->holds[level] + first - line->first, plan->of_holds[level], count);
    for (int32_t x = 0; x < count; x++)
        codes[x] = (uint16_t)((int32_t)simd_clamp(sums[x] + adc->pedestal + 0.5F, 0, adc->top_code)
                              << adc->shift_left);
}
