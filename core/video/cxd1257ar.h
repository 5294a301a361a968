/* CXD1257AR timing generator for 510H colour CCDs. It takes HD and VD from a sync generator.
 *
 * Frame readout through D2 is our addition (assumed): the data sheet has field readout only.
 * Not emulated: voltages, propagation delays and test modes. */
#pragma once

#include "core/video/video_wave.h"

extern const VideoChip CXD1257AR;
extern const Pinout CXD1257AR_PINOUT;

/* False in the deeper standby, which stops the sync generator too. */
bool cxd1257ar_cl_runs(const VideoTiming *timing);

/* With GM high, CLP2 and CLP3 are inputs. */
bool cxd1257ar_drives(const VideoTiming *timing, Pin pin);

void cxd1257ar_draw(const Wave *wave, const VideoTiming *timing, const DriveLine *line,
                    const Framing *framing);

/* Its HD and VD, where they come from the sync generator. */
void cxd1257ar_draw_sync_inputs(const Wave *wave, const VideoSync *sync);
