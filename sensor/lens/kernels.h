/* The lens's arithmetic on whole rows. It is compiled once for each instruction set. Places are in
 * pixels from the optical axis. */
#pragma once

#include "sensor/lens/lens.h"
#include "support/instruction_set.h"

/* A place is rounded to one of these phases of a sample. The taps suffice for the widest split. */
enum { GATHER_PHASES = 64, GATHER_TAPS = 16 };

/* The weights of the samples around a place, in one direction. */
typedef struct {
    int32_t count;
    float
        lead; /* the first tap is the first sample that lies less than this far before the place */
    _Alignas(64) float weights[GATHER_PHASES][GATHER_TAPS];
} GatherTaps;

/* One plane of an ideal lens's image, in half pixels. Taps that would start outside it are moved
 * in. */
typedef struct {
    const float *samples;
    int32_t width, height; /* each row has GATHER_TAPS more numbers after these */
    ptrdiff_t row_pitch;
    int32_t row_mask; /* row y is kept at y & row_mask */
    Point axis;       /* in samples from the first one's middle */
    const GatherTaps *across, *down;
} GatherSource;

typedef struct {
    /* What the lens shows in a row from `first` on. `out` has room for a multiple of four. */
    void (*gather_row)(float *out, const GatherSource *source, const Lens *lens, int32_t plane,
                       Point first, int32_t count);
    /* One level's shares in the lens's blur. */
    void (*level_shares)(float *shares, const Lens *lens, int32_t level, Point first,
                         int32_t count);
    /* out += a * b */
    void (*add_product)(float *out, const float *a, const float *b, int32_t count);
} LensKernels;

DECLARE_KERNEL_TABLES(LensKernels, lens_kernels)
