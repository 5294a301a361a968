/* A user's writes to a board's pins and serial port, at a time in nanoseconds or CCDTG_NOW. */
#pragma once

#include "core/board/board.h"

/* Later times could overflow when turned into ticks. */
#define LATEST_NS (INT64_C(1) << 62)

/* PIN_NONE if it has no such input. The sensor's name is for the message. */
Pin timed_writes_find_pin(const BoardType *type, const char *sensor, const char *name,
                          GError **error);
bool timed_writes_check_word(const BoardType *type, uint64_t word, GError **error);

void timed_writes_level(Board *board, Pin pin, bool high, int64_t time_ns);
void timed_writes_word(Board *board, uint64_t word, int64_t time_ns);
