/* A sensor file's array, and the timing generator that reads it. */
#pragma once

#include "core/board/progressive_board.h"
#include "sensor/catalogue.h"
#include "sensor/file/entries.h"

/* The part points into it, so it must stay where it is. */
typedef struct {
    SensorArray array;
    Mode modes[MODE_AF2 + 1];
    PtgDesign design;
    BoardType board;
    DriveLimits limits;
} OwnTiming;

/* `part` starts as a copy of `base`, and has its own filters by now. */
bool timing_read(OwnTiming *own, const Entries *entries, SensorPart *part, const SensorPart *base);

/* The value of the key "timing" for a built-in part. Free with g_free. */
char *timing_name(const SensorPart *part);
