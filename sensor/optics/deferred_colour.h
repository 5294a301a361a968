/* Ground truth needs a map's RGB image, which is three times the map's size and is seldom read. So
 * a map of video keeps its source pictures, and the RGB is worked out only when it is asked for. */
#pragma once

#include "scene/photo.h"
#include "sensor/lens/projection.h"

/* Either a photo with the truth's lens at the time, or a blend of two others. */
typedef struct DeferredColour {
    Photo *photo;
    Lens lens;
    struct DeferredColour *earlier, *later;
    float share;
    size_t bytes; /* of memory that it holds */
} DeferredColour;

/* Keeps a copy of the photo. It takes `spent`, which may be NULL, to use its memory again. */
DeferredColour *deferred_colour_new(const Photo *photo, Lens lens, DeferredColour *spent);
/* Stands for earlier + share * (later - earlier), and takes ownership of both. */
DeferredColour *deferred_colour_blend(DeferredColour *earlier, DeferredColour *later, float share);
void deferred_colour_free(DeferredColour *deferred);

/* The R, G and B of each row of the view, `stride` apart. Free with g_aligned_free. */
float *deferred_colour_render(const DeferredColour *deferred, const View *view, int32_t stride,
                              InstructionSet instructions, Workers *workers);
