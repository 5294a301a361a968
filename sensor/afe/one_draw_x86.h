/* From one draw to codes for AVX2 and AVX-512, with the same operations as in kernels.c. */
#pragma once

#include "sensor/afe/one_draw.h"
#include "support/x86_vectors.h"

/* What the loop is specialised for. Each takes in the one before. */
typedef enum { AMPLIFIER_LINEAR, AMPLIFIER_DROOPING, AMPLIFIER_OWN_CEILINGS } Amplifier;

/* `lane` is the vector's first in its run. */
IN_LINE Floats normals_x86(const float *magnitudes, const uint32_t hashes[MAGNITUDE_TERMS],
                           int32_t lane)
{
    Floats terms[MAGNITUDE_TERMS];
    EACH(term, MAGNITUDE_TERMS)
    terms[term] = x86_negate_where(X86(loadu_ps)(one_draw_run(magnitudes, hashes[term]) + lane),
                                   hashes[term], lane);
    return terms[0] + terms[1] + terms[2];
}

IN_LINE Floats load_vector(const float *row, ptrdiff_t x, bool in_part, int32_t count)
{
    return in_part ? x86_load_within(row, x, count) : (Floats)X86(loadu_ps)(row + x);
}

/* Converts the two vectors from `x`, or with `in_part` those of their samples that lie in the line.
 * Returns whether any is too near to saturation. */
IN_LINE bool convert_pair(uint16_t *codes, const float *mean_e, const uint32_t *hashes,
                          const AdcParameters *adc, OneDraw draw, Amplifier kind, bool in_part,
                          ptrdiff_t x, int32_t count)
{
    const bool droops = kind != AMPLIFIER_LINEAR;
    Raw whole[2];
    Floats excess[2];
    EACH(v, 2)
    {
        const ptrdiff_t at = x + (ptrdiff_t)v * LANES;
        const Floats mean = X86(max_ps)(load_vector(mean_e, at, in_part, count), x86_splat(0));
        const Floats normal = normals_x86(
            adc->magnitudes, hashes + (ptrdiff_t)v * LANES / MAGNITUDE_RUN * MAGNITUDE_TERMS,
            v * LANES % MAGNITUDE_RUN);
        const Floats slope = droops ? ONE_DRAW_SLOPE(mean, draw.droop_per_e) : x86_splat(1);
        const Floats shot = droops ? mean * (slope * slope) : mean;
        const Floats variance = shot + draw.read_variance_e2;
        const Floats skew =
            shot * (droops ? ONE_DRAW_SKEW(mean, slope, draw.droop_per_e) : x86_splat(1.0F / 6)) /
            variance;
        const Floats centre = droops ? ONE_DRAW_CENTRE(mean, draw.droop_per_e) : mean;
        const Floats level = ONE_DRAW_LEVEL(centre, normal, X86(sqrt_ps)(variance), skew);
        whole[v] = X86(cvttps_epi32)(level * adc->codes_per_e + (adc->pedestal + 0.5F));
        excess[v] = mean;
        if (kind == AMPLIFIER_OWN_CEILINGS)
            excess[v] -= (load_vector(adc->ceiling_e, at, in_part, count)) - adc->headroom_e;
    }
    const Raw packed = x86_pack_codes(whole, adc->top_code, adc->shift_left);
    if (in_part)
        x86_store_within(codes, x, count, packed);
    else
        memcpy(codes + x, &packed, sizeof packed);
    const float most = kind == AMPLIFIER_OWN_CEILINGS ? 0 : adc->saturation_e - adc->headroom_e;
    return x86_any(x86_less(x86_splat(most), X86(max_ps)(excess[0], excess[1])));
}

/* It is one pass, so that the table's loads overlap the divisions and square roots. */
IN_LINE Span convert_once_x86(uint16_t *codes, const float *mean_e, const uint32_t *hashes,
                              const AdcParameters *given, const LineNoise *line, Amplifier kind,
                              int32_t count)
{
    enum { STEP = 2 * LANES, STEP_HASHES = STEP / MAGNITUDE_RUN * MAGNITUDE_TERMS };
    const AdcParameters adc = *given;
    const OneDraw draw = one_draw_of(&adc);
    const Prefetch prefetch = line->prefetch;
    Span crowded = {count, 0};
    for (ptrdiff_t x = -(ptrdiff_t)(line->first_place % MAGNITUDE_RUN); x < count;
         x += STEP, hashes += STEP_HASHES) {
        if (G_UNLIKELY(x < 0 || x + STEP > count)
                ? convert_pair(codes, mean_e, hashes, &adc, draw, kind, true, x, count)
                : convert_pair(codes, mean_e, hashes, &adc, draw, kind, false, x, count))
            crowded = (Span){(int32_t)CLAMP(x, 0, crowded.first), (int32_t)MIN(x + STEP, count)};
        if (!prefetch.floats[0])
            continue;
        __builtin_prefetch(codes + x + CODES_AHEAD, 1);
        EACH(i, PREFETCHED_ROWS)
        {
            EACH(v, LANES / 8) __builtin_prefetch(prefetch.floats[i] + x + 16 * (ptrdiff_t)v);
            __builtin_prefetch(prefetch.bytes[i] + x);
        }
    }
    return crowded;
}
