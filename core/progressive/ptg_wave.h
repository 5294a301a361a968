/* The PTG's pins, and their waveforms. */
#pragma once

#include "core/drive/wave.h"
#include "core/progressive/ptg.h"

extern const Pinout PTG_PINOUT;
extern const SamplingPulses PTG_SAMPLING;

/* Draws the line that the chip has just run. */
void ptg_draw(const Wave *wave, const Ptg *chip, const DriveLine *line, const Framing *framing);
