#include "sensor/afe/kernels.h"

#include "sensor/afe/one_draw.h"
#include "sensor/afe/poisson.h"
#ifdef __AVX2__
#include "sensor/afe/digitise_x86.h"
#include "sensor/afe/one_draw_x86.h"
#endif

enum { DIGITISED_BLOCK = 64 };

static void draw_electrons(float *restrict electrons, const float *mean_e, NoiseKey key,
                           uint32_t first_place, int32_t count)
{
    int32_t few = 0;
    for (int32_t x = 0; x < count; x++) {
        electrons[x] = poisson_of_many(simd_max(mean_e[x], FEW_ELECTRONS),
                                       noise_bits(key, first_place + (uint32_t)x));
        few |= -(mean_e[x] < FEW_ELECTRONS);
    }
    for (int32_t x = 0; few && x < count; x++) {
        if (mean_e[x] < FEW_ELECTRONS)
            electrons[x] =
                poisson_of_few(simd_max(mean_e[x], 0), noise_bits(key, first_place + (uint32_t)x));
    }
}

IN_LINE void convert(uint16_t *restrict codes, const float *electrons, const float *ceiling_e,
                     bool droops, AdcParameters adc, NoiseKey key, uint32_t first_place,
                     int32_t count)
{
    for (int32_t x = 0; x < count; x++) {
        const float noise =
            noise_normal(noise_second_bits(key, first_place + (uint32_t)x), adc.read_noise_codes);
        const float charge = simd_min(electrons[x], ceiling_e ? ceiling_e[x] : adc.saturation_e);
        const float code = (droops ? ADC_RESPONSE(&adc, charge) : charge * adc.codes_per_e) +
                           (noise + (adc.pedestal + 0.5F));
        codes[x] = (uint16_t)((int32_t)simd_clamp(code, 0, adc.top_code) << adc.shift_left);
    }
}

static void digitise_exact(uint16_t *codes, const float *mean_e, const AdcParameters *adc,
                           const LineNoise *line, int32_t count)
{
#ifdef __AVX2__
    if (count >= PAIR) { /* it needs two whole vectors */
        digitise_x86(codes, mean_e, adc, line, count);
        return;
    }
#endif
    for (int32_t x = 0; x < count; x += DIGITISED_BLOCK) {
        float electrons[DIGITISED_BLOCK];
        const int32_t length = count - x < DIGITISED_BLOCK ? count - x : DIGITISED_BLOCK;
        const uint32_t place = line->first_place + (uint32_t)x;
        if (adc->shot_noise)
            draw_electrons(electrons, mean_e + x, line->key, place, length);
        const float *charge_e = adc->shot_noise ? electrons : mean_e + x;
        if (adc->ceiling_e)
            convert(codes + x, charge_e, adc->ceiling_e + x, true, *adc, line->key, place, length);
        else if (adc->droop_codes_per_e2 != 0)
            convert(codes + x, charge_e, NULL, true, *adc, line->key, place, length);
        else
            convert(codes + x, charge_e, NULL, false, *adc, line->key, place, length);
    }
}

/* Returns where in `room` the first sample's draw is. */
static const float *draw_normals(float room[MOST_RUNS * MAGNITUDE_RUN], const uint32_t *hashes,
                                 const AdcParameters *adc, const LineNoise *line, int32_t count)
{
    const int32_t skipped = (int32_t)(line->first_place % MAGNITUDE_RUN);
    for (ptrdiff_t run = 0; run * MAGNITUDE_RUN < skipped + count; run++)
        one_draw_normals(room + run * MAGNITUDE_RUN, adc->magnitudes,
                         hashes + run * MAGNITUDE_TERMS);
    return room + skipped;
}

/* Returns a span that holds every sample which is too near to saturation for one draw. */
static Span convert_once(uint16_t *restrict codes, const float *mean_e, const AdcParameters *given,
                         const LineNoise *line, int32_t count)
{
    uint32_t hashes[MOST_HASHES];
    one_draw_hashes(hashes, line->key, line->first_place, count);
#ifdef __AVX2__
    if (given->ceiling_e)
        return convert_once_x86(codes, mean_e, hashes, given, line, AMPLIFIER_OWN_CEILINGS, count);
    if (given->droop_codes_per_e2 != 0)
        return convert_once_x86(codes, mean_e, hashes, given, line, AMPLIFIER_DROOPING, count);
    return convert_once_x86(codes, mean_e, hashes, given, line, AMPLIFIER_LINEAR, count);
#else
    const AdcParameters adc = *given;
    float room[MOST_RUNS * MAGNITUDE_RUN];
    const float *normals = draw_normals(room, hashes, &adc, line, count);
    const OneDraw draw = one_draw_of(&adc);
    for (int32_t x = 0; x < count; x++) {
        const float code =
            one_draw_level_e(draw, mean_e[x], normals[x]) * adc.codes_per_e + (adc.pedestal + 0.5F);
        codes[x] = (uint16_t)((int32_t)simd_clamp(code, 0, adc.top_code) << adc.shift_left);
    }
    Span crowded = {0, count};
    while (crowded.first < crowded.end && one_draw_has_room(&adc, mean_e, crowded.first))
        crowded.first++;
    while (crowded.first < crowded.end && one_draw_has_room(&adc, mean_e, crowded.end - 1))
        crowded.end--;
    return crowded;
#endif
}

/* Makes them the parameters of the samples from `count` on. */
static void skip_samples(AdcParameters *adc, LineNoise *line, int32_t count)
{
    adc->ceiling_e = adc->ceiling_e ? adc->ceiling_e + count : NULL;
    line->first_place += (uint32_t)count;
    for (int32_t i = 0; i < PREFETCHED_ROWS && line->prefetch.floats[i]; i++) {
        line->prefetch.floats[i] += count;
        line->prefetch.bytes[i] += count;
    }
}

static void redraw_crowded(uint16_t *restrict codes, const float *mean_e, AdcParameters adc,
                           LineNoise line, Span span)
{
    uint16_t exact[MOST_DRAWS];
    skip_samples(&adc, &line, span.first);
    digitise_exact(exact, mean_e + span.first, &adc, &line, span.end - span.first);
    for (int32_t x = 0; x < span.end - span.first; x++)
        codes[span.first + x] =
            one_draw_has_room(&adc, mean_e + span.first, x) ? codes[span.first + x] : exact[x];
}

static void digitise_once(uint16_t *codes, const float *mean_e, const AdcParameters *adc,
                          const LineNoise *line, int32_t count)
{
    const Span crowded = convert_once(codes, mean_e, adc, line, count);
    if (crowded.first < crowded.end)
        redraw_crowded(codes, mean_e, *adc, *line, crowded);
}

static void digitise(uint16_t *codes, const float *mean_e, const AdcParameters *adc,
                     const LineNoise *line, int32_t count)
{
    if (!adc->magnitudes) {
        digitise_exact(codes, mean_e, adc, line, count);
        return;
    }
    digitise_once(codes, mean_e, adc, line, MIN(count, MOST_DRAWS));
    for (int32_t x = MOST_DRAWS; x < count; x += MOST_DRAWS) {
        AdcParameters later_adc = *adc;
        LineNoise later_line = *line;
        skip_samples(&later_adc, &later_line, x);
        digitise_once(codes + x, mean_e + x, &later_adc, &later_line, MIN(count - x, MOST_DRAWS));
    }
}

/* The sampler adds the exact read noise, so that is taken away here. Then right pulses find the
 * frame's own codes. */
static void amplify_once(float *signal, const float *mean_e, AdcParameters adc, LineNoise line,
                         int32_t count)
{
    const OneDraw draw = one_draw_of(&adc);
    for (int32_t first = 0; first < count; first += MOST_DRAWS) {
        const int32_t length = MIN(count - first, MOST_DRAWS);
        uint32_t hashes[MOST_HASHES];
        float room[MOST_RUNS * MAGNITUDE_RUN];
        one_draw_hashes(hashes, line.key, line.first_place, length);
        const float *normals = draw_normals(room, hashes, &adc, &line, length);
        for (int32_t x = 0; x < length; x++) {
            if (one_draw_has_room(&adc, mean_e + first, x))
                signal[first + x] =
                    one_draw_level_e(draw, mean_e[first + x], normals[x]) * adc.codes_per_e -
                    noise_normal(noise_second_bits(line.key, line.first_place + (uint32_t)x),
                                 adc.read_noise_codes);
        }
        skip_samples(&adc, &line, length);
    }
}

static void amplify(float *signal, const float *mean_e, const AdcParameters *adc,
                    const LineNoise *line, int32_t count)
{
    if (adc->shot_noise)
        draw_electrons(signal, mean_e, line->key, line->first_place, count);
    for (int32_t x = 0; x < count; x++) {
        const float charge = simd_min(adc->shot_noise ? signal[x] : mean_e[x],
                                      adc->ceiling_e ? adc->ceiling_e[x] : adc->saturation_e);
        signal[x] = ADC_RESPONSE(adc, charge);
    }
    if (adc->magnitudes)
        amplify_once(signal, mean_e, *adc, *line, count);
}

/* There are several sums so that they can share a vector, and be added in one order everywhere. */
IN_LINE float clipped_sum(const float *mean_e, const float *ceiling_e, float saturation_e,
                          int32_t count)
{
    enum { SUMS = 4 };
    float sums[SUMS] = {0};
    int32_t x = 0;
    for (; x + SUMS <= count; x += SUMS) {
        for (int32_t i = 0; i < SUMS; i++)
            sums[i] += simd_min(mean_e[x + i], ceiling_e ? ceiling_e[x + i] : saturation_e);
    }
    float sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (; x < count; x++)
        sum += simd_min(mean_e[x], ceiling_e ? ceiling_e[x] : saturation_e);
    return sum;
}

static float mean_level(const float *mean_e, const AdcParameters *adc, int32_t count)
{
    const float sum = adc->ceiling_e ? clipped_sum(mean_e, adc->ceiling_e, 0, count)
                                     : clipped_sum(mean_e, NULL, adc->saturation_e, count);
    return ADC_RESPONSE(adc, sum / (float)count);
}

const AfeKernels KERNEL_TABLE(afe_kernels) = {
    .digitise = digitise, .amplify = amplify, .mean_level = mean_level};
