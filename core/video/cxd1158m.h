/* CXD1158M sync generator. It counts the CXD1257AR's CL, and gives that chip its HD and VD.
 *                               +-----------+
 *               clock: CLKI --> |           | --> CLKO: clock
 *         PAL's 4 fsc: FSCI --> |           | --> FSCO, COMP: oscillator and phase comparator
 *   resets: EXT, HR, VR, LR --> |  CXD1158M | --> HDO, VDO, XWHD, CPO: line and field pulses
 *          initialise: VINT --> |           | --> SYNC, XBLK, FLD: sync, blanking and field
 *          tied: MODE, TEST --> |           | --> SC1, SC2, BSC, XBFO, LALT: colour subcarrier
 *                               +-----------+
 *   pin    low                           high
 *   MODE   NTSC                          PAL
 *   EXT    VINT restarts the counters    HR, VR and LR reset them; NTSC has no subcarrier
 *
 * Not emulated: voltages, propagation delays, and the amplifier (AIN, AOUT) of the analogue loop
 * that locks PAL's subcarrier, which we take to be always in lock. */
#pragma once

#include "core/video/video_wave.h"

extern const SyncChip CXD1158M;
extern const Pinout CXD1158M_PINOUT;

/* Give it a wave that ends where CL stops: the outputs keep their levels from there on. */
void cxd1158m_draw(const Wave *wave, const VideoSync *sync);
