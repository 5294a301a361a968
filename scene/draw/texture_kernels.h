/* The textures of paints, a row at a time. It is compiled once for each instruction set. */
#pragma once

#include "scene/draw/kernels.h"

typedef struct {
    /* Gives each pixel's share of the paint's second colour. */
    void (*mix[TEXTURES])(const Paint *paint, const Shape *shape, Span span, float *mix);
} TextureKernels;

DECLARE_KERNEL_TABLES(TextureKernels, texture_kernels)
