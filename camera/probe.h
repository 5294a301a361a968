/* Shows a chipset's lines to a CcdtgProbe: as pin edges, and as broken rules. */
#pragma once

#include "camera/chipset.h"

typedef struct {
    CcdtgProbe calls;
    const ChipsetKind *kind;
    Ticks from; /* it is shown nothing earlier */
    int32_t wire_count;
    bool *wanted;
    bool *levels, *told; /* now, and as the probe last heard */
    bool has_told;
    uint32_t input_levels;
    GArray *changes, *taken, *faults;
} Probe;

/* NULL after the last. `chip` may be NULL. */
const Wire *chipset_wire(const ChipsetKind *kind, size_t index, const char **chip);

Probe *probe_attach(Chipset *chipset, const CcdtgProbe *calls);
void probe_detach(Probe *probe, Chipset *chipset);

void probe_before_line(const Probe *probe, const Chipset *chipset);
void probe_after_line(Probe *probe, const Chipset *chipset, const ChipsetLine *line);
