/* The logic analyser. It reports each of a board's lines to a CcdtgProbe: the edges on its pins,
 * the serial words, and any broken timing rule or warning. */
#pragma once

#include "core/board/board.h"

/* Callbacks that the public CcdtgProbe has no room for. */
typedef struct {
    CcdtgWordFunction word;
    CcdtgWarningFunction warning;
} ProbeListeners;

typedef struct {
    CcdtgProbe calls;
    const ProbeListeners *listeners;
    Ticks from; /* earlier lines are not reported */
    int32_t wire_count;
    bool wanted[MOST_WIRES];
    bool levels[MOST_WIRES], reported[MOST_WIRES]; /* now, and as last reported */
    bool has_reported;
    uint32_t input_levels; /* at the start of the line */
    InputQueue inputs;     /* those still to come, timed in nanoseconds */
    GArray *line_inputs, *changes, *notes;
} Probe;

Probe *probe_attach(Board *board, const CcdtgProbe *calls, const ProbeListeners *listeners);
void probe_detach(Probe *probe, Board *board);

void probe_before_line(const Probe *probe, const Board *board);
/* Returns whether the line was wanted. */
bool probe_after_line(Probe *probe, const Board *board, const BoardLine *line);
