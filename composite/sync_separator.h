/* A monitor's sync separator and its two flywheels. It follows the lines of a signal of any level
 * and any phase, and runs on at its own pace where there is no sync. */
#pragma once

#include "composite/standard.h"

typedef struct {
    const CompositeStandard *standard;
    float slice;    /* a level that only sync goes below */
    double start;   /* where sync falls in the current line, in samples */
    int32_t line;   /* counted from 0 */
    int32_t misses; /* lines since the last pulse that came on time */
    bool was_broad; /* the last half line */
    float blanking, sync_depth;
} SyncSeparator;

/* It reads no further from a line's start than this, before it and after its end. */
enum { SYNC_REACH = 32 };

void sync_separator_init(SyncSeparator *separator, const CompositeStandard *standard, double start);
/* Chooses `slice` for these samples. */
void sync_separator_measure(SyncSeparator *separator, const float *samples, int32_t count);
bool sync_separator_is_locked(const SyncSeparator *separator);

/* Corrects `start`, `line` and the levels from the current line's pulses. False if the samples end
 * before that line does, and it must be tried again with more. */
bool sync_separator_find_line(SyncSeparator *separator, const float *samples, int32_t count);
void sync_separator_next_line(SyncSeparator *separator);
