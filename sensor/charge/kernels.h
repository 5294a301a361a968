/* The registers' arithmetic on whole rows. It is compiled once for each instruction set.
 * Every `count` is a multiple of 16, and is also the stride where there are several rows. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "support/instruction_set.h"

/* One packet of each column on its way down the vertical register. */
typedef struct {
    float limit_e; /* any charge above this is lost to saturation, and does not move */
    int32_t reach;
    const float *shares; /* reach + 1, as in a column of a Trail */
    float *late_e;       /* `reach` rows: what is owed to this packet, to the next, and so on */
} VerticalTransfer;

/* A line on its way along the horizontal register. */
typedef struct {
    float limit_e;
    int32_t reach;
    const float *shares; /* the rows of a Trail */
} HorizontalTransfer;

typedef struct {
    /* Adds to `arrived_e` the charge that leaves the vertical register with this packet. Returns
     * the highest of `packet_e`. */
    float (*move_down)(float *arrived_e, const float *packet_e, const VerticalTransfer *transfer,
                       int32_t count);
    /* `out_e` gets the charge that reaches the amplifier. `arrived_e` is clipped on the way. */
    void (*move_along)(float *out_e, float *arrived_e, const HorizontalTransfer *transfer,
                       int32_t count);
    /* The next two are for trails that reach one packet. Then all of a line's earlier packets
     * arrive by its last, so they just join `late_e`. Both return the highest of `packet_e`. */
    float (*move_within_line)(float *late_e, const float *packet_e, float limit_e, int32_t count);
    /* Both moves in one pass, for the line's last packet. */
    float (*move_out)(float *out_e, const float *packet_e, const VerticalTransfer *vertical,
                      const HorizontalTransfer *horizontal, int32_t count);

    /* Replaces `spill_e`, which the packet received, with what it spills in turn. Returns whether
     * there is any. `packet_e` is unclipped, and includes the smear and the spill. */
    bool (*overflow)(float *spill_e, const float *packet_e, const float *smear_e,
                     float saturation_e, float capacity_e, int32_t count);

    /* Gives back to `out_e` what was clipped from `charge_e` at the limit, and overwrites
     * `charge_e` with the ceiling that clips as much again after shot noise. */
    void (*unclip)(float *out_e, float *charge_e, float limit_e, int32_t count);
} ChargeKernels;

DECLARE_KERNEL_TABLES(ChargeKernels, charge_kernels)
