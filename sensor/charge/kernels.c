#include "sensor/charge/kernels.h"

#include "support/rows.h"

#ifdef __AVX2__
#include "support/x86_vectors.h"
#endif

static float move_down(float *restrict arrived_e, const float *restrict packet_e,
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
    float peak = 0;
    for (int32_t x = 0; x < count; x++) {
        latest_e[x] = simd_min(packet_e[x], transfer.limit_e) * share;
        peak = simd_max(peak, packet_e[x]);
    }
    return peak;
}

static float move_within_line(float *restrict late_e, const float *restrict packet_e, float limit_e,
                              int32_t count)
{
    float peak = 0;
    for (int32_t x = 0; x < count; x++) {
        late_e[x] += simd_min(packet_e[x], limit_e);
        peak = simd_max(peak, packet_e[x]);
    }
    return peak;
}

static void move_along(float *restrict out_e, float *restrict arrived_e,
                       const HorizontalTransfer *given, int32_t count)
{
    const HorizontalTransfer transfer = *given;
    for (int32_t x = 0; x < count; x++) {
        arrived_e[x] = simd_min(arrived_e[x], transfer.limit_e);
        out_e[x] = arrived_e[x] * (1 - transfer.shares[x]);
    }
    for (int32_t delay = 1; delay <= transfer.reach; delay++) {
        const float *shares = ROW(transfer.shares, delay, count);
        for (int32_t x = 0; x < count - delay; x++)
            out_e[x + delay] += arrived_e[x] * shares[x];
    }
}

#ifdef __AVX2__
/* The same operations as the plain version below. What a sample leaves to the next stays in a
 * register, which saves a pass. */
static float move_out(float *out_e, const float *packet_e, const VerticalTransfer *vertical,
                      const HorizontalTransfer *horizontal, int32_t count)
{
    const Floats limit = x86_splat(vertical->limit_e);
    const Floats share = x86_splat(vertical->shares[0]);
    const float *shares = horizontal->shares;
    float *late_e = vertical->late_e;
    Floats carry = {0};
    Floats peaks = {0};
#pragma GCC unroll 2
    for (ptrdiff_t x = 0; x < count; x += LANES) {
        const Floats packet = X86(loadu_ps)(packet_e + x);
        const Floats held = X86(min_ps)(packet, limit);
        const Floats arrived =
            X86(min_ps)((held + X86(loadu_ps)(late_e + x)) - held * share, limit);
        const Floats left = arrived * X86(loadu_ps)(shares + x);
        X86(storeu_ps)(late_e + x, held * share);
        X86(storeu_ps)(out_e + x, (arrived - left) + x86_shift_in(&carry, left));
        peaks = X86(max_ps)(peaks, packet);
    }
    return x86_highest(peaks);
}
#else
static float move_out(float *restrict out_e, const float *restrict packet_e,
                      const VerticalTransfer *vertical, const HorizontalTransfer *horizontal,
                      int32_t count)
{
    enum { BLOCK = 256 };
    const float limit = vertical->limit_e;
    const float share = vertical->shares[0];
    const float *shares = horizontal->shares;
    float *late_e = vertical->late_e;
    float left[BLOCK + 1] = {0}; /* by the sample before */
    float peak = 0;
    for (int32_t first = 0; first < count; first += BLOCK) {
        const int32_t end = MIN(first + BLOCK, count);
        for (int32_t x = first; x < end; x++) {
            const float held = simd_min(packet_e[x], limit);
            const float arrived = simd_min((held + late_e[x]) - held * share, limit);
            late_e[x] = held * share;
            left[x - first + 1] = arrived * shares[x];
            out_e[x] = arrived - left[x - first + 1];
            peak = simd_max(peak, packet_e[x]);
        }
        for (int32_t x = first; x < end; x++)
            out_e[x] += left[x - first];
        left[0] = left[BLOCK];
    }
    return peak;
}
#endif

static bool overflow(float *restrict spill_e, const float *packet_e, const float *smear_e,
                     float saturation_e, float capacity_e, int32_t count)
{
    int32_t spills = 0;
    for (int32_t x = 0; x < count; x++) {
        /* The photosites give at most their saturation. */
        const float offered = simd_min(packet_e[x], saturation_e + smear_e[x] + spill_e[x]);
        spill_e[x] = simd_max(offered - capacity_e, 0);
        spills |= -(offered > capacity_e);
    }
    return spills != 0;
}

static void unclip(float *restrict out_e, float *restrict charge_e, float limit_e, int32_t count)
{
    for (int32_t x = 0; x < count; x++) {
        const float gained = out_e[x] - simd_min(charge_e[x], limit_e);
        out_e[x] = charge_e[x] + gained;
        charge_e[x] = limit_e + gained;
    }
}

const ChargeKernels KERNEL_TABLE(charge_kernels) = {
    .move_down = move_down,
    .move_within_line = move_within_line,
    .move_along = move_along,
    .move_out = move_out,
    .overflow = overflow,
    .unclip = unclip,
};
