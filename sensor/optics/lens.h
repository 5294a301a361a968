/* The lens: it blurs a picture with a Gaussian as wide as diffraction and defocus together. */
#pragma once

#include "scene/draw/picture.h"
#include "sensor/kernels.h"
#include "support/workers.h"

/* Variances, in square pixels. */
typedef struct {
    double across;
    double down;
} Blur;

Blur lens_blur(double f_number, double defocus_um, double cell_width_um, double cell_height_um);

/* How many pixels a point spreads to either side. */
int32_t lens_reach(double variance);

typedef struct {
    Picture picture;
    View view;
    Blur blur;
    int32_t planes; /* RGB_PLANES or RGBA_PLANES */
    /* If not NULL, this gets the planes of each row in turn, `stride` floats apart. */
    float *image;
    int32_t stride;
    /* If not NULL, this is called once for each row, from any thread. */
    void (*take_row)(void *context, int32_t y, const float *const planes[RGBA_PLANES]);
    void *context;
} Projection;

void lens_project(const Projection *projection, const SensorKernels *kernels, Workers *workers);
