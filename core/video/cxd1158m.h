/* CXD1158M sync generator. It is fed by the CXD1257AR's CL, and returns HD and VD.
 *
 * Not emulated: voltages, propagation delays, and the analogue loop that locks PAL's 4 fsc, which
 * we take to be always in lock. */
#pragma once

#include "core/video/video_wave.h"

extern const SyncChip CXD1158M;
extern const Pinout CXD1158M_PINOUT;

/* The wave ends where CL stops, so that the outputs keep their levels from there. */
void cxd1158m_draw(const Wave *wave, const VideoSync *sync);
