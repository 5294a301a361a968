/* The lens's arithmetic on whole rows. It is compiled once for each instruction set. */
#pragma once

#include "sensor/optics/lens.h"
#include "support/instruction_set.h"

/* Rows are warped this many pixels at a time, so the result must have room for whole blocks. */
enum { WARP_BLOCK = 16 };

/* One plane of an ideal lens's image. Its rows have WARP_BLOCK readable floats at either end, and
 * all that lies beyond it counts as zero. */
typedef struct {
    const float *samples;
    int32_t width, height;
    ptrdiff_t row_pitch;
    int32_t ring_rows; /* row y is kept at y % ring_rows */
    /* 0 if a sample is a pixel. Else it is half a pixel both ways, a row has its even samples first
     * and its odd ones this many floats later, and `width` counts pairs. */
    int32_t odd_offset;
    Point centre; /* the optical axis, in samples from the first one's middle */
} WarpSource;

typedef struct {
    const Lens *lens;
    int32_t plane;
    Point first;   /* the first pixel's place, from the centre */
    bool straight; /* every pixel is taken from the source's row at `centre.y` */
} WarpedRow;

typedef struct {
    /* Half pixels are gathered by a quadratic B-spline, which with their own width has just the
     * variance of a whole pixel, wherever that lies. Each of the low-pass filter's images gets one.
     * Whole pixels are interpolated linearly, and are not split. */
    void (*warp_row)(float *out, const WarpSource *source, const WarpedRow *row, int32_t count);
    /* out += a * b */
    void (*add_product)(float *out, const float *a, const float *b, int32_t count);
} OpticsKernels;

DECLARE_KERNEL_TABLES(OpticsKernels, optics_kernels)
