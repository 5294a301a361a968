/* Draws the waveforms that the video chips have in common. */
#pragma once

#include "core/drive/wave.h"
#include "core/video/video_sync.h"
#include "core/video/video_timing.h"

/* Both timing generators' pinouts begin with these. Only the two sampling pulses differ in name. */
#define VIDEO_WIRES(WIRE, SHP, SHD)                                                                \
    WIRE(XV1, OUTPUT)                                                                              \
    WIRE(XV2, OUTPUT)                                                                              \
    WIRE(XV3, OUTPUT)                                                                              \
    WIRE(XV4, OUTPUT)                                                                              \
    WIRE(XSG1, OUTPUT)                                                                             \
    WIRE(XSG2, OUTPUT)                                                                             \
    WIRE(XSUB, OUTPUT)                                                                             \
    WIRE(H1, CLOCK_OUTPUT)                                                                         \
    WIRE(H2, CLOCK_OUTPUT)                                                                         \
    WIRE(RG, CLOCK_OUTPUT)                                                                         \
    WIRE(SHP, CLOCK_OUTPUT)                                                                        \
    WIRE(SHD, CLOCK_OUTPUT)                                                                        \
    WIRE(CLP1, OUTPUT)                                                                             \
    WIRE(CLP4, OUTPUT)                                                                             \
    WIRE(PBLK, OUTPUT)

SamplingPulses video_sampling_pulses(const VideoPlaces *places);

/* Draws VIDEO_WIRES. `sampling_level` is the level at which SHP and SHD are active. */
void video_wave_drive(const Wave *wave, const VideoTiming *timing, const DriveLine *line,
                      const Framing *framing, bool sampling_level);

/* CLP2 and CLP3, which both chips have. */
void video_wave_clamps(const Wave *wave, const VideoTiming *timing, int32_t clp2, int32_t clp3);

/* A clock with a period of `pixels`. `delay` and `width` are in pixels too, and its phase starts
 * afresh in each line. */
Clock video_pixel_clock(const VideoTiming *timing, double pixels, double delay, double width,
                        bool active);

typedef struct {
    int32_t hd, vd, sync, blanking, fld;
} SyncWires;

/* A reset splits a line in two parts with different counts. This calls `draw` for each part, with
 * its line number and the place at which that line starts. */
typedef void (*SyncDrawer)(const Wave *wave, const VideoSync *sync, int32_t line, double origin);
void video_wave_each_count(const Wave *wave, const VideoSync *sync, SyncDrawer draw);

/* All are active low, and FLD is high in the odd field. */
void video_wave_sync(const Wave *wave, const VideoSync *sync, const SyncWires *wires, int32_t line,
                     double origin);
void video_wave_hd_vd(const Wave *wave, const VideoSync *sync, int32_t hd, int32_t vd, int32_t line,
                      double origin);
