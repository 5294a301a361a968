/* Shows a chipset's lines to a CcdtgProbe: as pin edges, words, broken rules and warnings. */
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
    const ChipsetKind *kind;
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
const Wire *chipset_wire(const ChipsetKind *kind, size_t index, const char **chip);

Probe *probe_attach(Chipset *chipset, const CcdtgProbe *calls, const ProbeListeners *listeners);
void probe_detach(Probe *probe, Chipset *chipset);

void probe_before_line(const Probe *probe, const Chipset *chipset);
void probe_after_line(Probe *probe, const Chipset *chipset, const ChipsetLine *line);
