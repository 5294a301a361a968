/* Takes a picture through the lens, row by row: it warps it, and then blurs it with a Gaussian. */
#pragma once

#include "sensor/kernels.h"
#include "sensor/lens/lens.h"
#include "support/workers.h"

typedef struct {
    Picture picture;
    View view;
    Point offset;   /* of the view's centre from the optical axis, in pixels */
    Lens lens;      /* if this warps, the view must have no alpha */
    int32_t planes; /* at most RGBA_PLANES */
    /* If not NULL, this gets the planes of each row in turn, `stride` floats apart. */
    float *image;
    int32_t stride;
    /* If not NULL, this is called once for each row, from any thread. */
    void (*take_row)(void *context, int32_t y, const float *const planes[RGBA_PLANES]);
    void *context;
} Projection;

/* If the workers are cancelled, it leaves rows out. */
void projection_run(const Projection *projection, InstructionSet instructions, Workers *workers);
