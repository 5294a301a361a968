#pragma once

#include "tools/output/json.h"

/* Such as "LOAD=0E6h SMD1=0". Free with g_free. */
char *registers_text(const CcdtgRegisters *registers);

/* The same as an object of numbers. */
JsonObject *registers_json(const CcdtgRegisters *registers);

/* The members that say whose registers these are. */
JsonObject *registers_json_head(const CcdtgFormat *format, const CcdtgRegisters *registers);

/* For a word of that chip: such as "0x4E6", and a line that has its bits too. Free with g_free. */
char *registers_word_text(const CcdtgRegisters *registers, uint64_t word);
char *registers_word_line(const CcdtgRegisters *registers, uint64_t word);

/* Such as "2016.141 us (1/496)". Free with g_free. */
char *registers_exposure_text(uint64_t exposure_ns);
