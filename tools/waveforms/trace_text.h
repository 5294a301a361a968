/* Writes a trace as VCD or CSV, change by change. */
#pragma once

#include <stdio.h>

#include "tools/waveforms/waveform.h"

typedef struct {
    FILE *file;
    const Waveform *waveform;
    GPtrArray *declared; /* the waveform's lanes, chip by chip */
    bool is_csv;
    int64_t time_ns; /* of the last change */
} TraceText;

/* Writes the header and the lanes' present levels. */
void trace_text_begin(TraceText *text);
/* Call it before the lane takes its new level. */
void trace_text_change(TraceText *text, int64_t time_ns, const Lane *lane, double level);
void trace_text_end(TraceText *text);
