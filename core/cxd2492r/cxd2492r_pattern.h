/* What the CXD2492R does in each line of a VD period, for each drive mode. Ticks are ck (MCKO). */
#pragma once

#include "core/cxd2492r/cxd2492r_registers.h"

/* Places within a line. The length is calculated, the start of a burst is from the data sheet, and
 * the rest is assumed. */
enum {
    CXD2492R_LINE_CK = 2288,
    CXD2492R_BURST_START_CK = 52,
    CXD2492R_H_STOP_CK = 52,
    CXD2492R_H_START_CK = 172,
    CXD2492R_DUMMY_END_CK = 200,
    CXD2492R_READOUT_START_CK = 900,
    CXD2492R_READOUT_END_CK = 1000,
    CXD2492R_SUB_START_CK = 1060,
    CXD2492R_SUB_END_CK = 1120,
};

typedef struct {
    Ticks period_ck;
    int32_t full_lines;  /* the short lines after them transfer nothing and fire no SUB */
    int32_t short_lines; /* these share what is left of the period */

    int32_t packets_per_stage;             /* vertical transfers for each line of output */
    int32_t packet_ck;                     /* the time of one of them */
    int32_t sweep_stages;                  /* that are emptied at high speed before the readout */
    int32_t readout_line;                  /* an A field reads one line later */
    int32_t shift_first_line, shift_lines; /* the AF modes' fast shift to the start of their band */
    int32_t first_image_line, image_lines;
} Cxd2492rPattern;

Cxd2492rPattern cxd2492r_pattern(Cxd2492rMode mode, Standard ptsg);
bool cxd2492r_reads_by_field(Cxd2492rMode mode);

int32_t cxd2492r_readout_line(const Cxd2492rPattern *pattern, bool a_field);
uint8_t cxd2492r_open_gates(Cxd2492rMode mode, bool a_field);

/* SUB fires SHD times plus this many: 1, or -1 in the A field of frame mode. */
int32_t cxd2492r_extra_sub_pulses(Cxd2492rMode mode, bool a_field);
