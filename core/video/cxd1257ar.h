/* CXD1257AR timing generator for 510H colour CCDs. It takes HD and VD from a sync generator.
 *                                     +-----------+
 *                 clock: CK, OSCI --> |           | --> OSCO, XCK, CL, MCK: clocks
 *                    sync: HD, VD --> |           | --> XV1-XV4: vertical transfer
 *            shutter: PS, ED0-ED2 --> |           | --> XSG1, XSG2: readout
 *        shutter mode: SMD1, SMD2 --> | CXD1257AR | --> XSUB: electronic shutter
 *               readout: HTSG, D2 --> |           | --> H1, H2, RG: horizontal transfer
 *          signal mode: GM, TEST2 --> |           | --> XSHP, XSHD, CLP1, CLP4, PBLK: front end
 *    in if GM is high: CLP2, CLP3 <-> |           | --> XSP1/2, XSH1/2, XDL1/2, BFG, ID: colour
 *      tied: D1, D3, D4, EF, TEST --> |           | --> WEN: field memory; XVCT, A0-A5: unused
 *                                     +-----------+
 *   pin    low                           high
 *   D4     NTSC                          PAL
 *   D2     field readout                 frame readout (assumed: the data sheet has none)
 *   PS     shutter from a serial word    shutter from ED0-ED2, SMD1 and SMD2
 *   HTSG   no readout                    readout
 *   GM     analogue colour               digital colour 1, or 2 with TEST2 high
 *   CLP2   standby, if GM is high        running
 *
 * Not emulated: voltages, propagation delays and test modes. */
#pragma once

#include "core/video/video_wave.h"

extern const VideoChip CXD1257AR;
extern const Pinout CXD1257AR_PINOUT;

/* False in standby with CLP3 low, which stops CL and so the sync generator too. */
bool cxd1257ar_cl_runs(const VideoTiming *timing);

/* With GM high, CLP2 and CLP3 are inputs. */
bool cxd1257ar_drives(const VideoTiming *timing, Pin pin);

void cxd1257ar_draw(const Wave *wave, const VideoTiming *timing, const DriveLine *line,
                    const Framing *framing);

/* A SyncDrawer for the HD and VD inputs, in a line in which the sync generator drives them. */
void cxd1257ar_draw_hd_vd(const Wave *wave, const VideoSync *sync, int32_t line, double origin);
