/* CXD1261AR timing generator for 760H monochrome CCDs, with its own sync generator.
 *                                  +-----------+
 *            clock: CKIN, OSCI --> |           | --> OSCO, CL: clocks
 *       external sync: EXT, HR --> |           | --> HD, VD, SYNC, CBLK: sync
 *     reset in, or FLD out: VR <-> |           | --> XV1-XV4: vertical transfer
 *         shutter: PS, ED0-ED2 --> | CXD1261AR | --> XSG1, XSG2: readout
 *   shutter control: ENB, TRIG --> |           | --> XSUB: electronic shutter
 *            readout: HTSG, D2 --> |           | --> H1, H2, RG: horizontal transfer
 *        tied: D1, TST1, TST13 --> |           | --> SHP, SHD, CLP1-CLP4, PBLK: front end
 *                                  +-----------+
 *   pin    low                           high
 *   D1     EIA                           CCIR
 *   D2     field readout                 frame readout
 *   PS     shutter from a serial word    shutter from ED0-ED2
 *   ENB    no XSUB                       shutter enabled
 *   HTSG   readout                       no readout, if EXT is low
 *   EXT    internal sync; VR is FLD      HR and VR reset the counters
 *
 * Not emulated: voltages, propagation delays and test pins. */
#pragma once

#include "core/video/video_wave.h"

extern const VideoChip CXD1261AR;
extern const SyncChip CXD1261AR_SYNC;
extern const Pinout CXD1261AR_PINOUT;

/* With EXT low, the VR pin is the FLD output. */
bool cxd1261ar_drives(const VideoTiming *timing, Pin pin);

void cxd1261ar_draw(const Wave *wave, const VideoTiming *timing, const VideoSync *sync,
                    const DriveLine *line, const Framing *framing);
