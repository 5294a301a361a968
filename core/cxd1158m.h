/* CXD1158M sync generator: divides CL into HD and VD. Ticks are CK, two for each CL.
 *
 * Not emulated: voltages and propagation delays. */
#pragma once

#include "core/input_queue.h"
#include "core/video_standard.h"

typedef struct {
    Standard standard;
    Ticks line_start;
    int32_t frame_line;
} Cxd1158m;

/* Starts at the fall of an odd field's VD. */
void cxd1158m_start(Cxd1158m *chip, Standard standard, Ticks frame_start);

/* Sends one line's VD edge, if it has one, and the HD edge that ends it. */
void cxd1158m_next_line(Cxd1158m *chip, InputQueue *outputs);
