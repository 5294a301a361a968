/* The digitise kernel for AVX2 and AVX-512, with the same operations as in kernels.c. It is written
 * out because compilers miss the instructions for byte sums. It makes several short passes over a
 * stretch of the line, because a CPU cannot overlap the samples of one long pass. */
#pragma once

#include "sensor/afe/adc.h"
#include "sensor/afe/poisson.h"
#include "support/x86_vectors.h"

enum { PAIR = 2 * LANES, STRETCH_VECTORS = 36, DRAWN_TOGETHER = 4 };

typedef struct {
    const float *mean_e;
    int32_t vectors;
    int32_t places[STRETCH_VECTORS]; /* of each vector in the line */
    Bits shot_bits[STRETCH_VECTORS];
    Floats charge[STRETCH_VECTORS]; /* a normal draw, and then electrons */
    Floats offset[STRETCH_VECTORS]; /* the pedestal and the read noise, in codes */
} Stretch;

IN_LINE Floats mean_at(const Stretch *stretch, int32_t v)
{
    return X86(loadu_ps)(stretch->mean_e + stretch->places[v]);
}

IN_LINE Floats byte_sums(Bits bits)
{
    const Raw pairs = X86(maddubs_epi16)((Raw)bits, X86(set1_epi16)((int16_t)0xFF01));
    return X86(cvtepi32_ps)(X86(madd_epi16)(pairs, X86(set1_epi32)(63 << 16 | 64)));
}

IN_LINE void draw_sums(Stretch *stretch, const LineNoise *line)
{
    const NoiseKey key = line->key;
    const Prefetch prefetch = line->prefetch;
    Bits first;
    for (uint32_t i = 0; i < LANES; i++)
        first[i] = i * NOISE_STEP;
    first += line->first_place * NOISE_STEP + key.outer;

    for (int32_t pair = 0; pair < stretch->vectors; pair += 2) {
        const ptrdiff_t x = stretch->places[pair];
        Bits bits[2];
        Bits second[2];
        bits[0] = first + (uint32_t)x * NOISE_STEP;
        bits[1] = bits[0] + LANES * NOISE_STEP;
        EACH(v, 2) bits[v] ^= bits[v] >> 16;
        EACH(v, 2) bits[v] = bits[v] * NOISE_STIR_FACTOR + key.inner;
        EACH(v, 2) bits[v] ^= bits[v] >> 15;
        EACH(v, 2) second[v] = (bits[v] ^ key.second) * NOISE_SECOND_FACTOR;
        EACH(v, 2) bits[v] *= NOISE_FIRST_FACTOR;
        EACH(v, 2) stretch->shot_bits[pair + v] = bits[v] ^= bits[v] >> 15;
        EACH(v, 2) stretch->charge[pair + v] = byte_sums(bits[v]);
        EACH(v, 2) stretch->offset[pair + v] = byte_sums(second[v] ^ second[v] >> 15);
        if (prefetch.floats[0])
            EACH(i, PREFETCHED_ROWS) __builtin_prefetch(prefetch.floats[i] + x);
    }
}

IN_LINE void sums_to_normals(Stretch *stretch, const AdcParameters *adc, const Prefetch *given)
{
    const Prefetch prefetch = *given;
    for (int32_t pair = 0; pair < stretch->vectors; pair += 2) {
        EACH(v, 2)
        {
            const Floats shot = stretch->charge[pair + v];
            const Floats read = stretch->offset[pair + v];
            stretch->charge[pair + v] = NOISE_NORMAL(shot, shot * shot, 1.0F);
            stretch->offset[pair + v] =
                NOISE_NORMAL(read, read * read, adc->read_noise_codes) + (adc->pedestal + 0.5F);
        }
        if (prefetch.floats[0])
            EACH(i, PREFETCHED_ROWS)
        __builtin_prefetch(prefetch.floats[i] + stretch->places[pair] + LANES);
    }
}

/* Draws again, as poisson_of_few does, for the samples of these vectors that have a low mean. */
IN_LINE void draw_few(Stretch *stretch, const int32_t vectors[DRAWN_TOGETHER])
{
    Floats mean[DRAWN_TOGETHER];
    Floats chance[DRAWN_TOGETHER];
    Floats rest[DRAWN_TOGETHER];
    Floats electrons[DRAWN_TOGETHER];
    Mask going[DRAWN_TOGETHER];
    EACH(v, DRAWN_TOGETHER)
    {
        mean[v] = mean_at(stretch, vectors[v]);
        going[v] = x86_less(mean[v], x86_splat(FEW_ELECTRONS));
        mean[v] = x86_select(going[v], X86(max_ps)(mean[v], x86_splat(0)), x86_splat(0));
        electrons[v] = x86_select(going[v], x86_splat(0), stretch->charge[vectors[v]]);
        const Floats octaves = POISSON_OCTAVES(mean[v]);
        const Floats left = POISSON_LEFT(mean[v], octaves);
        chance[v] = (Floats)((127 - (Ints)X86(cvttps_epi32)(octaves)) << 23) * POISSON_SERIES(left);
        rest[v] =
            POISSON_UNIFORM(X86(cvtepi32_ps)((Raw)stretch->shot_bits[vectors[v]])) - chance[v];
    }
    for (int32_t drawn = 1; x86_any(going[0] | going[1] | going[2] | going[3]); drawn++) {
        EACH(v, DRAWN_TOGETHER)
        {
            going[v] &=
                x86_less(x86_splat(0), X86(min_ps)(rest[v], chance[v] - POISSON_LEAST_CHANCE));
            electrons[v] = x86_select(going[v], x86_splat((float)drawn), electrons[v]);
            chance[v] *= mean[v] * (1.0F / (float)drawn);
            rest[v] -= chance[v];
        }
    }
    EACH(v, DRAWN_TOGETHER) stretch->charge[vectors[v]] = electrons[v];
}

IN_LINE void draw_charge(Stretch *stretch)
{
    int32_t with_few[STRETCH_VECTORS + DRAWN_TOGETHER];
    int32_t count = 0;
    for (int32_t pair = 0; pair < stretch->vectors; pair += 2) {
        EACH(v, 2)
        {
            const Floats mean = mean_at(stretch, pair + v);
            const Floats normal = stretch->charge[pair + v];
            const Floats excess = POISSON_EXCESS(normal);
            stretch->charge[pair + v] =
                POISSON_WHOLE(mean, excess, normal * X86(sqrt_ps)(POISSON_VARIANCE(mean, excess)));
            with_few[count] = pair + v;
            count += x86_any(x86_less(mean, x86_splat(FEW_ELECTRONS)));
        }
    }
    for (int32_t i = count; i % DRAWN_TOGETHER != 0; i++)
        with_few[i] = with_few[count - 1];
    for (int32_t i = 0; i < count; i += DRAWN_TOGETHER)
        draw_few(stretch, with_few + i);
}

IN_LINE void convert_charge(uint16_t *codes, const Stretch *stretch, const AdcParameters *adc,
                            const Prefetch *given, bool has_ceiling, bool droops)
{
    const Prefetch prefetch = *given;
    for (int32_t pair = 0; pair < stretch->vectors; pair += 2) {
        Raw whole[2];
        EACH(v, 2)
        {
            const Floats ceiling =
                has_ceiling
                    ? (Floats)X86(loadu_ps)(adc->ceiling_e + stretch->places[pair] + v * LANES)
                    : x86_splat(adc->saturation_e);
            const Floats charge = X86(min_ps)(stretch->charge[pair + v], ceiling);
            const Floats level = droops ? ADC_RESPONSE(adc, charge) : charge * adc->codes_per_e;
            whole[v] = X86(cvttps_epi32)(level + stretch->offset[pair + v]);
        }
        __builtin_prefetch(codes + stretch->places[pair] + CODES_AHEAD, 1);
        const Raw packed = x86_pack_codes(whole, adc->top_code, adc->shift_left);
        memcpy(codes + stretch->places[pair], &packed, sizeof packed);
        if (prefetch.floats[0])
            EACH(i, PREFETCHED_ROWS)
        __builtin_prefetch(prefetch.bytes[i] + stretch->places[pair]);
    }
}

/* `count` is PAIR or more. The last pair of vectors may overlap the one before. */
static void digitise_x86(uint16_t *codes, const float *mean_e, const AdcParameters *given,
                         const LineNoise *line, int32_t count)
{
    const AdcParameters adc = *given;
    Stretch stretch;
    stretch.mean_e = mean_e;
    for (int32_t x = 0; x < count;) {
        for (stretch.vectors = 0; stretch.vectors < STRETCH_VECTORS && x < count; x += PAIR) {
            EACH(v, 2)
            stretch.places[stretch.vectors++] = (x + PAIR < count ? x : count - PAIR) + v * LANES;
        }
        draw_sums(&stretch, line);
        sums_to_normals(&stretch, &adc, &line->prefetch);
        if (adc.shot_noise)
            draw_charge(&stretch);
        for (int32_t v = 0; !adc.shot_noise && v < stretch.vectors; v++)
            stretch.charge[v] = mean_at(&stretch, v);
        if (adc.ceiling_e)
            convert_charge(codes, &stretch, &adc, &line->prefetch, true, true);
        else if (adc.droop_codes_per_e2 != 0)
            convert_charge(codes, &stretch, &adc, &line->prefetch, false, true);
        else
            convert_charge(codes, &stretch, &adc, &line->prefetch, false, false);
    }
}
