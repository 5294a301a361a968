/* The shutter inputs that the CXD1257AR and CXD1261AR share. With PS low, ED0 is a strobe, ED1 a
 * clock and ED2 the data of a 12-bit word. With PS high, the three choose one of eight speeds. */
#pragma once

#include "core/drive/pins.h"
#include "core/drive/timing_checker.h"
#include "core/video/video_shutter.h"

enum { VIDEO_WORD_BITS = 12 };

typedef struct {
    uint16_t shifted, latched; /* the shift register, and the word that the strobe took from it */
    int64_t clocks;            /* since the last strobe */
    int64_t clock_ns[2];       /* when the first two came */
    bool began_with_idle;      /* the first was ED1's first change ever */
} VideoPort;

/* Reacts to a pin's change, which `pins` already shows. */
void video_port_take(VideoPort *port, const Pins *pins, const Input *change, Standard standard,
                     const TimingChecker *checker);

/* The parallel setting: 0 for ED0 to ED2 all high, 1 for only ED0 low, up to 7 for all low. */
int32_t video_port_parallel_index(const Pins *pins);

/* For that index: 1/60 or 1/50, 1/125, 1/250, 1/500, 1/1000, 1/2000, 1/4000 or 1/10000 s. */
VideoShutter video_port_parallel_speed(int32_t index, Standard standard);
