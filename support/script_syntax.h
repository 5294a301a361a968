/* The times, levels and words of scripts, which ccdtg replay and script-location share. */
#pragma once

#include "ccdtg.h"

/* An hour: a later time is surely a wrong unit, and would take long to reach. */
#define LATEST_EVENT_NS 3.6e12

/* The length of a unit of time from "fs" to "s", in either case. 0 if it is none. */
double script_unit_ns(const char *name);

/* Reads a time such as "1.5ms" or "+20 us" and moves the cursor past it. `time_ns` has that of the
 * line above, and gets the result. */
bool script_parse_time(char **cursor, int64_t *time_ns, GError **error);

/* 1 or 0 for high, h, 1, low, l and 0 in either case; else -1. */
int32_t script_level(const char *text);

/* A serial word, such as 0x4E6, 4E6h or 0b10011100110. */
bool script_parse_word(const char *text, uint64_t *word, GError **error);
