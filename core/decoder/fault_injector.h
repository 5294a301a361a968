/* Drives a sensor from a board that has faults. It draws each line's vertical pulses, faults and
 * all, and decodes them as it would a user's. */
#pragma once

#include "core/board/board.h"
#include "core/decoder/vertical.h"

typedef struct {
    Vertical vertical;
    bool wanted[MOST_WIRES];
    GArray *changes;
} FaultInjector;

FaultInjector *fault_injector_new(const Board *board, const DriveLimits *limits, int32_t stages);
void fault_injector_free(FaultInjector *injector);

/* Calls `drive` for each thing that the line does, and last for its output. */
void fault_injector_run_line(FaultInjector *injector, const Board *board, const BoardLine *line,
                             DriveFunction drive, void *user);
