/* CXD1261AR timing generator for 760H monochrome CCDs, with its own sync generator.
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
