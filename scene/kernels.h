/* Decodes rows of I420 video to linear light. It is compiled once for each instruction set. */
#pragma once

#include <stdint.h>

#include "support/instruction_set.h"

/* From 8-bit Y'CbCr to linear light. */
typedef struct {
    float luma_gain, luma_offset;
    float red_per_cr, green_per_cb, green_per_cr, blue_per_cb;
    /* The transfer function: a line up to the knee, and then a polynomial, lowest power first. */
    float knee, slope;
    float curve[5];
} VideoDecoding;

typedef struct {
    const uint8_t *luma, *cb, *cr; /* chroma is half as wide */
    float weight;
    float highlight_boost;
    float *kept[3]; /* with no boost, these get the row in linear light, unless the first is NULL */
} VideoRow;

/* Rises from 1 to `boost` as the darkest channel goes from 0.85 to 1. */
static inline float scene_highlight_factor(float red, float green, float blue, float boost)
{
    const float clipped =
        simd_clamp((simd_min(simd_min(red, green), blue) - 0.85F) * (1 / 0.15F), 0, 1);
    return 1 + (boost - 1) * clipped * clipped * clipped;
}

typedef struct {
    /* Adds the row's R, G and B, times its weight, to the sums. `count` is a multiple of 16. */
    void (*add_video_row)(float *const sums[3], const VideoRow *row, const VideoDecoding *decoding,
                          int32_t count);
    void (*weigh_light)(float *sums, const float *light, float weight, int32_t count);
} SceneKernels;

DECLARE_KERNEL_TABLES(SceneKernels, scene_kernels)
