#include "sensor/charge/kernels.h"

#include "support/rows.h"

#ifdef __AVX2__
#include <immintrin.h>
#endif

/* It takes both halves at once, so that half as many steps wait for the one before. */
static float peak(const float *charge_e, int32_t count)
{
    const float *second_e = charge_e + count / 2;
    float most = 0;
    for (int32_t x = 0; x < count / 2; x++)
        most = simd_max(most, simd_max(charge_e[x], second_e[x]));
    return most;
}

static bool overflow(float *restrict packet_e, float *restrict spill_e, const float *smear_e,
                     float saturation_e, float capacity_e, int32_t count)
{
    int32_t spills = 0;
    for (int32_t x = 0; x < count; x++) {
        const float offered = simd_min(packet_e[x], saturation_e + smear_e[x]) + spill_e[x];
        packet_e[x] += spill_e[x];
        spill_e[x] = simd_max(offered - capacity_e, 0);
        spills |= -(offered > capacity_e);
    }
    return spills != 0;
}

static void move_down(float *restrict arrived_e, const float *restrict packet_e,
                      const VerticalTransfer *given, int32_t count)
{
    const VerticalTransfer transfer = *given;
    const float on_time = 1 - transfer.shares[0];
    for (int32_t x = 0; x < count; x++)
        arrived_e[x] += simd_min(packet_e[x], transfer.limit_e) * on_time + transfer.late_e[x];
    for (int32_t delay = 1; delay < transfer.reach; delay++) {
        float *late_e = ROW(transfer.late_e, delay - 1, count);
        const float share = transfer.shares[delay];
        INDEPENDENT_ITERATIONS
        for (int32_t x = 0; x < count; x++)
            late_e[x] = late_e[count + x] + simd_min(packet_e[x], transfer.limit_e) * share;
    }
    float *latest_e = ROW(transfer.late_e, transfer.reach - 1, count);
    const float share = transfer.shares[transfer.reach];
    for (int32_t x = 0; x < count; x++)
        latest_e[x] = simd_min(packet_e[x], transfer.limit_e) * share;
}

static void move_along(float *restrict mean_e, float *restrict ceiling_e, float *restrict arrived_e,
                       const HorizontalTransfer *given, int32_t count)
{
    const HorizontalTransfer transfer = *given;
    /* Until the last loop, the ceiling's row holds the charge that reaches the amplifier. */
    for (int32_t x = 0; x < count; x++) {
        arrived_e[x] = simd_min(arrived_e[x], transfer.limit_e);
        ceiling_e[x] = arrived_e[x] * (1 - transfer.shares[x]);
    }
    for (int32_t delay = 1; delay <= transfer.reach; delay++) {
        const float *shares = ROW(transfer.shares, delay, count);
        for (int32_t x = 0; x < count - delay; x++)
            ceiling_e[x + delay] += arrived_e[x] * shares[x];
    }
    for (int32_t x = 0; x < count; x++) {
        const float gained = ceiling_e[x] - simd_min(mean_e[x], transfer.limit_e);
        mean_e[x] += gained;
        ceiling_e[x] = transfer.limit_e + gained;
    }
}

#ifdef __AVX2__
/* The same operations as the plain version below. What a sample leaves to the next stays in a
 * register, which saves a pass. AVX-512 runs this too. */
static void move_out(float *mean_e, float *ceiling_e, const VerticalTransfer *vertical,
                     const HorizontalTransfer *horizontal, int32_t count)
{
    const __m256 limit = _mm256_set1_ps(vertical->limit_e);
    const __m256 share = _mm256_set1_ps(vertical->shares[0]);
    const __m256i rotation = _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6);
    const float *shares = horizontal->shares;
    float *late_e = vertical->late_e;
    __m256 before = _mm256_setzero_ps();
#pragma GCC unroll 2
    for (ptrdiff_t x = 0; x < count; x += 8) {
        const __m256 mean = _mm256_loadu_ps(mean_e + x);
        const __m256 held = _mm256_min_ps(mean, limit);
        const __m256 left_above = held * share;
        const __m256 gained_above = _mm256_loadu_ps(late_e + x) - left_above;
        const __m256 left = (held + gained_above) * _mm256_loadu_ps(shares + x);
        const __m256 rotated = _mm256_permutevar8x32_ps(left, rotation);
        const __m256 gained = (gained_above - left) + _mm256_blend_ps(rotated, before, 1);
        before = rotated;
        _mm256_storeu_ps(late_e + x, left_above);
        _mm256_storeu_ps(mean_e + x, mean + gained);
        _mm256_storeu_ps(ceiling_e + x, limit + gained);
    }
}
#else
static void move_out(float *restrict mean_e, float *restrict ceiling_e,
                     const VerticalTransfer *vertical, const HorizontalTransfer *horizontal,
                     int32_t count)
{
    enum { BLOCK = 256 };
    const float limit = vertical->limit_e;
    const float share = vertical->shares[0];
    const float *shares = horizontal->shares;
    float *late_e = vertical->late_e;
    float left[BLOCK + 1] = {0}; /* by the sample before */
    for (int32_t first = 0; first < count; first += BLOCK) {
        const int32_t end = MIN(first + BLOCK, count);
        INDEPENDENT_ITERATIONS
        for (int32_t x = first; x < end; x++) {
            const float held = simd_min(mean_e[x], limit);
            const float gained_above = late_e[x] - held * share;
            late_e[x] = held * share;
            left[x - first + 1] = (held + gained_above) * shares[x];
            ceiling_e[x] = gained_above - left[x - first + 1];
        }
        for (int32_t x = first; x < end; x++) {
            const float gained = ceiling_e[x] + left[x - first];
            mean_e[x] += gained;
            ceiling_e[x] = limit + gained;
        }
        left[0] = left[BLOCK];
    }
}
#endif

const ChargeKernels KERNEL_TABLE(charge_kernels) = {
    .peak = peak,
    .overflow = overflow,
    .move_down = move_down,
    .move_along = move_along,
    .move_out = move_out,
};
