/* The CXD2492R's serial port. SEN low frames a word, SSI is taken at each rise of SCK, and the
 * word is written at the rise of SEN. */
#pragma once

#include "core/cxd2492r/cxd2492r_registers.h"
#include "core/drive/pins.h"
#include "core/drive/timing_checker.h"

enum { CXD2492R_WORD_BITS = 48 };

typedef struct {
    uint64_t bits;
    int32_t count;
} Cxd2492rPort;

/* Reacts to a pin's change, which `pins` already shows. */
void cxd2492r_port_take(Cxd2492rPort *port, const Pins *pins, const Input *change,
                        Cxd2492rRegisters *written, const TimingChecker *checker);
