/* Shows a board's lines to a CcdtgProbe: as pin edges, words, broken rules and warnings. */
#pragma once

#include "core/board/board.h"

/* The functions that CcdtgProbe has no room for. */
typedef struct {
    CcdtgWordFunction word;
    CcdtgWarningFunction warning;
} ProbeListeners;

typedef struct {
    CcdtgProbe calls;
    const ProbeListeners *listeners;
    const BoardType *kind;
    Ticks from; /* it is shown nothing earlier */
    int32_t wire_count;
    bool *wanted;
    bool *levels, *told; /* now, and as the probe last heard */
    bool has_told;
    uint32_t input_levels; /* at the start of the line */
    InputQueue inputs;     /* that lie ahead, timed in nanoseconds */
    GArray *line_inputs, *changes, *notes;
} Probe;

/* NULL after the last. `chip` may be NULL. */
const Wire *board_wire(const BoardType *kind, size_t index, const char **chip);

Probe *probe_attach(Board *board, const CcdtgProbe *calls, const ProbeListeners *listeners);
void probe_detach(Probe *probe, Board *board);

void probe_before_line(const Probe *probe, const Board *board);
void probe_after_line(Probe *probe, const Board *board, const BoardLine *line);
