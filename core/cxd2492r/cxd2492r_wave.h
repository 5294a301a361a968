/* The CXD2492R's pins. V1A, V1B, V3A and V3B have three levels, so each has a second wire, such as
 * V1A_VH, that is high at VH. Every first wire is high at VM and above. */
#pragma once

#include "core/cxd2492r/cxd2492r.h"
#include "core/drive/wave.h"

extern const Pinout CXD2492R_PINOUT;

/* With SSGSL high, HD and VD are outputs. */
bool cxd2492r_drives(const Cxd2492r *chip, Pin pin);

/* From the chip's state just after that line. */
void cxd2492r_draw(const Wave *wave, const Cxd2492r *chip, const DriveLine *line,
                   const Framing *framing);
