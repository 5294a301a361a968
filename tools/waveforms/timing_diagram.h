/* Draws the recorded levels of wires and signals as a timing diagram in SVG. */
#pragma once

#include <stdio.h>

#include "tools/waveforms/waveform.h"

void timing_diagram_write(const Waveform *waveform, FILE *file);
