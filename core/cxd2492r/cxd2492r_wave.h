/* Draws the CXD2492R's waveforms. V1A, V1B, V3A and V3B have three levels, VL, VM and VH, so each
 * has two wires: V1A is high at VM and VH, and V1A_VH only at VH. */
#pragma once

#include "core/cxd2492r/cxd2492r.h"
#include "core/drive/wave.h"

extern const Pinout CXD2492R_PINOUT;
extern const SamplingPulses CXD2492R_SAMPLING;

/* With SSGSL high, HD and VD are outputs. */
bool cxd2492r_drives(const Cxd2492r *chip, Pin pin);

/* Call it straight after the chip has run that line. */
void cxd2492r_draw(const Wave *wave, const Cxd2492r *chip, const DriveLine *line,
                   const Framing *framing);
