/* Draws the recorded levels of wires as a timing diagram in SVG. */
#pragma once

#include <stdio.h>

#include "ccdtg.h"

typedef struct {
    CcdtgWire wire;
    bool first_high, high; /* its levels at the start, and after the latest edge */
    GArray *edges_ns;      /* the times at which it changes */
} Lane;

typedef struct {
    char *title;
    GPtrArray *lanes; /* those to draw, from the top down */
    gint64 first_line;
    GArray *line_starts_ns;
    int64_t first_ns, last_ns;
} Waveform;

void timing_diagram_write(const Waveform *waveform, FILE *file);
