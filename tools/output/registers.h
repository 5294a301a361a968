/* A timing generator's registers, serial words and exposure, as text and as JSON. */
#pragma once

#include "tools/output/json.h"

/* Such as "LOAD=0E6h SMD1=0". Free with g_free. */
char *registers_text(const CcdtgRegisters *registers);

/* The same as an object of numbers. */
JsonObject *registers_json(const CcdtgRegisters *registers);

/* A new object that names the sensor, mode, standard and chip, and has the bits in a word. */
JsonObject *registers_json_head(const CcdtgFormat *format, const CcdtgRegisters *registers);

/* A serial word of that chip. The first gives "0x4E6", and the second a line that also lists the
 * bits in the order they are sent. Free with g_free. */
char *registers_word_text(const CcdtgRegisters *registers, uint64_t word);
char *registers_word_line(const CcdtgRegisters *registers, uint64_t word);

/* Such as "2016.141 us (1/496)". Free with g_free. */
char *registers_exposure_text(uint64_t exposure_ns);
