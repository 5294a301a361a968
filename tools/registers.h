#pragma once

#include "ccdtg.h"

/* Such as "LOAD=0E6h SMD1=0". Free with g_free. */
char *registers_text(const CcdtgRegisters *registers);

/* Such as "2016.141 us (1/496)". Free with g_free. */
char *exposure_text(uint64_t exposure_ns);
