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
    float (*peak)(const float *charge_e, int32_t count);

    /* Adds `spill_e` to the packet, and replaces it with what the packet spills in turn. Returns
     * whether there is any. `packet_e` includes `smear_e`, and is left unclipped. */
    bool (*overflow)(float *packet_e, float *spill_e, const float *smear_e, float saturation_e,
                     float capacity_e, int32_t count);

    /* Adds to `arrived_e` the charge that leaves the vertical register with this packet. */
    void (*move_down)(float *arrived_e, const float *packet_e, const VerticalTransfer *transfer,
                      int32_t count);

    /* `mean_e` comes as the unclipped sum of the line's packets. It and the ceiling both move by
     * the net charge that each sample has gained. `arrived_e` is spoilt. */
    void (*move_along)(float *mean_e, float *ceiling_e, float *arrived_e,
                       const HorizontalTransfer *transfer, int32_t count);

    /* Both moves in one pass, for a line of one packet and trails that each reach one packet. */
    void (*move_out)(float *mean_e, float *ceiling_e, const VerticalTransfer *vertical,
                     const HorizontalTransfer *horizontal, int32_t count);
} ChargeKernels;

DECLARE_KERNEL_TABLES(ChargeKernels, charge_kernels)
